import { expect, test } from 'vitest';
import { problem, range, solve, sum } from 'karush';

const times = range(12).map((i) => i / 2);
const wobble = (i) => 0.05 * Math.sin(7 * i + 1);

test('auto picks it, and a straight line gets the textbook standard errors', async () => {
  const y = times.map((t, i) => 2 + 3 * t + wobble(i));
  const run = await solve(
    problem({ variables: { a: 0, b: 0 }, residuals: ({ a, b }) => times.map((t, i) => a + b * t - y[i]) }),
  );
  const mean = sum(times) / times.length;
  const spread = sum(times.map((t) => (t - mean) ** 2));
  const variance = run.objective / (times.length - 2);
  expect([run.method, run.status]).toEqual(['levenberg-marquardt', 'optimal']);
  expect(run.x.b).toBeCloseTo(sum(times.map((t, i) => (t - mean) * y[i])) / spread, 10);
  expect(run.standardErrors.b).toBeCloseTo(Math.sqrt(variance / spread), 10);
  expect(run.standardErrors.a).toBeCloseTo(Math.sqrt(variance * (1 / times.length + mean ** 2 / spread)), 10);
});

test.each([1e-9, 1, 1e9])('the fit does not depend on a unit of %d', async (unit) => {
  const residuals = ({ height, rate }) =>
    times.map((t) => height * Math.exp(-rate * t) - 5 * unit * Math.exp(-0.7 * t));
  const run = await solve(problem({ variables: { height: unit, rate: 3 }, residuals }));
  expect(run.status).toBe('optimal');
  expect([run.x.height / unit, run.x.rate]).toEqual([expect.closeTo(5, 7), expect.closeTo(0.7, 7)]);
});

test('a polynomial too ill-conditioned for the normal equations is fitted', async () => {
  const grid = range(40).map((i) => 1 + i / 39);
  const residuals = ({ c }) => grid.map((t) => sum(c.map((value, k) => (value - 1) * t ** k)));
  const run = await solve(problem({ variables: { c: range(9).map(() => 0) }, residuals }), {
    method: 'levenberg-marquardt',
  });
  for (const value of run.x.c) expect(value).toBeCloseTo(1, 5);
});

test('with bounds it agrees with the interior-point method, and a held variable has no standard error', async () => {
  const fit = problem({
    variables: {
      height: { start: 1, lower: 0, upper: 4 },
      rate: { start: 0, lower: 0 },
      floor: { start: 1, lower: 1, upper: 1 },
    },
    residuals: ({ height, rate, floor }) =>
      times.map((t, i) => floor + height * Math.exp(-rate * t) - 1 - 5 * Math.exp(-0.7 * t) + wobble(i)),
  });
  const run = await solve(fit, { method: 'levenberg-marquardt' });
  expect([run.status, run.x.height]).toEqual(['optimal', 4]);
  expect(run.x.rate).toBeCloseTo((await solve(fit, { method: 'interior-point' })).x.rate, 6);
  expect([run.standardErrors.height, run.standardErrors.floor, run.standardErrors.rate > 0]).toEqual([NaN, 0, true]);
});

test('parameters that the data cannot separate have infinite standard errors', async () => {
  const residuals = ({ a, b, c }) => times.map((t, i) => a * b * t + c - 6 * t - wobble(i));
  const { status, standardErrors } = await solve(problem({ variables: { a: 1, b: 2, c: 0 }, residuals }));
  expect([status, standardErrors.a, standardErrors.b, standardErrors.c < 1]).toEqual([
    'optimal',
    Infinity,
    Infinity,
    true,
  ]);
});

test('thousands of variables are solved with sparse steps', async () => {
  const n = 3000;
  const residuals = ({ x }) =>
    range(n).map((i) => (3 - 2 * x[i]) * x[i] - (i > 0 ? x[i - 1] : 0) - 2 * (i < n - 1 ? x[i + 1] : 0) + 1);
  const run = await solve(problem({ variables: { x: range(n).map(() => -1) }, residuals }));
  expect([run.method, run.status, run.standardErrors]).toEqual(['levenberg-marquardt', 'optimal', undefined]);
  expect(run.objective).toBeLessThan(1e-16);
});

test('a trial point where a residual is undefined is stepped back from', async () => {
  const run = await solve(problem({ variables: { a: 9, b: 100 }, residuals: ({ a, b }) => [Math.log(a), b - 100] }));
  expect(run.trace.map(({ outcome }) => outcome)).toContain('invalid');
  expect(run.x.a).toBeCloseTo(1, 8);
});
