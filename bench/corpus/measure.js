import { execFile } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';

export const cli = resolve(process.env.KARUSH_DIST ?? 'dist', 'cli.js');
/** What starting Node and writing the .sol file may add to the limit. */
const graceSeconds = 1;

export function requireBuild() {
  if (!existsSync(cli)) throw new Error(`There is no ${cli}. Run "npm run build" first.`);
}

function run(file, args, limit) {
  const started = performance.now();
  const options = { timeout: 1000 * (2 * limit + 5), killSignal: 'SIGKILL', maxBuffer: 2 ** 28 };
  return new Promise((done) => {
    execFile(file, args, { ...options, env: { ...process.env, karush_options: '' } }, (error, stdout, stderr) => {
      const failure = error && (error.killed ? 'killed after hanging' : stderr.trim().slice(0, 300) || error.message);
      done({ stdout, failure, wallSeconds: (performance.now() - started) / 1000 });
    });
  });
}

async function askPeer(peer, args, limit) {
  const { stdout, failure } = await run(peer, args, limit);
  try {
    return JSON.parse(stdout);
  } catch {
    return { error: failure ?? `unreadable output: ${stdout.slice(0, 300)}` };
  }
}

/** The same rule for both solvers. An undefined measure is null, which would compare as 0. */
function judged(result, claimed) {
  const confirmed = claimed && (result.violation ?? NaN) <= 1e-6 && (result.firstOrderError ?? NaN) <= 1e-4;
  return { ...result, claimed, confirmed };
}

export async function measureIpopt(peer, path, limit) {
  const result = await askPeer(peer, ['solve', path, String(limit)], limit);
  return judged(result, [0, 1, 6].includes(result.ipoptStatus));
}

/** Through the AMPL protocol, on a copy. `seconds` covers reading and solving, as nl-peer's does. */
export async function measureKarush(peer, path, limit, settings) {
  const folder = mkdtempSync(join(tmpdir(), 'karush-corpus-'));
  const copy = join(folder, 'model.nl');
  try {
    writeFileSync(copy, readFileSync(path));
    const args = [cli, copy, '-AMPL', `maxSeconds=${limit}`, 'display=0', ...settings];
    const { stdout, failure, wallSeconds } = await run(process.execPath, args, limit);
    const overran = wallSeconds > limit + graceSeconds;
    if (failure) return judged({ crash: failure, wallSeconds, overran }, false);
    const [verdict, stop] = stdout.split('\n');
    const [, method, iterations, time, unit] = /; ([\w-]+); (\d+) iterations?; (\S+) (m?s)$/.exec(verdict) ?? [];
    if (!unit) return judged({ crash: `no verdict in: ${stdout.slice(0, 300)}`, wallSeconds, overran }, false);
    const seconds = Number(time) / (unit === 'ms' ? 1000 : 1);
    const check = await askPeer(peer, ['check', copy], limit);
    const resultCode = Number(/^objno 0 (\d+)$/m.exec(readFileSync(join(folder, 'model.sol'), 'utf8'))[1]);
    const status = verdict.split(';')[0];
    const result = { ...check, status, stop, method, iterations: Number(iterations), seconds, wallSeconds, overran };
    return judged(result, resultCode < 200);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
