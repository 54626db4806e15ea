import { describe, expect, test } from 'vitest';
import { problem, range, solve, sum } from 'karush';

const within = (start, lower = 0, upper = Infinity) => ({ start, lower, upper });
const solved = (definition, options = {}) => solve(problem(definition), options);

describe('a tiny limit is met', () => {
  test.each([
    ['as a limit', ({ h, oh }) => h * oh === 1e-14],
    ['as a constant term', ({ h, oh }) => h * oh - 1e-14 === 0],
  ])('%s', async (_, water) => {
    const subjectTo = { water, neutral: ({ h, oh }) => h === oh };
    const run = await solved({ variables: { h: within(1), oh: within(1) }, subjectTo });
    expect(run.status).toBe('optimal');
    expect(run.x.h / 1e-7).toBeCloseTo(1, 3);
  });

  test('by a variable that starts at zero', async () => {
    const definition = { variables: { x: 0 }, minimize: ({ x }) => x, subjectTo: { least: ({ x }) => x >= 5e-9 } };
    expect((await solved(definition, { maxIterations: 0 })).status).toBe('infeasible');
  });

  test('but not one that is left by rounding', async () => {
    const subjectTo = { left: ({ x }) => sum(x) <= 100.3 - 50.1 - 50.2 };
    expect((await solved({ variables: { x: within([1, 1]) }, maximize: ({ x }) => sum(x), subjectTo })).status).toBe(
      'optimal',
    );
  });

  test('but a bound of 1e-12 stands for zero', async () => {
    const variables = { x: within([1, 1], 1e-12), y: 3 };
    const run = await solved({ variables, minimize: ({ y }) => y * y, subjectTo: { none: ({ x }) => sum(x) === 0 } });
    expect(run.status).toBe('optimal');
  });
});

test.each([
  [30, 'infeasible'],
  [90, 'optimal'],
])('a large offset excuses no violation: a job of 60 s that is due in %d s is %s', async (due, status) => {
  const now = 1.7e9;
  const run = await solved({
    variables: { begin: now, end: now },
    minimize: ({ end }) => end - now,
    subjectTo: { plan: ({ begin, end }) => begin >= now && end - begin >= 60 && end <= now + due },
  });
  expect(run.status).toBe(status);
  const conflict = run.findings.find(({ code }) => code === 'conflicting-constraints');
  expect(conflict?.involves.length).toBe(status === 'optimal' ? undefined : 3);
});

test.each([
  ['a likelihood', { maximize: ({ p }) => p ** 600 * (1 - p) ** 1400 }, 'feasible'],
  ['a difference of tails', { minimize: ({ p }) => Math.exp(-1e12 * p) - Math.exp(-2e12 * p) }, 'feasible'],
  ['a least value of 0', { minimize: ({ p }) => (p - 0.5001) ** 100 }, 'optimal'],
  ['a hinge', { maximize: ({ p }) => -(Math.max(0, p - 0.9) ** 2) }, 'optimal'],
])('an objective that is 0 with no slope is judged by what underflowed: %s', async (_, objective, status) => {
  const run = await solved({ variables: { p: within(0.5, 0.1, 1) }, ...objective });
  expect(run.status).toBe(status);
  expect(run.findings.some(({ message }) => message.includes('underflows'))).toBe(status === 'feasible');
});

describe('a limit that is only approached', () => {
  test.each([
    ['by underflow', ({ x }) => Math.exp(x) <= 0],
    ['by absorption', ({ x }) => Math.log(1 + Math.exp(x)) <= 0],
    ['by cancellation', ({ x }) => Math.sqrt(x * x + 1) === x],
    ['within the tolerance', ({ x }) => Math.tanh(x) >= 1],
    ['slowly', ({ x }) => (x + 1) / x === 1],
  ])('%s is not met', async (_, row) => {
    expect((await solved({ variables: { x: 1 }, subjectTo: { row } })).status).toBe('infeasible');
  });

  test.each([
    ['a hinge', ({ x }) => Math.max(0, 3 - x) ** 2 <= 0],
    ['a steep hinge', ({ x }) => Math.max(0, 1e6 / (x * x) - 10) ** 2 <= 0],
    ['a flat hinge', ({ x }) => Math.max(0, 3 - x) ** 8 <= 0],
    ['a tail that is cut off', ({ x }) => (x > 8 ? 1 : 1 / (1 + Math.exp(-2 * x))) >= 1],
    ['an identity', ({ x }) => Math.sin(x) ** 2 + Math.cos(x) ** 2 === 1],
    ['a tail on the right side', ({ x }) => (x - 2) * Math.exp(-x) >= 0],
  ])('is told from %s', async (_, row) => {
    const definition = { variables: { x: 1 }, minimize: ({ x }) => (x - 900) ** 2, subjectTo: { row } };
    expect((await solved(definition)).status).toBe('optimal');
  });
});

