// Correct digits on the NIST nonlinear regressions: `NIST_JSON=FILE npm run bench:nist`.
import { mkdtempSync, readFileSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { problem, solve } from 'karush';

interface Regression {
  response: string;
  model: string;
  starts: number[][];
  certified: number[];
  standardErrors: number[];
  data: Record<string, number[]>;
}

if (!process.env.NIST_JSON) throw new Error('Set NIST_JSON to the file that holds the regressions.');
const regressions: Record<string, Regression> = JSON.parse(readFileSync(process.env.NIST_JSON, 'utf8'));

// The models are text, so they go through a module, which Karush compiles like any other.
const module = join(mkdtempSync(join(tmpdir(), 'karush-nist-')), 'models.ts');
const definitions = Object.values(regressions).map(({ response, model, certified, data }) => {
  const parameters = certified.map((_, j) => `b${j + 1}`);
  return `([${parameters}], [${Object.keys(data)}]) => ${response} - (${model})`;
});
writeFileSync(module, `export default [${definitions.join(',\n')}];`);
const { default: models } = await import(module);

/** The log relative error of the worst entry, capped at the 11 digits that are certified. */
const digits = (found: number[] | undefined, certified: number[]): number =>
  Math.max(0, Math.min(11, ...certified.map((value, j) => -Math.log10(Math.abs((found?.[j] ?? NaN) / value - 1))))) ||
  0;

const rows = [];
for (const [k, [name, { starts, certified, standardErrors, data }]] of Object.entries(regressions).entries()) {
  const columns = Object.values(data);
  const observations = columns[0].map((_, i) => columns.map((column) => column[i]));
  for (const [s, start] of starts.entries()) {
    const fit = problem({
      variables: { b: start },
      residuals: ({ b }) => observations.map((one) => models[k](b, one)),
    });
    const run = await solve(fit, { display: false });
    const tight = await solve(fit, { display: false, tolerance: 1e-14 });
    rows.push({
      run: `${name} ${s + 1}`,
      status: `${run.status} (${run.method}, ${run.iterations})`,
      parameters: +digits(run.x.b, certified).toFixed(2),
      errors: +digits(run.standardErrors?.b, standardErrors).toFixed(2),
      tight: +digits(tight.x.b, certified).toFixed(2),
    });
  }
}
console.table(rows);
const count = (holds: (row: (typeof rows)[number]) => boolean): string =>
  `${rows.filter(holds).length} of ${rows.length}`;
console.log(`Parameters to 6 digits: ${count(({ parameters }) => parameters >= 6)}`);
console.log(`And standard errors to 4: ${count(({ parameters, errors }) => parameters >= 6 && errors >= 4)}`);
console.log(
  `Mean digits at tolerance 1e-14: ${(rows.reduce((total, { tight }) => total + tight, 0) / rows.length).toFixed(2)}`,
);
