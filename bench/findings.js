// Solves every .nl file in a folder, and lists the warnings on those that end optimal and what the checks cost.
import { existsSync, mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { parseArgs } from 'node:util';
import { build } from 'esbuild';

const usage = `Usage: node bench/findings.js FOLDER [options]
  --confirmed FILE  only the models that Ipopt solved, by its results as JSON, keyed by name
  --filter REGEX    only the models whose names match
  --seconds S       limit for each model (15)
  --notes           list notes too`;

const root = fileURLToPath(new URL('..', import.meta.url));

/** The library, with a stopwatch around the checks. CPU time, since it is steadier than the clock. */
async function loadTimed() {
  const outfile = join(root, '.cache', 'bench-findings.mjs');
  mkdirSync(join(root, '.cache'), { recursive: true });
  const contents = `
    import { collectFindings as collect } from './index.ts';
    export { refutesOptimum } from './index.ts';
    export function collectFindings(evidence) {
      const before = process.cpuUsage();
      const result = collect(evidence);
      globalThis.checksUsage = process.cpuUsage(before);
      return result;
    }`;
  const stopwatch = {
    name: 'stopwatch',
    setup(plugin) {
      const resolveDir = join(root, 'src', 'analysis', 'findings');
      plugin.onResolve({ filter: /analysis\/findings\/index\.ts$/ }, () => ({ path: 'timed', namespace: 'timed' }));
      plugin.onLoad({ filter: /^timed$/, namespace: 'timed' }, () => ({ contents, resolveDir }));
    },
  };
  const entryPoints = [join(root, 'src', 'api', 'index.ts')];
  await build({ entryPoints, outfile, bundle: true, format: 'esm', platform: 'node', plugins: [stopwatch] });
  return import(pathToFileURL(outfile).href);
}

const isConfirmed = ({ ipoptStatus, violation, firstOrderError } = {}) =>
  [0, 1, 6].includes(ipoptStatus) && (violation ?? NaN) <= 1e-6 && (firstOrderError ?? NaN) <= 1e-4;
const milliseconds = ({ user, system }) => (user + system) / 1000;
const quantile = (values, share) => values.toSorted((a, b) => a - b)[Math.floor(share * (values.length - 1))];
const total = (values) => values.reduce((sum, value) => sum + value, 0);

const { values: options, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    confirmed: { type: 'string' },
    filter: { type: 'string', default: '' },
    seconds: { type: 'string', default: '15' },
    notes: { type: 'boolean' },
  },
});
if (positionals.length !== 1 || !existsSync(positionals[0]) || !(Number(options.seconds) > 0)) {
  console.error(usage);
  process.exit(1);
}
const folder = resolve(positionals[0]);
const listed = options.confirmed && JSON.parse(readFileSync(options.confirmed, 'utf8'));
const names = readdirSync(folder)
  .flatMap((file) => (file.endsWith('.nl') ? file.slice(0, -3) : []))
  .filter((name) => new RegExp(options.filter).test(name))
  .filter((name) => !listed || isConfirmed(listed[name]));

const { readNl, solve } = await loadTimed();
const results = [];
for (const name of names) {
  const model = await readNl(join(folder, `${name}.nl`));
  const before = process.cpuUsage();
  const { status, findings, skippedChecks } = await solve(model, { maxSeconds: Number(options.seconds) });
  const [whole, checks] = [process.cpuUsage(before), globalThis.checksUsage].map(milliseconds);
  const warnings = findings.filter(({ severity }) => severity !== 'note');
  results.push({ status, warnings, whole, checks });
  const skipped = skippedChecks.length > 0 ? `, skipped ${skippedChecks.join(', ')}` : '';
  console.log(`${name}: ${status}, checks ${checks.toFixed(1)} of ${whole.toFixed(1)} ms${skipped}`);
  for (const { severity, code, message } of options.notes ? findings : warnings)
    console.log(`  ${severity} ${code}: ${message}`);
}

const solved = results.filter(({ status }) => status === 'optimal');
const warned = solved.filter(({ warnings }) => warnings.length > 0);
console.log(
  `\n${solved.length} of ${results.length} models ended optimal, and ${warned.length} of those have a warning.`,
);
for (const code of new Set(warned.flatMap(({ warnings }) => warnings.map((finding) => finding.code)))) {
  console.log(
    `  ${code}: ${warned.filter(({ warnings }) => warnings.some((finding) => finding.code === code)).length}`,
  );
}
if (solved.length > 0) {
  const percent = (share) => `${(100 * share).toFixed(1)}%`;
  const shares = solved.map(({ checks, whole }) => checks / whole);
  const overall = total(solved.map(({ checks }) => checks)) / total(solved.map(({ whole }) => whole));
  console.log(
    `The checks took ${percent(overall)} of their CPU time: median ${percent(quantile(shares, 0.5))}, 90th percentile ${percent(quantile(shares, 0.9))}.`,
  );
}