describe('a way down is found', () => {
  test.each([1, 100])('across a kink, among %d variables', async (n) => {
    const maximize = ({ q, z }) => 5 * Math.max(0, q - 100) - (q - 100) ** 2 - sum(z.map((v) => v * v));
    const run = await solved({ variables: { q: 100, z: range(n).map(() => 0) }, maximize });
    expect(run.objective).toBeCloseTo(6.25, 6);
  });

  test('of fifth order beside a flat bowl', async () => {
    const run = await solved({ variables: { x: 0, y: within(0, -1, 1) }, minimize: ({ x, y }) => x ** 4 + y ** 5 });
    expect(run.objective).toBeCloseTo(-1, 6);
  });

  test.each([
    [2, 2],
    [4, 1],
  ])('for %d points to be spread from one spot', async (count, squaredDistance) => {
    const pairs = range(count).flatMap((i) => range(i).map((j) => [i, j]));
    const run = await solved({
      variables: {
        p: within(
          range(count).map(() => [0.5, 0.5]),
          0,
          1,
        ),
        d: within(0),
      },
      maximize: ({ d }) => d,
      subjectTo: {
        apart: ({ p, d }) => pairs.map(([i, j]) => (p[i][0] - p[j][0]) ** 2 + (p[i][1] - p[j][1]) ** 2 >= d),
      },
    });
    expect(run.objective).toBeCloseTo(squaredDistance, 5);
  });

  test('where a rate of the wrong order has switched its term off', async () => {
    const run = await solved({
      variables: { t: within(1) },
      maximize: ({ t }) => Math.exp(-1e4 * t) - Math.exp(-2e4 * t),
    });
    expect(run.objective).toBeCloseTo(0.25, 6);
  });

  test('along a valley that is too flat for the Hessian', async () => {
    const minimize = ({ a, b }) => sum(20, (i) => (a + b * (1.7e9 + i) - 0.5 * i - 0.3 * Math.sin(7 * i * i)) ** 2);
    const run = await solved({ variables: { a: 0, b: 0 }, minimize });
    expect(run.status === 'optimal' ? run.x.b : 0.5).toBeCloseTo(0.5, 1);
    expect(run.objective).toBeLessThan(20);
  });

  test('where the objective depends on the digits of a tiny variable', async () => {
    const residuals = ({ a, k }) => range(25).map((i) => a * Math.exp(4 * k * i) - 100 * Math.exp(0.12 * i));
    expect((await solved({ variables: { a: 1, k: 1 }, residuals })).x.k).toBeCloseTo(0.03, 6);
  });

  test('but not in the rounding beside a trace species', async () => {
    const run = await solved({
      variables: { n: within([0.5, 0.5], 1e-30) },
      minimize: ({ n }) => n[0] * Math.log(n[0] / sum(n)) + n[1] * (30 + Math.log(n[1] / sum(n))),
      subjectTo: { total: ({ n }) => sum(n) === 1 },
    });
    expect(run.status).toBe('optimal');
    expect(run.x.n[1] / Math.exp(-30)).toBeCloseTo(1, 2);
  });
});

test.each([
  ['a row with room left', { cap: ({ n }) => n * 1.66e-24 <= 1 }, 1 / 1.66e-24],
  ['a bounded variable', { moles: ({ n, m }) => n === 6e23 * m }, 1.2e24],
])('a huge solution that %s holds is not unbounded', async (_, subjectTo, most) => {
  const run = await solved({ variables: { n: within(1), m: within(1, 0, 2) }, maximize: ({ n }) => n, subjectTo });
  expect(run.status).toBe('optimal');
  expect(run.objective / most).toBeCloseTo(1, 5);
});

test.each([
  ['a saturation', ({ s }) => (100 * s) / (5 + s)],
  ['a tail that rounds away', ({ s }) => 1 - Math.exp(-0.1 * s)],
])('%s has no optimum', async (_, maximize) => {
  expect((await solved({ variables: { s: within(1) }, maximize })).status).toBe('feasible');
});

test('attempts that get nowhere from a start with no slope do not end the solve', async () => {
  const n = 40;
  const overLinks = (y, term) =>
    sum(n, (i) => term(y[i - 1] ?? 0, y[i] ?? 0, Math.hypot(2 / n, (y[i] ?? 0) - (y[i - 1] ?? 0))));
  const run = await solved({
    variables: { y: range(n - 1).map(() => 0) },
    minimize: ({ y }) => overLinks(y, (left, right, length) => ((left + right) / 2) * length),
    subjectTo: { length: ({ y }) => overLinks(y, (_left, _right, length) => length) === 2 * Math.sinh(1) },
  });
  expect(run.status).toBe('optimal');
  expect(run.objective).toBeCloseTo(1 - Math.sinh(2) / 2, 2);
});

test('an exception at a point that only the verdict asked for does not end the solve', async () => {
  const minimize = ({ x, idle }) => {
    if (idle > 50) throw new RangeError('out of range');
    return (x - 1) ** 2 + 1;
  };
  expect((await solved({ variables: { x: 0, idle: 1 }, minimize })).status).toBe('optimal');
});

test('large values that are no offsets need only relative accuracy', async () => {
  const run = await solved({
    variables: { a: within(1e5), b: within(1e5) },
    minimize: ({ a, b }) => a + 2 * b,
    subjectTo: { mean: { value: ({ a, b }) => Math.fround(Math.sqrt(a * b)), equals: Math.PI * 1e5 } },
  });
  expect(run.status).toBe('optimal');
});

test('a tail that a far row caps has an optimum', async () => {
  const minimize = ({ x, y }) => 1 + Math.exp(-x) + (y - 1) ** 2;
  const run = await solved({ variables: { x: 0, y: 0 }, minimize, subjectTo: { cap: ({ x }) => x <= 1000 } });
  expect(run.status).toBe('optimal');
});

test('the verdict does not send a loop round many times longer than the solve did', async () => {
  let longest = 0;
  const settled = (horizon) => {
    let [level, steps] = [0, 0];
    for (let t = 0; t < horizon; t += 0.1, steps++) level += 0.1 * (1 - level);
    longest = Math.max(longest, steps);
    return level;
  };
  const minimize = ({ x, horizon }) => 1 + (x - 2 * settled(horizon)) ** 2;
  expect((await solved({ variables: { x: 0, horizon: 200 }, minimize })).status).toBe('optimal');
  expect(longest).toBeLessThan(100_000);
});
