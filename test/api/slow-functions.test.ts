import { compare, multistart, problem, range, solve } from 'karush';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { setHost } from '../../src/api/host.ts';
import { buildModel } from '../../src/model/build-model.ts';
import { ask, shown } from '../views/support.ts';

// Each call of a function below takes half a second on a clock that moves for nothing else.
let [calls, stopAt] = [0, Infinity];
beforeEach(() => {
  [calls, stopAt] = [0, Infinity];
  vi.spyOn(performance, 'now').mockImplementation(() => 500 * calls);
  setHost({ interrupted: () => calls >= stopAt, show: () => undefined });
});
afterEach(() => {
  vi.restoreAllMocks();
  setHost({});
});

const slow = (f) => (point) => {
  const x = Float64Array.from(point.x);
  calls++;
  return f(x);
};
const variables = { x: range(8).map(() => 3) };
const quartic = (x) => x.reduce((total, v, i) => total + (i + 1) * (v - 1) ** 4 + v * v, 0);
const slopes = (x) => ({ x: Array.from(x, (v, i) => 4 * (i + 1) * (v - 1) ** 3 + 2 * v) });
const radius = (x) => x[0] ** 2 + x[1] ** 2;
const minimize = slow(quartic);

const kinds = {
  'an objective': { variables, minimize },
  'an objective with a fixed variable': {
    variables: { ...variables, held: { start: 1, lower: 1, upper: 1 } },
    minimize,
  },
  'a supplied gradient': { variables, minimize, gradient: slow(slopes) },
  residuals: { variables, residuals: slow((x) => [...x.map((v) => v * v - 2), x[0] - x[1], x[2]]) },
  'a constraint': { variables, minimize, subjectTo: { ring: { value: slow(radius), equals: 1 } } },
};

test.each(Object.keys(kinds))('with slow calls in %s, Stop at any moment soon gives a true result', async (kind) => {
  const model = problem(kinds[kind]);
  buildModel(model);
  const callsToBuild = calls;
  const whole = await solve(model);
  const total = calls - callsToBuild;
  const moments = [...range(40).map((k) => k + 1), ...range(60).map((k) => Math.ceil((total * (k + 1)) / 60))];
  for (stopAt of moments) {
    calls = 0;
    const run = await solve(model);
    shown(run);
    // Nine calls of under 3 s fit the kernel's patience. One gradient takes 17.
    expect(calls - Math.max(stopAt, callsToBuild), `calls after call ${stopAt}`).toBeLessThanOrEqual(9);
    expect(['interrupted', 'converged']).toContain(run.stop.reason);
    expect(run.findings.filter(({ severity }) => severity !== 'note')).toEqual([]);
    if (run.status === 'optimal') expect(run.objective).toBeCloseTo(whole.objective, 4);
    if (kind === 'a constraint') {
      if (run.status !== 'infeasible') expect(radius(run.x.x)).toBeCloseTo(1, 3);
    } else {
      expect(['feasible', 'optimal']).toContain(run.status);
      expect(run.objective).toBeCloseTo(Math.min(...run.trace.map(({ objective }) => objective)), 10);
    }
  }
});

test('Stop within the first gradient gives the start, and claims no stationarity', async () => {
  stopAt = 5;
  const run = await solve(problem(kinds['an objective']));
  expect(run).toMatchObject({ status: 'feasible', x: variables, objective: quartic(variables.x) });
  expect([run.stop.reason, run.kkt.stationarity]).toEqual(['interrupted', NaN]);
});

test.each([2, 20])('a limit of %i s is not overrun by a whole gradient', async (maxSeconds) => {
  const run = await solve(problem(kinds['an objective']), { maxSeconds });
  expect(run.stop.reason).toBe('time-limit');
  expect(run.seconds).toBeLessThanOrEqual(maxSeconds + 1.5);
});

test('the inspector still gets the derivatives of a solve that was aborted', async () => {
  const run = await solve(problem(kinds['an objective']), { signal: AbortSignal.abort() });
  const { rows } = ask(run, { kind: 'rows', table: 'variables', filter: '', offset: 0, count: 1 }).result;
  expect(rows[0].stationarity).toBeCloseTo(slopes(variables.x).x[0], 5);
});

test.each([
  ['comparison', (model) => compare(model, ['l-bfgs', 'trust-newton'])],
  ['multistart', (model) => multistart(model)],
])('Stop ends a %s of a slow objective within a few calls', async (_, experiment) => {
  stopAt = 50;
  expect(shown(await experiment(problem(kinds['an objective']))).cutOff).toBe('stopped');
  expect(calls - stopAt).toBeLessThanOrEqual(2);
});
