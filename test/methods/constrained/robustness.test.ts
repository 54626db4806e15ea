import { describe, expect, it } from 'vitest';
import { method, problem, range, solve, sum } from 'karush';
import { library, modelOf, rawRun } from './harness.ts';

const forBounds = ['dennis-vicente', 'tong-zhou-bounds'];
const general = ['zhu-affine-scaling', 'vicente-newton', 'el-sobky'];
const all = [...forBounds, 'el-alem', 'tong-zhou-inequality', ...general];

describe.each(all)('%s', (id) => {
  it('solves a problem with no constraints or bounds', async () => {
    const bowl = problem({ variables: { x: [3, -2] }, minimize: ({ x: [a, b] }) => (a - 1) ** 2 + Math.cosh(b - a) });
    const run = await solve(bowl, { method: id });
    expect([run.status, run.stop.reason]).toEqual(['optimal', 'converged']);
    expect(run.objective).toBeCloseTo(1, 10);
  });

  it('goes on after a trial point where the objective is undefined', async () => {
    // From 3 the Newton step lands on −3.
    const barrier = problem({ variables: { x: 3 }, minimize: ({ x }) => x - Math.log(x) });
    const run = await solve(barrier, { method: method(id, id === 'vicente-newton' ? {} : { initialRadius: 10 }) });
    expect(run.trace[1].outcome).toBe('invalid');
    expect(run.trace[1].x).toEqual({ x: 3 });
    expect(run.status).toBe('optimal');
    expect(run.x.x).toBeCloseTo(1, 6);
  });

  it('does not move to a point where only the gradient is undefined', () => {
    const model = modelOf(problem({ variables: { x: 3 }, minimize: ({ x }) => (x - 1) ** 2 }));
    const { steps } = rawRun(
      id,
      {},
      { ...model, gradient: (x) => (x[0] < 2.5 ? x.map(() => NaN) : model.gradient(x)) },
    );
    expect(steps.some((step) => step.outcome === 'invalid')).toBe(true);
    expect(Math.min(...steps.map((step) => step.x[0]))).toBeGreaterThanOrEqual(2.5);
  });

  it('stalls at the edge of a region where the objective is undefined', async () => {
    const cliff = problem({ variables: { x: 3 }, minimize: ({ x }) => (x >= 2 ? (x - 1) ** 2 : NaN) });
    const run = await solve(cliff, { method: id });
    expect([run.status, run.stop.reason]).toEqual(['feasible', 'stalled']);
    expect(run.x.x).toBeCloseTo(2, 6);
  });

  it('solves a black box', async () => {
    const name = forBounds.includes(id)
      ? 'hs5'
      : id === 'el-alem'
        ? 'hs42'
        : id === 'tong-zhou-inequality'
          ? 'hs43'
          : 'hs35';
    const run = await solve(library[name].problem, { method: id, derivatives: 'finite-difference' });
    expect(run.status).toBe('optimal');
    expect(run.objective).toBeCloseTo(library[name].optima[0], 4);
  });
});

describe.each(general)('%s', (id) => {
  const mixed = problem({
    variables: {
      free: 0.5,
      above: { start: 1.5, lower: 1 },
      below: { start: -1.5, upper: -1 },
      boxed: { start: 1.5, lower: -2, upper: 2 },
      fixed: { start: 1, lower: 1, upper: 1 },
      y: [0.5, -0.5, 0.5, 0.5],
    },
    maximize: ({ free, above, below, boxed, fixed, y }) =>
      -((free - fixed) ** 2) -
      above ** 2 -
      below ** 2 -
      (boxed - 3) ** 2 -
      (y[0] - 2) ** 2 -
      (y[1] + 3) ** 2 -
      y[2] ** 2 -
      (y[3] - 5) ** 2,
    subjectTo: {
      ranges: { value: ({ y }) => [y[0], y[1]], lower: -1, upper: 1 },
      floor: ({ y }) => y[2] >= 0.25,
      ceiling: ({ y }) => y[3] <= 1,
      unlimited: { value: ({ free }) => free ** 2, lower: -Infinity, upper: Infinity },
      equal: ({ free }) => 2 * free === 1,
    },
  });

  it('takes every kind of bound and row, and yields multipliers that hold in the original model', async () => {
    const run = await solve(mixed, { method: id });
    expect([run.status, run.stop.reason]).toEqual(['optimal', 'converged']);
    [0.5, 1, -1, 2, 1, 1, -1, 0.25, 1].forEach((value, i) =>
      expect(Object.values(run.x).flat()[i]).toBeCloseTo(value, 6),
    );
    // The trace holds the method's own multipliers, not the verdict's.
    for (const residual of Object.values(run.trace.at(-1).kkt)) expect(residual).toBeLessThan(1e-6);
  });

  it('solves a problem with repeated equalities', async () => {
    const repeated = problem({
      variables: { x: 2, y: 0 },
      minimize: ({ x, y }) => x * x + y * y,
      subjectTo: { once: ({ x, y }) => x + y === 2, again: ({ x, y }) => 2 * x + 2 * y === 4 },
    });
    expect((await solve(repeated, { method: id })).objective).toBeCloseTo(2, 6);
  });

  it('gives up on conflicting constraints before the iteration limit', async () => {
    const conflict = problem({
      variables: { x: { start: 0.5, lower: 0, upper: 1 }, y: { start: 0.5, lower: 0, upper: 1 } },
      minimize: ({ x, y }) => x * x + y,
      subjectTo: { far: ({ x, y }) => x + y >= 3 },
    });
    const run = await solve(conflict, { method: id });
    expect(run.status).toBe('infeasible');
    expect(id === 'el-sobky' ? ['locally-infeasible'] : ['locally-infeasible', 'stalled', 'diverging']).toContain(
      run.stop.reason,
    );
  });
});

