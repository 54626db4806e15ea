import { describe, expect, it } from 'vitest';
import { method, problem, solve } from 'karush';
import { library } from './harness.ts';

const asInPaper = (defined, id, options = {}, start = undefined) =>
  solve(defined, { method: method(id, options), stopping: 'paper', start, maxIterations: 500 });

describe('dennis-vicente', () => {
  it.each([
    ['genrose-u', 'scaled', 24, 35],
    ['genrose-u', 'unscaled', 28, 36],
    ['genrose-c', 'unscaled', 8, 8],
    ['genwood-c', 'scaled', 9, 9],
    ['genwood-c', 'unscaled', 8, 8],
    ['chainwood-c', 'scaled', 9, 9],
    ['chainwood-c', 'unscaled', 10, 10],
    ['hosc45-u', 'scaled', 11, 11],
    ['hosc45-u', 'unscaled', 12, 12],
    ['hosc45-c', 'scaled', 11, 11],
    ['hosc45-c', 'unscaled', 13, 13],
  ])('reproduces Table 1 on %s with the %s region', async (name, region, gradient, objective) => {
    const run = await asInPaper(library[name].problem, 'dennis-vicente', { region });
    expect(run.stop.reason).toBe('converged');
    expect(run.evaluations).toMatchObject({ gradient, objective });
  });
});

describe('tong-zhou-bounds', () => {
  it('needs no more subproblems with the line search than without, as in Table 5.1', async () => {
    const starts = [
      [0, 0, 0, 0],
      [-1, -1, -1, -1],
      [5, 5, 5, 5],
      [2, 8, 2, 8],
      [-1, 9, 9, 9],
      [-1, -1, 0, 0],
      [8, 8, 8, 8],
      [6, 0, 6, 0],
    ];
    let saved = 0;
    for (const x of starts) {
      const searching = await asInPaper(library.hs38.problem, 'tong-zhou-bounds', {}, { x });
      const pure = await asInPaper(library.hs38.problem, 'tong-zhou-bounds', { afterPoorStep: 'resolve' }, { x });
      expect(Math.max(searching.objective, pure.objective)).toBeLessThan(1e-10);
      expect(searching.trace.length).toBeLessThanOrEqual(pure.trace.length);
      if (pure.trace.length === pure.iterations + 1) expect(searching.x).toEqual(pure.x);
      saved += pure.trace.length - searching.trace.length;
    }
    expect(saved).toBeGreaterThan(30);
  });

  it('is slowed by the printed curvature on free variables', async () => {
    const bowl = problem({ variables: { x: [50, 1] }, minimize: ({ x }) => x[0] ** 2 + 100 * x[1] ** 2 });
    const repaired = await asInPaper(bowl, 'tong-zhou-bounds');
    const printed = await asInPaper(bowl, 'tong-zhou-bounds', { boundCurvature: 'printed' });
    expect(printed.iterations).toBeGreaterThan(5 * repaired.iterations);
  });
});

describe('el-alem', () => {
  it.each(['kkt', 'paper'])('leaves a maximizer at which it starts, stopping by %s', async (stopping) => {
    const circle = problem({
      variables: { x: 0, y: 1 },
      minimize: ({ y }) => y,
      subjectTo: { on: ({ x, y }) => x * x + y * y === 1 },
    });
    const run = await solve(circle, { method: 'el-alem', stopping });
    expect(run.trace[0].details).toMatchObject({ reducedGradient: 0, leastEigenvalue: -1 });
    expect(run.trace[1].details.kind).toBe('hard case');
    expect(run.trace.some((step) => step.details.restart)).toBe(false);
    expect(run.status).toBe('optimal');
    expect(run.x.y).toBeCloseTo(-1, 7);
  });

  it('avoids a saddle that the gradient leads straight to', async () => {
    const ridge = problem({
      variables: { x: [1, 0, 1] },
      minimize: ({ x: [a, b, c] }) => a * a - b * b + b ** 4 / 2 + c * c,
      subjectTo: { tied: ({ x: [a, , c] }) => c === a },
    });
    expect((await asInPaper(ridge, 'el-alem')).objective).toBeCloseTo(-0.5, 12);
    expect((await asInPaper(ridge, 'vicente-newton')).status).toBe('saddle');
  });

  it.each(['hs27', 'hs39'])('lets the penalty fall on %s', async (name) => {
    const { trace } = await asInPaper(library[name].problem, 'el-alem');
    const penalties = trace.filter((step) => step.outcome === 'accepted').map((step) => step.details.penalty);
    expect(penalties.some((penalty, k) => penalty < penalties[k - 1] / 2)).toBe(true);
  });

  it('goes on from a start where the rows are dependent', async () => {
    const run = await asInPaper(library.hs61.problem, 'el-alem');
    expect([run.trace[0].details.rank, run.status]).toEqual([1, 'optimal']);
  });
});

describe('tong-zhou-inequality', () => {
  it.each([1, 1.5, 2].flatMap((start) => ['exact', 'identity'].map((curvature) => [start, curvature])))(
    'reaches the solution of Table 6.1 from %d with the %s Hessian',
    async (start, curvature) => {
      const options = { curvature, initialSlack: Math.floor(start) };
      const run = await asInPaper(library.hs43.problem, 'tong-zhou-inequality', options, { x: Array(4).fill(start) });
      expect(run.stop.reason).toBe('converged');
      [0, 1, 2, -1].forEach((value, i) => expect(run.x.x[i]).toBeCloseTo(value, 3));
    },
  );

  it('stalls where the printed rule would reject for ever', async () => {
    const from = (options) => asInPaper(library.hs12.problem, 'tong-zhou-inequality', options, { x: [0.1, 0.1] });
    expect((await from({ shrinkRule: 'printed' })).stop.message).toMatch(/did not shrink/);
    expect((await from({})).objective).toBeCloseTo(-30, 3);
  });
});

