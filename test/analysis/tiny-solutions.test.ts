import { describe, expect, test } from 'vitest';
import { problem, range, solve, sum } from 'karush';

const positive = { start: 1, lower: 0 };
const solved = (definition, options = {}) => solve(problem(definition), options);
const capacitor = { variables: { x: positive }, minimize: ({ x }) => (1e4 * x - 1e-6) ** 2 };
const restarts = ({ trace }) => trace.filter(({ details }) => details.restart);

describe.each([{}, { derivatives: 'finite-difference' }])(
  'a tiny solution is found to its own digits, %o',
  (options) => {
    const bound = (k, c) => c / (k + c);
    test.each([
      ['beside a bound', capacitor, 1e-10],
      ['on a bound', { variables: { x: { start: 1, lower: 1e-7 } }, minimize: ({ x }) => x * x }, 1e-7],
      [
        'on a row',
        { variables: { x: 0 }, minimize: ({ x }) => x * x, subjectTo: { least: ({ x }) => x >= 5e-9 } },
        5e-9,
      ],
      ['beside a pole', { variables: { x: positive }, minimize: ({ x }) => 1e12 * x + 1e-12 / x }, 1e-12],
      [
        'in a fit',
        {
          variables: { x: positive },
          residuals: ({ x }) => range(8).map((i) => bound(x, 1e-12 * 3 ** i) - bound(5e-11, 1e-12 * 3 ** i)),
        },
        5e-11,
      ],
    ])('%s', async (_, definition, solution) => {
      const run = await solved(definition, options);
      expect(run.status).toBe('optimal');
      expect(run.x.x / solution).toBeCloseTo(1, 3);
    });
  },
);

test("the second solve reports in the problem's own units", async () => {
  const run = await solved({
    variables: { x: 0, y: { start: 1, lower: 2e-8 } },
    minimize: ({ x, y }) => x * x + y * y,
    subjectTo: { least: ({ x }) => x >= 1e-8 },
  });
  expect(restarts(run).length).toBeGreaterThan(0);
  expect(run.constraints.least[0].multiplier / 2e-8).toBeCloseTo(1, 3);
  expect(run.bounds.y[0].multiplier / 4e-8).toBeCloseTo(1, 3);
  for (const { x, objective } of run.trace) expect(objective).toBe(x.x * x.x + x.y * x.y);
});

test('a point that is far from a tiny solution is not optimal when no steps are left', async () => {
  expect((await solved(capacitor, { maxIterations: 16 })).status).toBe('feasible');
});

test.each([
  ['a bowl', ({ x }) => sum(x.map((v) => v * v))],
  ['a slope', ({ x }) => x[0] + 2 * x[1]],
  ['terms that cancel', ({ x }) => sum(x.map((v) => Math.exp(v) - 1 - v))],
  ['an entropy', ({ x }) => -sum(x.map((v) => v * Math.log(v)))],
])('a solution of zero gets no second solve: %s', async (_, minimize) => {
  for (const lower of [0, 1e-12]) {
    const run = await solved({ variables: { x: { start: [0.2, 0.13], lower, upper: 0.3 } }, minimize });
    expect(run.status).toBe('optimal');
    expect(restarts(run)).toEqual([]);
  }
});

test.each([
  { method: 'l-bfgs', tolerance: 1e-5 },
  { method: 'narushima', stopping: 'paper' },
])('a solution that fades towards zero needs no second solve: %o', async (options) => {
  const minimize = ({ x }) => (x[0] - 1) ** 2 + sum(99, (i) => (i + 2) * (2 * x[i + 1] - x[i]) ** 2);
  const run = await solved({ variables: { x: range(100).map(() => 1) }, minimize }, options);
  expect(run.status).toBe('optimal');
  expect(restarts(run)).toEqual([]);
});

test('rounding that a second solve runs into does not cost the optimum', async () => {
  const minimize = ({ x }) => sum(x.map((v) => Math.exp(v) - 1 - v));
  const run = await solved({ variables: { x: [0.2, 0.13] }, minimize }, { derivatives: 'finite-difference' });
  expect(run.status).toBe('optimal');
});

test("a paper's own test does not make a point far from a tiny solution optimal", async () => {
  const run = await solved(capacitor, { method: 'interior-point', stopping: 'paper' });
  expect(Math.abs(run.x.x / 1e-10 - 1)).toBeGreaterThan(1);
  expect(run.status).toBe('feasible');
});
