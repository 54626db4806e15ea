import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { dot, method, problem, range, solve, sum } from 'karush';

const kinds = (run, column) => new Set(run.trace.map(({ details }) => details[column]));
const interiorPoint = (definition, options) =>
  solve(problem(definition), { method: method('interior-point', options) });

describe.each([{}, { barrierUpdate: 'monotone' }, { elastic: 'always' }])('with %j', (options) => {
  test('it finds the planted solution of random convex programs', async () => {
    const number = fc.integer({ min: -30, max: 30 }).map((v) => v / 10);
    const vector = fc.array(number, { minLength: 5, maxLength: 5 });
    const row = fc.record({ a: vector, price: fc.nat(3), slack: fc.nat(2), isEquality: fc.boolean() });
    const property = fc.asyncProperty(
      vector,
      vector,
      fc.array(row, { maxLength: 7 }),
      async (solution, start, rows) => {
        // The linear term makes the KKT conditions hold at `solution`.
        const linear = solution.map((_, j) => -sum(rows.map(({ a, price }) => price * a[j])));
        const limit = ({ a, price, slack, isEquality }) => dot(a, solution) + (price > 0 || isEquality ? 0 : slack);
        const minimize = ({ x }) => dot(linear, x) + sum(x.map((v, j) => Math.cosh(v - solution[j])));
        const holds = ({ x }) =>
          rows.map((one) => (one.isEquality ? dot(one.a, x) === limit(one) : dot(one.a, x) <= limit(one)));
        const run = await interiorPoint(
          { variables: { x: { start, lower: -3, upper: 4 } }, minimize, subjectTo: { holds } },
          options,
        );
        expect(run.status).toBe('optimal');
        expect(run.objective).toBeCloseTo(minimize({ x: solution }), 5);
      },
    );
    await fc.assert(property, { seed: 1, numRuns: 60 });
  });

  test('it never evaluates outside the bounds, from a start that lies outside them', async () => {
    const seen = [];
    const minimize = ({ x }) => {
      const copy = JSON.parse(JSON.stringify(x));
      seen.push(...copy);
      return copy[0] + (copy[1] - 7) ** 2;
    };
    const subjectTo = { total: ({ x }) => x[0] + x[1] >= 1 };
    const run = await interiorPoint(
      { variables: { x: { start: [-5, 9], lower: 0, upper: 2 } }, minimize, subjectTo },
      options,
    );
    expect([run.status, Math.min(...seen) >= 0, Math.max(...seen) <= 2]).toEqual(['optimal', true, true]);
    expect(run.objective).toBeCloseTo(25, 4);
  });
});

test('a second-order correction overcomes the Maratos effect', async () => {
  const run = await interiorPoint({
    variables: { x: Math.cos(0.5), y: Math.sin(0.5) },
    minimize: ({ x, y }) => 2 * (x * x + y * y - 1) - x,
    subjectTo: { circle: ({ x, y }) => x * x + y * y === 1 },
  });
  expect(kinds(run, 'kind')).toContain('corrected');
  expect(kinds(run, 'kind')).not.toContain('watchdog');
  expect(run.x.x).toBeCloseTo(1, 7);
});

test('the Hessian is shifted where it is indefinite, and not near the solution', async () => {
  const run = await interiorPoint({ variables: { x: 0.1, y: 1 }, minimize: ({ x, y }) => x ** 4 - x * x + y * y });
  expect([run.trace[1].details.shift > 0, run.trace.at(-1).details.shift]).toEqual([true, 0]);
  expect(run.objective).toBeCloseTo(-0.25, 10);
});

test('restoration frees steps that jam against the bounds', async () => {
  const subjectTo = { curve: ({ x, s }) => x * x - s[0] === 1, line: ({ x, s }) => x - s[1] === 0.5 };
  const variables = { x: -2, s: { start: [1, 1], lower: 0 } };
  const run = await interiorPoint({ variables, minimize: ({ x }) => x, subjectTo }, { elastic: 'never' });
  expect(kinds(run, 'phase')).toContain('restoration');
  expect(run.objective).toBeCloseTo(1, 6);
});

