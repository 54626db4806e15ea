import { describe, expect, test } from 'vitest';
import { allVariants, libraryModel, problemNames, reachesOptimum, records } from './harness.ts';
import knownFailures from './known-failures.json';

// A problem is a known failure if it takes over 1000 steps. The rest get 3000, so that rounding cannot tip one over.
describe.each(allVariants)('$label', (variant) => {
  const { all = '', [variant.label]: own = '' } = knownFailures[variant.id];
  const failures = `${all} ${own}`.split(' ').filter(Boolean);

  test('reaches a known optimum of every library problem, but for its known failures', () => {
    const missed = problemNames.filter((name) => !failures.includes(name) && !reachesOptimum(variant, name, 3000));
    expect(missed).toEqual([]);
  });

  test.runIf(failures.length > 0)('stays finite, and no worse than the start, on its known failures', () => {
    for (const name of failures) {
      const values = Array.from(records(variant, libraryModel(name).model, 30), ({ objective }) => objective);
      expect(values.every(Number.isFinite), name).toBe(true);
      expect(Math.max(...values), name).toBeLessThanOrEqual(values[0] + 1e-12 * Math.abs(values[0]));
    }
  });
});