describe.each([...forBounds, ...general])('%s', (id) => {
  it('reaches a bound on which the gradient is undefined, from a start on the other', async () => {
    const root = problem({
      variables: { x: { start: 4, lower: 1, upper: 4 } },
      minimize: ({ x }) => x + (x - 1) ** 1.5 + x * x,
    });
    const run = await solve(root, { method: id });
    expect(run.trace.some((step) => step.outcome === 'invalid')).toBe(false);
    expect(run.objective).toBeCloseTo(2, 6);
  });

  it('stays within a box that is a few floats wide', async () => {
    const upper = 1 + 4 * Number.EPSILON;
    const thin = problem({
      variables: { x: { start: 1, lower: 1, upper }, y: 3 },
      minimize: ({ x, y }) => x + (y - 1) ** 2,
    });
    const run = await solve(thin, { method: id });
    for (const step of run.trace) expect(step.x.x >= 1 && step.x.x <= upper).toBe(true);
    expect(run.objective).toBeCloseTo(1, 8);
  });

  it('is not troubled by bounds far from the solution', async () => {
    const wide = problem({
      variables: { x: { start: [3, -2], lower: -1e6, upper: 1e6 } },
      minimize: ({ x: [a, b] }) => (a - 1) ** 2 + 3 * (b - 0.1 * a) ** 2,
    });
    const run = await solve(wide, { method: id });
    expect(run.status).toBe('optimal');
    expect(run.x.x[0]).toBeCloseTo(1, 6);
  });
});

describe('limits', () => {
  const chain = (n, lower) =>
    problem({
      variables: { x: { start: range(n).map(() => 1), lower } },
      minimize: ({ x }) =>
        sum(n, (i) => (x[i] - (i % 2 ? 1.5 : -1)) ** 2) + 0.1 * sum(n - 1, (i) => (x[i + 1] - x[i]) ** 2),
    });

  it.each([...forBounds, 'vicente-newton'])('%s is sparse, and solves 3000 bounded variables', async (id) => {
    expect((await solve(chain(3000, 0), { method: id })).status).toBe('optimal');
  });

  it.each([
    ['el-alem', {}],
    ['tong-zhou-inequality', {}],
    ['zhu-affine-scaling', {}],
    ['el-sobky', {}],
    ['dennis-vicente', { step: 'dogleg' }],
    ['tong-zhou-bounds', { step: 'exact' }],
    ['tong-zhou-bounds', { curvature: 'bfgs' }],
    ['vicente-newton', { curvature: 'psb' }],
  ])('%s with %o refuses a size that it cannot finish', async (id, options) => {
    await expect(solve(chain(1500), { method: method(id, options) })).rejects.toThrow(/dense.*1500/);
  });

  it('tong-zhou-inequality refuses gradients that cannot be independent', async () => {
    const run = (defined) => solve(defined, { method: 'tong-zhou-inequality' });
    const ranged = problem({
      variables: { x: [0, 0] },
      subjectTo: { c: { value: ({ x }) => x[0], lower: 1, upper: 2 } },
    });
    await expect(run(library.hs5.problem)).rejects.toThrow(/a variable here has two bounds/);
    await expect(run(ranged)).rejects.toThrow(/a constraint here has two limits/);
    await expect(run(library.hs35.problem)).rejects.toThrow(/4 of them on 3 variables/);
    expect((await run(library.hs12.problem)).stop.message).toMatch(/at the start .* rank 0/);
  });

  it('el-alem tells a least violation from a stall', async () => {
    const apart = problem({
      variables: { x: 3, y: 1 },
      minimize: ({ y }) => y * y,
      subjectTo: { one: ({ x }) => x === 1, two: ({ x }) => x === 2 },
    });
    const run = await solve(apart, { method: 'el-alem' });
    expect([run.status, run.stop.reason]).toEqual(['infeasible', 'locally-infeasible']);
    expect(run.x.x).toBeCloseTo(1.5, 8);
  });

  it('vicente-newton takes up the multipliers of an earlier run', async () => {
    const start = await solve(library.hs71.problem, { method: 'vicente-newton' });
    const run = await solve(library.hs71.problem, { method: 'vicente-newton', start });
    expect(run.status).toBe('optimal');
    expect(run.iterations).toBeLessThanOrEqual(2);
  });

  it('options that contradict each other are named', () => {
    expect(() => method('el-sobky', { minRadius: 2 })).toThrow(/minRadius.*initialRadius/);
    expect(() => method('el-alem', { shrink: 0.8 })).toThrow(/shrink/);
  });
});
