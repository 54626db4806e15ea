import { debug, problem, range, solve, sum } from 'karush';
import { expect, test, vi } from 'vitest';
import { solveStates } from '../../src/api/host.ts';
import { answerQuery } from '../../src/views/index.ts';
import { ask, banana, hs71, shown, valley } from './support.ts';

const landscapeAt = (iteration, more = {}) => ({ kind: 'landscape', iteration, axes: ['', ''], zoom: 'path', ...more });
const last = (run) => run.trace.length - 1;
const spectrumOf = (run) => ask(run, { kind: 'spectrum', iteration: last(run) }).result;

// The queries' time budgets run on this clock, which only a test moves.
let now = 0;
vi.spyOn(performance, 'now').mockImplementation(() => now);

const newton = await solve(valley, { method: 'trust-newton' });
const rejected = newton.trace.find(({ outcome }) => outcome === 'rejected').index;

test('a solve that the kernel does not hold is gone', () => {
  expect(answerQuery('from an earlier kernel', { kind: 'run' })).toEqual({ gone: true });
});

test('the landscape is the objective on its grid, with the rejected trial on the edge of its region', () => {
  const { surface, step, region, rejected: trials } = ask(newton, landscapeAt(rejected)).result;
  const { x, y, objective } = surface;
  expect(objective[3 * x.ticks.length + 1]).toBeCloseTo(banana(x.ticks[1], y.ticks[3]), 9);
  expect(step.at).toEqual(step.from);
  expect(Math.hypot(...region.map((halfAxis, k) => (step.trial[k] - step.from[k]) / halfAxis))).toBeCloseTo(1, 0);
  expect(trials.index).toContain(rejected);
});

test('a slice holds the other variables at the selected step, and marks the constraints', async () => {
  const run = await solve(hs71);
  const { surface } = ask(run, landscapeAt(2, { axes: ['x[2]', 'x[1]'] })).result;
  const [a, , , d] = run.trace[2].x.x;
  const [c, b] = [surface.x.ticks[0], surface.y.ticks[0]];
  expect(surface.held).toBe(2);
  expect(surface.objective[0]).toBeCloseTo(a * d * (a + b + c) + c, 9);
  expect(surface.violation[0]).toBeCloseTo(25 - a * b * c * d, 3);
  expect(surface.equalities[0].values[0]).toBeCloseTo(a * a + b * b + c * c + d * d - 40, 9);
  expect(ask(run, landscapeAt(2, { axes: ['y', ''] })).refused).toBe('There is no variable y.');
});

test('one free variable gives a curve', async () => {
  const variables = { fixed: { start: 1, lower: 1, upper: 1 }, x: 5 };
  const run = await solve(problem({ variables, maximize: ({ x, fixed }) => -((x - fixed) ** 2) }));
  const { surface } = ask(run, landscapeAt(0)).result;
  expect([surface.x.label, surface.y]).toEqual(['x', undefined]);
  expect(surface.objective[0]).toBeCloseTo(-((surface.x.ticks[0] - 1) ** 2), 9);
});

test('no view evaluates outside the bounds, and code that throws leaves a blank', async () => {
  const seen = [];
  let touchy = false;
  const minimize = ({ x, y }) => {
    seen.push(x, y);
    if (touchy && x > 0.8 && y < 0.3) throw new Error('not here');
    return (x - 2) ** 2 + (y - x) ** 2;
  };
  const bounded = { start: 0.2, lower: 0.1, upper: 1 };
  const run = await solve(problem({ variables: { x: bounded, y: bounded }, minimize }), {
    derivatives: 'finite-difference',
  });
  seen.length = 0;
  for (const iteration of [1, last(run)]) {
    for (const kind of ['step', 'spectrum']) ask(run, { kind, iteration });
    ask(run, landscapeAt(iteration, { zoom: 'step' }));
  }
  touchy = true;
  const { objective } = ask(run, landscapeAt(0)).result.surface;
  expect(objective.some(Number.isNaN) && objective.some(Number.isFinite)).toBe(true);
  expect(seen.filter((value) => !(value >= 0.1 && value <= 1))).toEqual([]);
});

test('a slow function gets a coarse landscape within its time, and a very slow one gets none', async () => {
  let cost = 0;
  const minimize = ({ x, y }) => ((now += cost), banana(x, y));
  const run = await solve(problem({ variables: { x: 0, y: 0 }, minimize }), { derivatives: 'finite-difference' });
  const query = [shown(run).solve, landscapeAt(0)];
  const began = now;
  cost = 5;
  expect(answerQuery(...query).result.surface.x.ticks).toHaveLength(9);
  expect(now - began).toBeLessThan(500);
  cost = 500;
  expect(answerQuery(...query).refused).toMatch(/take too long/);
});

