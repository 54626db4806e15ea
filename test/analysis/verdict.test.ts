import { describe, expect, test } from 'vitest';
import { problem, range, solve, sum, testProblem } from 'karush';

/** The verdict on the start point, with no step taken. */
const statusAt = async (definition, options = {}) =>
  (await solve(problem(definition), { maxIterations: 0, ...options })).status;

describe('a point that is not a minimum is never called optimal', () => {
  test.each([
    ['a soft variable beside a stiff one', { x: 1, y: 0 }, ({ x, y }) => 1e12 * (x - 1) ** 2 + (y - 5) ** 2],
    ['the floor of a narrow valley', { x: 1, y: 1 }, ({ x, y }) => 1e10 * (x - y) ** 2 + (y - 5) ** 2],
    ['a slope under a large constant', { x: 3 }, ({ x }) => 1e12 + (x - 1) ** 2],
    ['a tiny objective', { x: 3 }, ({ x }) => 1e-30 * (x - 1) ** 2],
    ['a tail that falls for ever', { x: 40 }, ({ x }) => Math.exp(-x)],
    ['an inflection', { x: 0 }, ({ x }) => x ** 3],
    ['an inflection beside a bowl', { x: 0, y: 0 }, ({ x, y }) => x ** 3 + y * y],
    ['a flat maximum', { x: 0 }, ({ x }) => -(x ** 4)],
    ['a monkey saddle', { x: 0, y: 0 }, ({ x, y }) => x ** 3 - 3 * x * y * y],
  ])('%s', async (_, variables, minimize) => {
    expect(await statusAt({ variables, minimize })).not.toBe('optimal');
  });

  test('huge curvature that fades at once, as in x log x', async () => {
    const entropy = problem({ variables: { x: { start: 1, lower: 0 } }, minimize: ({ x }) => x * Math.log(x) });
    const earlier = await solve(entropy);
    const run = await solve(entropy, { start: { ...earlier, x: { x: 1e-13 } }, maxIterations: 0 });
    expect(run.status).toBe('feasible');
  });

  test('the top of a constraint is a saddle, and its bottom is optimal', async () => {
    const onCircle = (y) => ({
      variables: { x: 0, y },
      minimize: ({ y }) => y,
      subjectTo: { circle: ({ x, y }) => x * x + y * y === 1 },
    });
    expect(await statusAt(onCircle(1))).toBe('saddle');
    expect(await statusAt(onCircle(-1))).toBe('optimal');
  });

  test('a fourth-order way down that only a narrow cone leads to', async () => {
    const corner = (start) => ({ start, lower: 0 });
    const definition = {
      variables: { x: corner(0), y: corner(0) },
      minimize: ({ x, y }) => ((x - 3) ** 2 - 9) * y ** 3,
      subjectTo: { cone: ({ x, y }) => x / Math.sqrt(3) >= y },
    };
    expect(await statusAt(definition)).toBe('saddle');
  });

  test('a fourth-order maximum along curved constraints', async () => {
    const definition = {
      variables: { x: [-1, 0, 3, 0, 0] },
      minimize: ({ x }) => Math.exp(x[0] * x[1] * x[2] * x[3] * x[4]),
      subjectTo: {
        rows: ({ x }) => [
          sum(x.map((v) => v * v)) === 10,
          x[1] * x[2] === 5 * x[3] * x[4],
          x[0] ** 3 + x[1] ** 3 === -1,
        ],
      },
    };
    expect(await statusAt(definition)).toBe('saddle');
  });

  test('noise that swamps finite differences', async () => {
    const minimize = ({ a }) => (a - 1) ** 2 + 1e-3 * ((Math.sin(1e9 * JSON.parse(JSON.stringify(a))) * 1e4) % 1);
    for (const a of [0, 0.9, 1.02, 3])
      expect((await solve(problem({ variables: { a }, minimize }))).status).toBe('feasible');
  });

  test('a plateau that one long step lands on', async () => {
    expect((await solve(testProblem('jennrich-sampson'), { method: 'narushima' })).status).toBe('feasible');
  });

  test('a slope beside a variable that is all but infinitely steep', async () => {
    const earlier = await solve(problem({ variables: { a: 1, b: 1 }, minimize: ({ a, b }) => a * a + b * b }));
    const steep = problem({ variables: { a: 1, b: 1 }, minimize: ({ a, b }) => Math.sqrt(a) + b * b });
    expect(
      (await solve(steep, { start: { ...earlier, x: { a: 1e-100, b: 0.01 } }, maxIterations: 0 })).status,
    ).not.toBe('optimal');
  });

  test('a saddle among thousands of variables, with no Hessian at hand', async () => {
    const n = 4000;
    const minimize = ({ x }) => sum(x) ** 2 + sum(n, (i) => (i < 2 ? -x[i] * x[i] : x[i] * x[i]));
    expect(await statusAt({ variables: { x: range(n).map(() => 0) }, minimize })).toBe('saddle');
  });

  test('a violation beside a pole, where the slope is huge', async () => {
    const earlier = await solve(problem({ variables: { x: 1 }, minimize: ({ x }) => x * x }));
    const capped = problem({ variables: { x: { start: 1, lower: 0 } }, subjectTo: { cap: ({ x }) => 1 / x <= 5 } });
    expect((await solve(capped, { start: { ...earlier, x: { x: 1e-9 } }, maxIterations: 0 })).status).toBe(
      'infeasible',
    );
  });
});

