// Large models written in TypeScript, tracing included, against Ipopt on the same models through writeNl.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { cli, measureIpopt, requireBuild } from './corpus/measure.js';
import { nlPeer } from './corpus/peer.js';

requireBuild();
const peer = nlPeer();
const script = fileURLToPath(new URL('scale/solve-one.ts', import.meta.url));
const folder = mkdtempSync(join(tmpdir(), 'karush-scale-'));
const path = join(folder, 'model.nl');

/** The two take turns, and each is given by its run of median time. */
async function measure(model, size, rounds) {
  const env = { ...process.env, MODEL: model, SIZE: String(size), NL_PATH: path };
  const runs = [[], []];
  for (let round = 0; round < rounds; round++) {
    runs[0].push(JSON.parse(execFileSync(process.execPath, [cli, 'run', script], { env, encoding: 'utf8' })));
    runs[1].push(await measureIpopt(peer, path, 120));
  }
  const [karush, ipopt] = runs.map((list) => list.sort((a, b) => a.seconds - b.seconds)[rounds >> 1]);
  if (karush.status !== 'optimal') throw new Error(`${model} at ${size} ended ${karush.status}.`);
  const objectives = [karush, ipopt].map(({ objective }) => objective.toPrecision(6)).join(' / ');
  const seconds = [karush, ipopt].map(({ seconds }) => seconds.toFixed(2)).join(' / ');
  const cells = [model, size, objectives, `${karush.iterations} / ${ipopt.iterations}`, seconds];
  console.log(
    `| ${cells.join(' | ')} | ${(karush.seconds / ipopt.seconds).toFixed(2)} | ${karush.megabytes.toFixed(0)} |`,
  );
  return karush;
}

console.log(
  '| Model | Variables | Objective (Karush / Ipopt) | Iterations | Seconds | Ratio | MB |\n|---|---|---|---|---|---|---|',
);
const growth = [];
try {
  for (const model of ['optimal control', '2-D obstacle', 'chained nonconvex']) {
    const [small, large] = [await measure(model, 10_000, 7), await measure(model, 100_000, 1)];
    const time = large.seconds / large.iterations / (small.seconds / small.iterations);
    growth.push(
      `${model}: time per iteration ${time.toFixed(1)} times, memory ${(large.megabytes / small.megabytes).toFixed(1)} times`,
    );
  }
} finally {
  rmSync(folder, { recursive: true, force: true });
}
console.log(`\nFrom 10,000 to 100,000 variables:\n${growth.join('\n')}`);
