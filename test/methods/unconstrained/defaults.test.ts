import { problem, range, solve, sum, testProblem } from 'karush';
import { describe, expect, test } from 'vitest';
import { seededRandom } from '../../../src/linalg/random.ts';
import { configure } from '../../../src/methods/registry.ts';
import { libraryModel, records } from './harness.ts';

const valley = (a, b) => 100 * (b - a * a) ** 2 + (1 - a) ** 2;

describe.each(['trust-newton', 'l-bfgs'])('%s', (method) => {
  test.each([2 ** -40, 2 ** 40])('takes the same steps when the objective is multiplied by %d', (factor) => {
    for (const name of ['wood', 'beale', 'box-3d', 'osborne-2']) {
      const { model } = libraryModel(name);
      const scaled = {
        ...model,
        objective: (x) => factor * model.objective(x),
        gradient: (x) => model.gradient(x).map((entry) => factor * entry),
        hessian: (x, weight, multipliers) => model.hessian(x, factor * weight, multipliers),
      };
      const [plain, other] = [model, scaled].map((one) => [...records(configure(method), one, 8)].at(-1).x);
      expect([...other]).toEqual([...plain].map((entry) => expect.closeTo(entry, 6)));
    }
  });

  test('copes with variables of very different sizes', async () => {
    const run = await solve(
      problem({ variables: { a: -1.2e-6, b: 1e6 }, minimize: ({ a, b }) => valley(1e6 * a, 1e-6 * b) }),
      { method },
    );
    expect([run.status, run.x.a * 1e6, run.x.b / 1e6]).toEqual(['optimal', expect.closeTo(1, 5), expect.closeTo(1, 5)]);
  });

  test.each([
    ['a large constant', (a, b) => 1e9 + valley(a, b)],
    ['cancellation', (a, b) => 1e6 + valley(a, b) - 1e6],
  ])('reaches the solution though %s hides the last gains', async (_, f) => {
    const run = await solve(problem({ variables: { a: -1.2, b: 1 }, minimize: ({ a, b }) => f(a, b) }), { method });
    expect([run.status, run.x.a]).toEqual(['optimal', expect.closeTo(1, 6)]);
  });

  test('lengthens its steps until an unbounded problem shows itself', async () => {
    const run = await solve(problem({ variables: { a: 0, b: 1 }, minimize: ({ a, b }) => b * b - a }), { method });
    expect(run.status).toBe('unbounded');
    expect(run.iterations).toBeLessThan(200);
  });

  test('solves a problem in 10,000 variables', async () => {
    const run = await solve(testProblem('extended-rosenbrock', { size: 10_000 }), { method });
    expect(run.status).toBe('optimal');
    expect(run.iterations).toBeLessThan(100);
  });
});

describe('trust-newton', () => {
  test.each([2, 500])('leaves an exact saddle in %i variables by the hard case', async (n) => {
    const run = await solve(
      problem({
        variables: { x: range(n).map(() => 0) },
        minimize: ({ x }) => sum(n, (i) => x[i] ** 2 + x[i] ** 4) + 3 * x[0] * x[1],
      }),
      { method: 'trust-newton' },
    );
    expect([run.status, run.objective, run.trace[1].details.kind]).toEqual([
      'optimal',
      expect.closeTo(-0.125, 10),
      'hard case',
    ]);
  });

  test('solves a convex quadratic in one step', async () => {
    expect((await solve(testProblem('tridia', { size: 200 }), { method: 'trust-newton' })).iterations).toBe(1);
  });

  test('lengthens Newton steps that converge only linearly', async () => {
    const run = await solve(testProblem('quartc'), { method: 'trust-newton' });
    expect([run.status, run.trace[2].details.stepLength]).toEqual(['optimal', 3]);
  });

  test('does not drift along a flat direction', async () => {
    const run = await solve(
      problem({ variables: { a: 1, b: 1 }, minimize: ({ a, b }) => (0.1 * a + 0.3 * b - 7) ** 2 }),
      { method: 'trust-newton' },
    );
    expect(run.objective).toBeLessThan(1e-16);
    expect(Math.hypot(run.x.a, run.x.b)).toBeLessThan(100);
  });

  test('starts where the Hessian is infinite', async () => {
    const run = await solve(problem({ variables: { a: 0 }, minimize: ({ a }) => Math.abs(a) ** 1.5 - 1.5 * a }), {
      method: 'trust-newton',
    });
    expect(run.x.a).toBeCloseTo(1, 7);
  });
});

describe('l-bfgs with bounds', () => {
  test('never evaluates outside them, and ends where the projected gradient is zero', () => {
    const random = seededRandom(7);
    for (const name of ['chained-rosenbrock', 'extended-wood', 'tridia', 'edensch', 'chebyquad']) {
      for (let round = 0; round < 10; round++) {
        const { model } = libraryModel(name);
        const lower = model.start.map((value) => value - (random() < 0.3 ? 0 : 3 * random()));
        const upper = model.start.map((value) => (random() < 0.3 ? Infinity : value + 3 * random()));
        let outside = 0;
        const objective = (x) => (
          (outside += x.filter((value, i) => value < lower[i] || value > upper[i]).length),
          model.objective(x)
        );
        const { x } = [...records(configure('l-bfgs'), { ...model, lower, upper, objective }, 1000)].at(-1);
        const projected = model.gradient(x).map((g, i) => Math.min(Math.max(x[i] - g, lower[i]), upper[i]) - x[i]);
        expect([outside, Math.hypot(...projected)], name).toEqual([0, expect.closeTo(0, 6)]);
      }
    }
  });

  test('solves a black box with differences', async () => {
    const defined = testProblem('genrose-c');
    const run = await solve(defined, { method: 'l-bfgs', derivatives: 'finite-difference' });
    expect([run.status, run.objective]).toEqual(['optimal', expect.closeTo(defined.optimum, 4)]);
  });
});