describe('a minimum is called optimal', () => {
  const corner = { start: 0, lower: 0 };
  test.each([
    ['with no curvature', { variables: { x: 0 }, minimize: ({ x }) => x ** 4 }],
    ['along a flat valley', { variables: { x: 2, y: 3 }, minimize: ({ x, y }) => (x * y - 6) ** 2 }],
    [
      'where only infeasible directions curve down',
      { variables: { x: corner, y: corner }, minimize: ({ x, y }) => x * y },
    ],
    ['on a concave slope against its bound', { variables: { x: { start: 1, upper: 1 } }, minimize: ({ x }) => -x * x }],
    ['with no objective', { variables: { x: 2 }, subjectTo: { root: ({ x }) => x * x === 4 } }],
    [
      'in one of many narrow wells',
      { variables: { x: 1000 }, minimize: ({ x }) => -Math.cos(2 * Math.PI * x) - 1e-9 * x },
    ],
  ])('%s', async (_, definition) => {
    expect(await statusAt(definition)).toBe('optimal');
  });

  test('but not where a feasible direction of a corner curves down', async () => {
    const minimize = ({ x, y, z }) => 10 * x * y - z * z;
    expect(await statusAt({ variables: { x: corner, y: corner, z: corner }, minimize })).toBe('saddle');
  });
});

describe.each([1e-12, 1, 1e12])('with a factor of %d', (factor) => {
  const hs71 = (onObjective, onRow) =>
    problem({
      variables: { x: { start: [1, 5, 5, 1], lower: 1, upper: 5 } },
      minimize: ({ x }) => onObjective * (x[0] * x[3] * (x[0] + x[1] + x[2]) + x[2]),
      subjectTo: {
        product: ({ x }) => onRow * x[0] * x[1] * x[2] * x[3] >= onRow * 25,
        sphere: ({ x }) => onRow * (sum(x.map((v) => v * v)) - 40) === 0,
      },
    });

  test.each([
    [factor, 1],
    [1, factor],
    [factor, 1 / factor],
  ])('on the objective (%d) and the rows (%d), the answer stays', async (onObjective, onRow) => {
    const run = await solve(hs71(onObjective, onRow));
    expect([run.status, run.stop.reason]).toEqual(['optimal', 'converged']);
    expect(run.objective / onObjective).toBeCloseTo(17.0140173, 5);
    expect((run.constraints.product[0].multiplier * onRow) / onObjective).toBeCloseTo(0.5522937, 5);
    expect(run.bounds.x.map((row) => row.active)).toEqual([true, false, false, false]);
    expect((await solve(hs71(onObjective, onRow), { maxIterations: 0 })).status).toBe('infeasible');
  });

  test.each(['auto', 'l-bfgs', 'interior-point'])('%s solves Rosenbrock to the same point', async (method) => {
    const minimize = ({ x, y }) => factor * (100 * (y - x * x) ** 2 + (1 - x) ** 2);
    const run = await solve(problem({ variables: { x: -1.2, y: 1 }, minimize }), { method });
    expect(run.status).toBe('optimal');
    expect(run.x.x).toBeCloseTo(1, 5);
  });

  test('conflicting rows are infeasible', async () => {
    const subjectTo = { low: ({ x }) => factor * x <= factor, high: ({ x }) => factor * x >= 1.001 * factor };
    const run = await solve(problem({ variables: { x: 0 }, minimize: ({ x }) => x, subjectTo }));
    expect([run.status, run.stop.reason]).toEqual(['infeasible', 'locally-infeasible']);
  });

  test('an objective with no floor is unbounded', async () => {
    const subjectTo = { line: ({ x, y }) => x - 2 * y === 1 };
    const run = await solve(
      problem({ variables: { x: 0, y: 0 }, minimize: ({ x, y }) => -factor * (x + y), subjectTo }),
    );
    expect([run.status, run.stop.reason]).toEqual(['unbounded', 'diverging']);
  });
});

