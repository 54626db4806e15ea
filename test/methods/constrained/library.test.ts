import { describe, expect, it } from 'vitest';
import { method, solve } from 'karush';
import { library, libraryModel, rawRun, takenBy } from './harness.ts';
import { defaultFailures, variantFailures } from './known-failures.ts';

const isOptimum = (name, objective, tolerance) =>
  library[name].optima.some((optimum) => Math.abs(objective - optimum) <= tolerance * Math.max(1, Math.abs(optimum)));

const isListed = (name, known) => known.split(/\s+/).includes(name);
const unlisted = (failed, known) => failed.filter((name) => !isListed(name, known));
/** A known failure is run too, briefly: it must not throw. */
const limitFor = (name, known) => (isListed(name, known) ? 15 : 500);

describe('on every library problem of its class, but for the known failures', () => {
  it.each(Object.entries(defaultFailures))('%s converges to the known optimum', async (id, known) => {
    const failed = [];
    for (const name of takenBy(id)) {
      const run = await solve(library[name].problem, { method: id, maxIterations: limitFor(name, known) });
      expect(run.derivatives).toBe('exact');
      if (run.status !== 'optimal' || run.stop.reason !== 'converged' || !isOptimum(name, run.objective, 1e-6))
        failed.push(name);
    }
    expect(unlisted(failed, known)).toEqual([]);
  });

  it.each(variantFailures)("%s with %o meets its paper's test at the known optimum", (id, options, known) => {
    const failed = takenBy(method(id, options)).filter((name) => {
      const model = libraryModel(name);
      const { x, objective, paperTest } = rawRun(id, options, model, limitFor(name, known)).steps.at(-1);
      const isFeasible = model
        .constraints(x)
        .every((c, i) => c >= model.rowLower[i] - 1e-4 && c <= model.rowUpper[i] + 1e-4);
      return !(paperTest?.value <= paperTest?.threshold && isFeasible && isOptimum(name, objective, 1e-4));
    });
    expect(unlisted(failed, known)).toEqual([]);
  });
});