describe('zhu-affine-scaling', () => {
  it('does not jam on a bound whose multiplier is small', async () => {
    const nearlyFree = problem({
      variables: { x: { start: [-1, -1], lower: [2, -50], upper: 50 } },
      minimize: ({ x: [a, b] }) => 0.01 * a * a + b * b - 100,
      subjectTo: { far: ({ x: [a, b] }) => 10 * a - b >= 10 },
    });
    const run = await asInPaper(nearlyFree, 'zhu-affine-scaling');
    expect(run.objective).toBeCloseTo(-99.96, 8);
    expect(run.iterations).toBeLessThan(15);
  });

  it.each(['hs36', 'hs71', 'hs76'])('ends superlinearly on %s, with step lengths that tend to 1', async (name) => {
    const { trace, stop } = await asInPaper(library[name].problem, 'zhu-affine-scaling');
    const [before, last] = trace.slice(-2).map(({ details }) => details.scaledGradient + details.violation);
    expect(stop.message).toMatch(/‖Pḡ‖/);
    expect(last).toBeLessThan(0.05 * before);
    expect(trace.at(-1).details.stepLength).toBeGreaterThan(0.999);
  });
});

describe('vicente-newton', () => {
  const arc = problem({
    variables: { x: { start: [0.8, 0.5, 0.1], lower: 0 } },
    minimize: ({ x: [a, b, c] }) => (a - 2) ** 2 + (b - 1) ** 2 + (c + 1) ** 2,
    subjectTo: { surface: ({ x: [a, b, c] }) => a * a + b * b + c === 1 },
  });
  const solution = [2 / Math.sqrt(5), 1 / Math.sqrt(5), 0];
  const errors = async (options) => {
    const { trace, stop } = await asInPaper(arc, 'vicente-newton', options);
    expect(stop.reason).toBe('converged');
    return trace.map((step) => Math.hypot(...step.x.x.map((value, i) => value - solution[i])));
  };
  const ratios = (values, power = 1) => values.slice(1).map((value, k) => value / values[k] ** power);

  it.each([0.9, 0.5])('is linear with ratio 1 − τ for a fixed τ of %d (Theorem 4.1)', async (linearFraction) => {
    const found = ratios(await errors({ schedule: 'linear', linearFraction }));
    for (const ratio of found.slice(-3)) expect(ratio).toBeCloseTo(1 - linearFraction, 2);
  });

  it.each([{}, { curvature: 'psb' }, { linearSolve: 'inexact' }])(
    'is superlinear with %o (Theorem 4.2)',
    async (options) => {
      const found = ratios(await errors({ schedule: 'superlinear', ...options }));
      expect(found.at(-1)).toBeLessThan(1e-3);
      expect(found.at(-1)).toBeLessThan(found[1] / 10);
    },
  );

  it('is only linear with the μ that Theorem 4.2 prints', async () => {
    for (const ratio of ratios(await errors({ schedule: 'printed-superlinear' })).slice(-4))
      expect(ratio).toBeGreaterThan(0.05);
  });

  it.each(['exact', 'inexact'])('is quadratic with the %s solve (Theorem 4.3)', async (linearSolve) => {
    const found = await errors({ linearSolve });
    expect(found.at(-1)).toBeLessThan(1e-10);
    expect(Math.max(...ratios(found, 2))).toBeLessThan(20);
  });

  it('tells a minimizer from a maximizer by the reduced matrix (11)', async () => {
    const least = async (defined) => (await asInPaper(defined, 'vicente-newton')).trace.at(-1).details.leastEigenvalue;
    expect(await least(arc)).toBeGreaterThan(0);
    expect(await least(problem({ variables: { x: 0.3 }, minimize: ({ x }) => Math.cos(x) }))).toBeCloseTo(-1, 6);
  });
});

describe('el-sobky', () => {
  it('says so when the penalty function is unbounded outside the constraints', async () => {
    const pit = problem({
      variables: { x: { start: 0.5, lower: 0 } },
      minimize: ({ x }) => -1 / x,
      subjectTo: { away: ({ x }) => x >= 1 },
    });
    const { stop, status } = await solve(pit, { method: 'el-sobky' });
    expect([status, stop.reason]).toEqual(['infeasible', 'diverging']);
    expect(stop.message).toMatch(/initialPenalty/);
  });

  it('as printed, meets its test far from feasibility, and the verdict says so', async () => {
    const printed = {
      stoppingTest: 'printed',
      referenceFloor: 'printed',
      constraintCurvature: 'printed',
      damping: 'printed',
    };
    const run = await asInPaper(library.hs37.problem, 'el-sobky', printed);
    expect([run.stop.reason, run.status]).toEqual(['converged', 'infeasible']);
    expect(run.objective).toBeCloseTo(-74088, 3);
  });

  it('needs a larger first penalty on hs93', async () => {
    const run = await solve(library.hs93.problem, { method: method('el-sobky', { initialPenalty: 1000 }) });
    expect(run.objective).toBeCloseTo(library.hs93.optima[0], 4);
  });

  it("ends at the paper's local solution of the nonconvex example from (1, 3)", async () => {
    const run = await asInPaper(library['sahinidis-grossmann'].problem, 'el-sobky', {}, { x: [1, 3] });
    expect(run.objective).toBeCloseTo(-5, 5);
  });
});