const positive = (start) => ({ start, lower: 0 });

test.each([
  ['a huge solution', { variables: { x: 1 }, minimize: ({ x }) => (x / 6e23 - 1) ** 2 }, 0],
  ['a huge bound', { variables: { x: { start: 0, upper: 1e19 } }, maximize: ({ x }) => x / 1e19 }, 1],
  ['a huge limit', { variables: { x: 0 }, maximize: ({ x }) => x / 1e18, subjectTo: { cap: ({ x }) => x <= 1e18 } }, 1],
  ['a huge objective', { variables: { x: { start: 0, upper: 100 } }, maximize: ({ x }) => Math.exp(x) }, Math.exp(100)],
  ['a plateau of underflow', { variables: { x: 30 }, minimize: ({ x }) => -Math.exp(-x * x) }, -1],
  ...[1, 1e-9].map((start) => [
    `tiny variables, from ${start}`,
    {
      variables: { a: positive(start), b: positive(start) },
      maximize: ({ a, b }) => 1e18 * a * b,
      subjectTo: { total: ({ a, b }) => a + b <= 4e-9 },
    },
    4,
  ]),
])('%s is solved, and not mistaken for anything else', async (_, definition, optimum) => {
  const run = await solve(problem(definition));
  expect(run.status).toBe('optimal');
  expect(Math.abs(run.objective - optimum)).toBeLessThan(1e-4 * Math.max(1, optimum));
});

test.each([
  ['a pole at a bound', 'unbounded', { variables: { x: positive(1) }, minimize: ({ x }) => Math.log(x) }],
  ['a tail that underflows', 'feasible', { variables: { x: 0 }, minimize: ({ x }) => Math.exp(x) }],
  [
    'a way down between parallel equalities',
    'infeasible',
    {
      variables: { x: 0, y: 0 },
      minimize: ({ x, y }) => x + y,
      subjectTo: { both: ({ x, y }) => x - y === 0 && x - y === 1 },
    },
  ],
])('%s is %s', async (_, status, definition) => {
  expect((await solve(problem(definition))).status).toBe(status);
});

test('a limit that is approached but never reached is not unbounded', async () => {
  const run = await solve(problem({ variables: { x: { start: 1, lower: 0.5 } }, minimize: ({ x }) => 1 / x }));
  expect(run.status).toBe('feasible');
});

test('shadow prices are the derivatives of the optimum by the limits', async () => {
  const plan = (budget, cap, fixed) =>
    problem({
      variables: {
        a: { start: 1, lower: 0, upper: cap },
        b: { start: 1, lower: 0 },
        c: { start: fixed, lower: fixed, upper: fixed },
      },
      maximize: ({ a, b, c }) => c * Math.sqrt(a) + Math.log(1 + b),
      subjectTo: { budget: ({ a, b }) => a + b <= budget, idle: ({ b }) => b <= 100 },
    });
  const run = await solve(plan(10, 4, 3));
  const slope = async (...limits) => ((await solve(plan(...limits))).objective - run.objective) / 1e-4;
  expect(run.constraints.budget[0].multiplier).toBeCloseTo(await slope(10.0001, 4, 3), 3);
  expect(run.bounds.a[0].multiplier).toBeCloseTo(await slope(10, 4.0001, 3), 3);
  expect(run.bounds.c[0].multiplier).toBeCloseTo(await slope(10, 4, 3.0001), 3);
  expect(run.constraints.idle[0]).toMatchObject({ active: false, multiplier: 0 });
});

test('with finite differences the message says what limits the tolerance', async () => {
  const bowl = problem({ variables: { x: 3 }, minimize: ({ x }) => Math.cosh(x - 1) });
  const run = await solve(bowl, { derivatives: 'finite-difference' });
  expect(run.status).toBe('optimal');
  expect(run.stop.message).toMatch(/finite differences/);
});