test('a black box whose captured values have changed is not drawn as if it were the one solved', async () => {
  let centre = 1;
  const run = await solve(problem({ variables: { x: 0 }, minimize: ({ x }) => (x - centre) ** 2 }), {
    derivatives: 'finite-difference',
  });
  expect(ask(run, landscapeAt(0)).result).toBeDefined();
  centre = 2;
  expect(ask(run, landscapeAt(0)).refused).toMatch(/no longer gives/);
});

test('along a rejected step, the function and the model give the ratio that the method saw', () => {
  const { fraction, objective, model, tangent, taken } = ask(newton, { kind: 'step', iteration: rejected }).result;
  const end = fraction.indexOf(1);
  expect([tangent, taken]).toEqual([false, 0]);
  expect((objective[end] - objective[0]) / (model[end] - model[0])).toBeCloseTo(
    newton.trace[rejected].details.ratio,
    6,
  );
});

test('the spectrum is that of the Hessian on the active limits, dependent rows and repeated values included', async () => {
  const weights = [-5, 1, 3, 4, 4, 7];
  const run = await solve(
    problem({
      variables: { held: { start: 0.5, lower: 0, upper: 1 }, x: [1, 2, 3, 4, 5] },
      minimize: ({ held, x }) => weights[0] * held ** 2 + sum(5, (i) => weights[i + 1] * x[i] ** 2),
      subjectTo: {
        tied: ({ x }) => x[0] - x[1] === 0,
        again: ({ x }) => 2 * x[0] - 2 * x[1] === 0,
        loose: ({ x }) => x[4] <= 10,
      },
    }),
  );
  const { eigenvalues, complete, active } = spectrumOf(run);
  expect([complete, active]).toEqual([true, 3]);
  expect(eigenvalues.map((value) => Number(value.toFixed(6)))).toEqual([4, 8, 8, 14]);
});

const size = 20_000;
const large = await solve(
  problem({
    variables: { x: { start: range(size).map(() => 1), lower: -1 } },
    minimize: ({ x }) => sum(size, (i) => (1 + i / size) * (x[i] - (i === 12_345 ? -9 : i / size)) ** 2),
  }),
  { method: 'l-bfgs' },
);

test('a large spectrum is estimated from inside, and says so', () => {
  const { eigenvalues, complete } = spectrumOf(large);
  expect(complete).toBe(false);
  expect(eigenvalues[0]).toBeGreaterThanOrEqual(2);
  expect(eigenvalues.at(-1)).toBeLessThanOrEqual(4);
  expect(eigenvalues.at(-1)).toBeGreaterThan(eigenvalues[0]);
});

test('the kernel sorts, filters and pages every row', () => {
  const rows = (more) =>
    ask(large, { kind: 'rows', table: 'variables', filter: '', offset: 0, count: 2, ...more }).result;
  const labels = (more) => rows(more).rows.map(({ label }) => label);
  expect(labels({ offset: size - 1 })).toEqual([`x[${size - 1}]`]);
  expect(labels({ sort: { column: 'value', descending: false } })).toEqual(['x[12345]', 'x[0]']);
  expect(labels({ filter: 'LOWER' })).toEqual(['x[12345]']);
  expect(rows({ filter: 'x[1999', iteration: 0 })).toMatchObject({ matching: 11, rows: [{ value: 1 }, { value: 1 }] });
});

test('the history of a large problem holds the entries whose activity changes', () => {
  const { variables, steps } = ask(large, { kind: 'history', filter: '' }).result;
  const k = variables.label.indexOf('x[12345]');
  expect([steps[0].variables.active[k], steps.at(-1).variables.active[k]]).toEqual(['', 'lower']);
});

test('a step whose point was dropped offers the nearest one kept', async () => {
  const run = await solve(valley);
  for (const k of [3, 4]) solveStates.get(run).records[k].vectors = undefined;
  expect(ask(run, landscapeAt(4))).toMatchObject({ refused: expect.stringMatching(/dropped/), instead: 5 });
});

test('inspecting a paused solve does not change its iterates', async () => {
  const stepper = await debug(hs71);
  const known = { steps: 1, state: 'paused' };
  expect(ask(stepper, { kind: 'run', known })).toEqual({ result: null });
  const { index } = await stepper.step(2);
  expect(ask(stepper, { kind: 'run', known }).result.trace.total).toBe(3);
  for (const kind of ['landscape', 'step', 'spectrum', 'structure'])
    expect(ask(stepper, { ...landscapeAt(index), kind }).result).toBeDefined();
  expect((await stepper.finish()).trace).toEqual((await solve(hs71)).trace);
});
