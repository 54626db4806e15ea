import { expect, test } from 'vitest';
import { compileFunctions } from '../../src/autodiff/compile-functions.ts';
import { evaluateNodes } from '../../src/autodiff/evaluate.ts';
import { multiplyTransposed } from '../../src/linalg/sparse.ts';
import { addScaled } from '../../src/linalg/vector.ts';
import { randomGraph, toDense } from './random-graph.ts';

const cases = Array.from({ length: 600 }, (_, seed) => {
  const drawn = randomGraph(seed);
  const [tape, kernels] = [Infinity, 0].map((work) => compileFunctions(drawn.expressions, work));
  return { seed, ...drawn, engines: { tape, kernels } };
});

/** Row i holds the central differences of f's entry i. */
function differences(f, x, h = 1e-6) {
  const at = (j, step) => f(x.map((value, k) => (k === j ? value + step : value)));
  const columns = Array.from(x, (_, j) => addScaled(at(j, h), -1, at(j, -h)).map((change) => change / (2 * h)));
  return Array.from(columns[0], (_, i) => columns.map((column) => column[i]));
}

function expectClose(actual, expected, tolerance, seed) {
  const [a, b] = [actual.flat(), expected.flat()];
  const worst = Math.max(0, ...a.map((value, i) => Math.abs(value - b[i]) / (1 + Math.abs(b[i]))));
  expect(a.length).toBe(b.length);
  expect(worst, `seed ${seed}`).toBeLessThan(tolerance);
}

for (const engine of ['tape', 'kernels']) {
  test(`${engine}: values round exactly as the graph does`, () => {
    for (const { expressions, engines, x, seed } of cases) {
      const functions = engines[engine];
      const values = evaluateNodes(expressions.graph, x);
      const expected = [expressions.objective, ...expressions.rows].map((node) => values[node]);
      expectClose([functions.objective(x), ...functions.constraints(x)], expected, Number.MIN_VALUE, seed);
    }
  });

  test(`${engine}: derivatives match finite differences`, () => {
    for (const { engines, x, weight, multipliers, seed } of cases) {
      const f = engines[engine];
      const lagrangian = (at) => addScaled(multiplyTransposed(f.jacobian(at), multipliers), weight, f.gradient(at));
      expectClose(
        [...f.gradient(x)],
        differences((at) => Float64Array.of(f.objective(at)), x),
        1e-6,
        seed,
      );
      expectClose(toDense(f.jacobian(x)), differences(f.constraints, x), 1e-6, seed);
      expectClose(toDense(f.hessian(x, weight, multipliers), true), differences(lagrangian, x), 1e-6, seed);
    }
  });

  test(`${engine}: hessianEntries is an upper bound on a lower triangle`, () => {
    for (const { engines, x, multipliers } of cases) {
      const functions = engines[engine];
      const estimate = functions.hessianEntries();
      const { rowStart, columns } = functions.hessian(x, 1, multipliers).pattern;
      expect(estimate).toBeGreaterThanOrEqual(columns.length);
      expect(x.every((_, i) => columns.subarray(rowStart[i], rowStart[i + 1]).every((j) => j <= i))).toBe(true);
    }
  });
}

test('kernels and tape agree to rounding', () => {
  for (const { engines, x, weight, multipliers, seed } of cases) {
    const [tape, kernels] = [engines.tape, engines.kernels].map((f) => {
      return [[...f.gradient(x)], ...toDense(f.jacobian(x)), ...toDense(f.hessian(x, weight, multipliers))];
    });
    expectClose(kernels, tape, 1e-11, seed);
  }
});
