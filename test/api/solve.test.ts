import { describe, expect, test, vi } from 'vitest';
import { debug, listMethods, method, problem, range, solve, sum } from 'karush';

const rosenbrock = problem({
  variables: { x: -1.2, y: 1 },
  minimize: ({ x, y }) => 100 * (y - x * x) ** 2 + (1 - x) ** 2,
});
const disc = (radius = 1) =>
  problem({
    variables: { x: { start: 0.1, lower: 0 }, y: 0.2 },
    maximize: ({ x, y }) => x + 2 * y,
    subjectTo: { disc: ({ x, y }) => x * x + y * y <= radius ** 2 },
  });

describe('bad options name the field and the fix', () => {
  test.each([
    [{ method: 'lbfgs' }, /Unknown method 'lbfgs'\. Did you mean 'l-bfgs'/],
    [{ method: { id: 'auto', label: 'auto' } }, /method must be an id/],
    [{ maxIteration: 5 }, /Did you mean 'maxIterations'/],
    [{ tolerance: 0 }, /tolerance must be a number that is above 0/],
    [{ tolerance: NaN }, /tolerance must be/],
    [{ maxIterations: 1.5 }, /maxIterations must be a whole number/],
    [{ stopping: 'soon' }, /stopping must be 'kkt' or 'paper'/],
    [{ start: [1, 2] }, /start must be/],
    [{ start: { z: 1 } }, /start.*z/],
    [{ onIteration: 3 }, /onIteration must be a function/],
    ['l-bfgs', /options must be an object/],
  ])('%j', async (options, message) => {
    await expect(solve(rosenbrock, options)).rejects.toThrow(message);
  });

  test("a method's own options are checked", () => {
    expect(() => method('interior-point', { initialBarier: 1 })).toThrow(/Did you mean 'initialBarrier'/);
    expect(() => method('interior-point', { initialBarrier: -1 })).toThrow(/initialBarrier of interior-point must be/);
  });

  test('a method that cannot take a problem says why, and names those that can', async () => {
    await expect(solve(disc(), { method: 'trust-newton' })).rejects.toThrow(
      /only unconstrained.*1 inequality constraint.*These can: auto, interior-point/,
    );
  });
});

test('every listed method can be configured, and runs under its own name', async () => {
  const fit = problem({ variables: { a: 0.5 }, residuals: ({ a }) => [a - 1, 2 * a - 2] });
  for (const { id } of listMethods().filter(({ id }) => id !== 'auto')) {
    const run = await solve(fit, { method: method(id) });
    expect([run.method, run.status]).toEqual([id, 'optimal']);
  }
});

test('the trace is what onIteration saw, and its accepted steps are the iterations', async () => {
  const seen = [];
  const run = await solve(rosenbrock, { onIteration: (iteration) => seen.push(iteration) });
  expect(run.trace).toEqual(seen);
  expect(run.trace.map(({ index }) => index)).toEqual(range(seen.length));
  expect(run.trace.filter(({ outcome }) => outcome === 'accepted' || outcome === 'backtracked')).toHaveLength(
    run.iterations,
  );
  expect(run.trace.some(({ outcome }) => outcome === 'rejected')).toBe(true);
});

test('the iteration limit ends a run without a claim of success', async () => {
  const run = await solve(rosenbrock, { maxIterations: 3 });
  expect([run.status, run.stop.reason, run.iterations]).toEqual(['feasible', 'iteration-limit', 3]);
});

test('a time limit of zero gives the start', async () => {
  const run = await solve(rosenbrock, { maxSeconds: 0 });
  expect([run.stop.reason, run.x, run.trace.length]).toEqual(['time-limit', { x: -1.2, y: 1 }, 1]);
});

test('time spent between steps counts towards the limit, and time paused in a stepper does not', async () => {
  const now = vi.spyOn(performance, 'now');
  const advance = (seconds) => now.mockReturnValue(performance.now() + 1000 * seconds);
  try {
    advance(0);
    const run = await solve(rosenbrock, { maxSeconds: 10, onIteration: () => advance(4) });
    expect([run.stop.reason, run.trace.length]).toEqual(['time-limit', 3]);
    const stepper = await debug(rosenbrock, { maxSeconds: 10 });
    advance(100);
    expect((await stepper.finish()).stop.reason).toBe('converged');
  } finally {
    now.mockRestore();
  }
});

test('an abort ends a run with the best point so far', async () => {
  const controller = new AbortController();
  const onIteration = ({ index }) => index === 12 && controller.abort();
  const run = await solve(rosenbrock, { method: 'narushima', signal: controller.signal, onIteration });
  expect(run.stop.reason).toBe('interrupted');
  expect(run.objective).toBe(Math.min(...run.trace.map(({ objective }) => objective)));
});

test("an exception from the user's code rejects the solve", async () => {
  const onIteration = () => {
    throw new Error('from the callback');
  };
  await expect(solve(rosenbrock, { onIteration })).rejects.toThrow('from the callback');
});

test('an earlier run warm-starts a changed problem in fewer iterations', async () => {
  const cold = await solve(disc(1.01));
  const warm = await solve(disc(1.01), { start: await solve(disc(1)) });
  expect(warm.objective).toBeCloseTo(cold.objective, 7);
  expect(warm.iterations).toBeLessThan(cold.iterations / 1.5);
});

test('fixed variables are hidden from a method, even when all are fixed', async () => {
  const fixed = { start: 2, lower: 2, upper: 2 };
  const minimize = ({ x, y }) => (x - y) ** 2;
  expect(
    (await solve(problem({ variables: { x: 0, y: fixed }, minimize }), { method: 'trust-newton' })).x.x,
  ).toBeCloseTo(2);
  expect((await solve(problem({ variables: { x: fixed, y: fixed }, minimize }))).status).toBe('optimal');
  const subjectTo = { apart: ({ x, y }) => x - y >= 1 };
  expect((await solve(problem({ variables: { x: fixed, y: fixed }, subjectTo }))).status).toBe('infeasible');
});

test('a very large run thins the points of its trace, and keeps the first and the last', async () => {
  const n = 60_000;
  const stretched = problem({
    variables: { x: range(n).map((i) => 2 + (i % 7)) },
    minimize: ({ x }) => sum(n, (i) => (i + 1) * (x[i] - 1) ** 2),
  });
  const { trace } = await solve(stretched, { method: 'l-bfgs', maxIterations: 25 });
  expect(trace.some(({ x }) => x === undefined)).toBe(true);
  expect([trace[0].x.x.length, trace.at(-1).x.x.length]).toEqual([n, n]);
});

describe('a stepper', () => {
  test.each(listMethods().map(({ id }) => id))('gives the iterates of solve, for %s', async (id) => {
    const fit = problem({ variables: { x: 0.8, y: 0.5 }, residuals: ({ x, y }) => [3 * (y - x * x), 1 - x] });
    const stepper = await debug(fit, { method: id, maxIterations: 30 });
    expect([stepper.current.outcome, stepper.done]).toEqual(['start', false]);
    expect((await stepper.step(2)).index).toBe(2);
    expect((await stepper.finish()).trace).toEqual((await solve(fit, { method: id, maxIterations: 30 })).trace);
    expect(stepper.done).toBe(true);
  });

  test('stops where a condition first holds, or at the end', async () => {
    const stepper = await debug(rosenbrock);
    expect((await stepper.until(({ outcome }) => outcome === 'rejected')).outcome).toBe('rejected');
    expect((await stepper.until(() => false)).objective).toBeCloseTo(0);
    expect(stepper.done).toBe(true);
  });
});
