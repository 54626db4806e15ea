import { method, problem, range, solve, sum, testProblem } from 'karush';
import { describe, expect, test } from 'vitest';
import { buildModel } from '../../../src/model/build-model.ts';
import { allVariants, libraryModel, records, variants } from './harness.ts';

const ids = Object.keys(variants);
const inPaper = (defined, id, options) => solve(defined, { method: method(id, options), stopping: 'paper' });

describe.each(allVariants)('$label', (variant) => {
  const base = buildModel(
    problem({
      variables: { x: [0.5, 0.25] },
      minimize: ({ x }) => 40 * (x[0] - 0.3) ** 2 + 30 * (x[1] - 0.1) ** 2 + x[0] ** 4,
    }),
    {},
  );

  test.each(['objective', 'gradient'])('marks a trial with an undefined %s as invalid, and goes on', (name) => {
    let hole;
    const spoilt = (x) => {
      if (x !== base.start && (name === 'objective' || x === latest)) hole ??= x;
      return x === hole;
    };
    let latest;
    const model = {
      ...base,
      objective: (x) => ((latest = x), name === 'objective' && spoilt(x) ? NaN : base.objective(x)),
      gradient: (x) => (name === 'gradient' && spoilt(x) ? x.map(() => NaN) : base.gradient(x)),
    };
    const steps = [...records(variant, model, 200)];
    expect(steps.find(({ outcome }) => outcome === 'invalid').trial).toBe(hole);
    expect(steps.at(-1).objective).toBeCloseTo(0.008028068, 8);
  });

  test('ends by itself once it can make no progress', () => {
    const moves = [...records(variant, base, 3000)].filter(({ moved }) => moved);
    expect(moves.length).toBeLessThan(3000);
    expect(moves.at(-1).objective).toBeCloseTo(0.008028068, 8);
  });
});

test.each(ids)('%s stalls, and is not called optimal, on a gradient of the wrong sign', async (id) => {
  const wrong = problem({
    variables: { a: 1, b: 2 },
    minimize: ({ a, b }) => a * a + b * b,
    gradient: ({ a, b }) => ({ a: -2 * a, b: -2 * b }),
  });
  const run = await solve(wrong, { method: id });
  expect([run.stop.reason, run.status]).toEqual(['stalled', 'feasible']);
});

test.each(ids)('%s is judged optimal on a problem whose objective is far from zero', async (id) => {
  const defined = testProblem('hager');
  const run = await solve(defined, { method: id });
  expect([run.stop.reason, run.status]).toEqual(['converged', 'optimal']);
  expect(run.objective).toBeCloseTo(defined.optimum, 8);
});

describe('saddles', () => {
  const saddle = (x) => problem({ variables: { x, y: 0 }, minimize: ({ x, y }) => x * x - y * y + y ** 4 / 4 });

  test.each(variants['shultz-schnabel-byrd'])(
    'shultz-schnabel-byrd %o leaves one, also from an exactly stationary start',
    async (options) => {
      for (const start of [0, 1]) {
        for (const stopping of ['paper', 'kkt']) {
          const run = await solve(saddle(start), { method: method('shultz-schnabel-byrd', options), stopping });
          expect(run.objective).toBeCloseTo(-1, 9);
        }
      }
    },
  );

  test("zhu-curvilinear's own test is first order, and the verdict says so", async () => {
    expect((await inPaper(saddle(0), 'zhu-curvilinear')).status).toBe('saddle');
    for (const path of ['optimal', 'gradient']) {
      expect((await solve(saddle(0), { method: method('zhu-curvilinear', { path }) })).objective).toBeCloseTo(-1, 9);
    }
  });
});

test.each([['trust-newton'], ['shultz-schnabel-byrd'], ['zhu-curvilinear'], ['mo-yan-liu', { curvature: 'exact' }]])(
  '%s converges quadratically with the Hessian',
  async (id, options) => {
    const run = await solve(testProblem('broyden-tridiagonal'), { method: method(id, options) });
    const errors = run.trace.map(({ kkt }) => kkt.stationarity).filter((error) => error < 1 && error > 1e-13);
    expect(errors.length).toBeGreaterThan(1);
    errors.slice(1).forEach((error, k) => expect(error).toBeLessThan(errors[k] ** 2));
  },
);

describe('printed readings', () => {
  test("zhu-curvilinear's printed test stops at the first rise of f, and is not called convergence", async () => {
    const run = await inPaper(testProblem('rosenbrock'), 'zhu-curvilinear', {
      nonmonotoneMemory: 4,
      changeTest: 'printed',
    });
    expect([run.iterations, run.stop.reason, run.status]).toEqual([2, 'stalled', 'feasible']);
  });

  test('wang-ding-qu stalls with a small weight, and says why', async () => {
    const run = await inPaper(testProblem('raydan-2', { size: 4 }), 'wang-ding-qu', { weight: 0.2 });
    expect(run.stop).toMatchObject({ reason: 'stalled', message: expect.stringContaining('weight above 0.75') });
  });

  test("yang-limited-memory's stored terms break the secant equation", async () => {
    const run = await inPaper(testProblem('wood'), 'yang-limited-memory', { matrix: 'stored' });
    expect(Math.max(...run.trace.map(({ details }) => details.secantResidual ?? 0))).toBeGreaterThan(0.1);
  });

  test("yang-limited-memory's step test is not called convergence", async () => {
    const run = await inPaper(testProblem('powell-badly-scaled'), 'yang-limited-memory');
    expect(run.stop).toMatchObject({ reason: 'stalled', message: expect.stringContaining('step is too small') });
  });
});

describe('on a quadratic', () => {
  const traceOf = async (id, options) => (await inPaper(testProblem('tridia'), id, options)).trace.slice(0, 15);

  test('the conic model is the quadratic one', async () => {
    const [conic, quadratic] = [await traceOf('cui-conic'), await traceOf('cui-conic', { model: 'quadratic' })];
    conic.forEach(({ objective }, k) => expect(objective).toBeCloseTo(quadratic[k].objective, 6));
  });

  test('the modified secant equation is the plain one', async () => {
    const moves = (await traceOf('yang-limited-memory')).filter(({ outcome }) => outcome === 'accepted');
    expect(moves.map(({ details }) => details.lambda)).toEqual(range(moves.length).map(() => expect.closeTo(1, 8)));
  });
});

test('reusing refused values saves saeidian-peyghami evaluations, and changes no iterate', async () => {
  const [plain, saving] = await Promise.all(
    [false, true].map((reuseValues) => inPaper(testProblem('rosenbrock'), 'saeidian-peyghami', { reuseValues })),
  );
  expect([saving.x, saving.iterations]).toEqual([plain.x, plain.iterations]);
  expect(saving.evaluations.objective).toBeLessThan(plain.evaluations.objective);
});

test.each(['shultz-schnabel-byrd', 'zhu-curvilinear', 'mo-yan-liu', 'wang-ding-qu', 'cui-conic'])(
  '%s refuses a size that it cannot finish',
  async (id) => {
    const large = problem({ variables: { x: range(2000) }, minimize: ({ x }) => sum(x.map((v) => v * v)) });
    await expect(solve(large, { method: id })).rejects.toThrow(/at most \d+ variables.*narushima/);
  },
);

test('every record holds numbers and text alone', () => {
  for (const variant of allVariants) {
    const kinds = [...records(variant, libraryModel('wood').model, 10)].flatMap(({ details }) =>
      Object.values(details).map((value) => typeof value),
    );
    expect(
      kinds.filter((kind) => kind !== 'number' && kind !== 'string'),
      variant.label,
    ).toEqual([]);
  }
});
