// Solves every .nl file in a folder with Karush and with Ipopt, and has an independent checker judge both.
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { measureIpopt, measureKarush, requireBuild } from './corpus/measure.js';
import { nlPeer } from './corpus/peer.js';
import { outcomeText, summarize } from './corpus/summary.js';

const usage = `Usage: npm run bench:corpus -- FOLDER [options]
  --filter REGEX      only the models whose names match
  --jobs N            models at a time (1; more makes the times less exact)
  --seconds S         limit for each model and solver (15)
  --option KEY=VALUE  a Karush option; may be repeated
  --out FILE          each model's results as JSON (.cache/corpus.json)
  --ipopt-from FILE   take Ipopt's results from an earlier --out file, to save time while tuning`;

async function main() {
  const text = (fallback) => ({ type: 'string', default: fallback });
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: {
      filter: text(''),
      jobs: text('1'),
      seconds: text('15'),
      option: { type: 'string', multiple: true, default: [] },
      out: text(join('.cache', 'corpus.json')),
      'ipopt-from': text(''),
    },
  });
  const [jobs, limit] = [Number(values.jobs), Number(values.seconds)];
  if (positionals.length !== 1 || !Number.isInteger(jobs) || jobs < 1 || !(limit > 0)) throw new Error(usage);
  // npm runs a script in the package's folder, wherever it was called from.
  const folder = resolve(process.env.INIT_CWD ?? '', positionals[0]);
  if (!existsSync(folder)) throw new Error(`There is no folder ${folder}.`);
  const names = readdirSync(folder)
    .flatMap((file) => (file.endsWith('.nl') ? file.slice(0, -3) : []))
    .filter((name) => new RegExp(values.filter).test(name))
    .sort();
  if (names.length === 0) throw new Error(`No .nl file in ${folder} matches.`);
  requireBuild();
  const peer = nlPeer();
  const earlier = values['ipopt-from'] ? JSON.parse(readFileSync(values['ipopt-from'], 'utf8')) : [];
  mkdirSync(dirname(values.out), { recursive: true });

  const results = [];
  const queue = [...names];
  async function work() {
    for (let name = queue.shift(); name !== undefined; name = queue.shift()) {
      const path = join(folder, `${name}.nl`);
      const karush = await measureKarush(peer, path, limit, values.option);
      const ipopt = earlier.find((result) => result.name === name)?.ipopt ?? (await measureIpopt(peer, path, limit));
      results.push({ name, karush, ipopt });
      results.sort((a, b) => (a.name < b.name ? -1 : 1));
      writeFileSync(values.out, `[\n${results.map((result) => JSON.stringify(result)).join(',\n')}\n]\n`);
      console.error(`${results.length}/${names.length} ${name}: ${outcomeText(karush)}; Ipopt: ${outcomeText(ipopt)}`);
    }
  }
  await Promise.all(Array.from({ length: jobs }, work));
  console.log(`\n${summarize(results)}\n`);
  if (earlier.length > 0) console.log(`Ipopt's results come from an earlier run: ${values['ipopt-from']}`);
  console.log(`Each model's results are in ${values.out}`);
}

await main().catch((error) => {
  console.error(error.message);
  process.exitCode = 1;
});