test('a start where the constraint has no slope is not taken for infeasibility', async () => {
  const subjectTo = { circle: ({ x, y }) => x * x + y * y === 1 };
  const run = await interiorPoint({ variables: { x: 0, y: 0 }, minimize: ({ x, y }) => x * x + 2 * y * y, subjectTo });
  expect(run.status).toBe('optimal');
  expect(run.objective).toBeCloseTo(1, 7);
});

test('complementarity, which leaves no interior, is solved', async () => {
  const positive = { start: [1, 2, 3], lower: 0 };
  const run = await interiorPoint({
    variables: { x: positive, y: positive },
    minimize: ({ x, y }) => sum(3, (i) => (x[i] - 1) ** 2 + (y[i] + 1) ** 2),
    subjectTo: { either: ({ x, y }) => range(3).map((i) => x[i] * y[i] === 0) },
  });
  expect(run.status).toBe('optimal');
  expect(run.objective).toBeCloseTo(3, 5);
});

test('a trial point where a function is undefined is reported and stepped back from', async () => {
  const run = await interiorPoint({ variables: { x: 10 }, minimize: ({ x }) => x - Math.log(x) });
  expect(run.trace.map(({ outcome }) => outcome)).toContain('invalid');
  expect(run.x.x).toBeCloseTo(1, 7);
});

test.each([
  ['a value', { x: range(50).map(() => -1) }, ({ x }) => sum(x.map((v) => v - Math.log(v))), 50],
  ['a derivative', { x: 0, y: 0 }, ({ x, y }) => (Math.sqrt(x * x + y * y) - 1) ** 2 + 1, 1],
])('a start where %s is undefined is moved', async (_, variables, minimize, optimum) => {
  const run = await solve(problem({ variables, minimize }));
  expect(run.trace[0].details.restart).toMatch(/moved the start/);
  expect([run.status, run.objective]).toEqual(['optimal', expect.closeTo(optimum, 6)]);
});

test('a function that is defined nowhere gives the status undefined', async () => {
  const run = await solve(problem({ variables: { x: 1 }, minimize: ({ x }) => Math.sqrt(-1 - x * x) }));
  expect([run.status, run.stop.reason]).toEqual(['undefined', 'evaluation-error']);
});

test('a Hessian that would be dense is never built', async () => {
  const n = 5000;
  const run = await solve(
    problem({
      variables: { x: { start: range(n).map(() => 1), lower: 0 } },
      minimize: ({ x }) => (sum(x) / n - 2) ** 2 * n + sum(n, (i) => (x[i] - (i % 3)) ** 2),
      subjectTo: { first: ({ x }) => x[0] * x[1] >= 3 },
    }),
  );
  expect([run.status, run.method, run.evaluations.hessian]).toEqual(['optimal', 'interior-point', 0]);
  expect(run.constraints.first[0].active).toBe(true);
});

test('the trace shows when auto tries another strategy', async () => {
  const run = await solve(problem({ variables: { x: 1 }, subjectTo: { impossible: ({ x }) => x * x + 1 === 0 } }));
  expect([run.status, run.stop.reason]).toEqual(['infeasible', 'locally-infeasible']);
  expect([...kinds(run, 'restart')].join()).toMatch(/now trying interior-point/);
});

test('the corrector shortens the way through many bounds, and ends at the same point', async () => {
  const n = 200;
  const string = problem({
    variables: { z: { start: range(n).map(() => 1), lower: range(n).map((i) => 0.2 - 4 * (i / n - 0.5) ** 2) } },
    minimize: ({ z }) => n * sum(n + 1, (i) => ((z[i] ?? 0) - (z[i - 1] ?? 0)) ** 2),
  });
  const run = await solve(string);
  const monotone = await solve(string, { method: method('interior-point', { barrierUpdate: 'monotone' }) });
  expect([run.status, monotone.status]).toEqual(['optimal', 'optimal']);
  expect(run.objective).toBeCloseTo(monotone.objective, 5);
  expect(run.trace.some(({ details }) => details.corrector === 'yes')).toBe(true);
  expect(run.iterations).toBeLessThan(monotone.iterations);
});
