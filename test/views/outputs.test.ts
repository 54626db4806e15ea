import { debug, diagnose, problem, range, solve, sum } from 'karush';
import { Matrix } from 'ml-matrix';
import { expect, test } from 'vitest';
import { solveStates } from '../../src/api/host.ts';
import { createBatch, renderSolve, renderValue } from '../../src/views/index.ts';
import { exhibit, hs71, reread, savedSize, shown, valley } from './support.ts';

const megabyte = 1_000_000;
const run = await solve(hs71);
const state = solveStates.get(run);

/** The HS71 solve with other records, and other fields in its run. */
const altered = (records, fields = {}, model = state.model) => ({
  model,
  records,
  method: state.method,
  tolerance: state.tolerance,
  solution: state.solution,
  finalRows: state.finalRows,
  within: (_milliseconds, work) => work(),
  run: { ...run, ...fields },
});

test('a run leads with its verdict and lists its solution by name', () => {
  expect(renderValue(run)['text/plain']).toMatch(
    /^Locally optimal · objective 17\.014017 · interior-point · \d+ iterations/,
  );
  const { variables, constraints } = shown(run).solution;
  expect(variables.active).toEqual(['lower', '', '', '']);
  expect(constraints).toMatchObject({
    label: ['product', 'sphere'],
    upper: [Infinity, 40],
    active: ['lower', 'equal'],
  });
  expect(constraints.multiplier[0]).toBeCloseTo(0.5522937, 5);
});

test('the saved breakdown adds up to the residuals of each step', () => {
  const { history, trace } = shown(run);
  expect(history.steps.map(({ index }) => index)).toEqual(trace.index);
  for (const { index, variables, constraints } of history.steps) {
    expect(Math.max(...variables.stationarity)).toBeCloseTo(trace.stationarity[index], 9);
    expect(Math.max(...variables.complementarity, ...constraints.complementarity)).toBeCloseTo(
      trace.complementarity[index],
      9,
    );
  }
});

test('shadow prices along the way have the signs of the final ones under maximize', async () => {
  const capped = await solve(
    problem({ variables: { x: 0 }, maximize: ({ x }) => 3 * x, subjectTo: { cap: ({ x }) => x <= 2 } }),
  );
  expect(shown(capped).history.steps.at(-1).constraints.multiplier[0]).toBeCloseTo(3, 5);
});

test('an infeasible point shows no shadow prices', () => {
  const text = (status) => renderSolve(altered(state.records, { status }))['text/plain'];
  expect(text('optimal')).toContain('shadow price');
  expect(text('infeasible')).not.toContain('shadow price');
});

test('a solve that was cut off is not called an error', () => {
  expect(renderSolve({ ...altered(state.records), run: undefined }, 'stopped')['text/plain']).toMatch(/^Stopped/);
});

test('a paused stepper shows where it stands, and its verdict once it has finished', async () => {
  const stepper = await debug(valley);
  const { x } = await stepper.step(3);
  expect(shown(stepper)).toMatchObject({ state: 'paused', solution: { variables: { value: [x.x, x.y] } } });
  await stepper.finish();
  expect(shown(stepper).verdict.status).toBe('optimal');
});

test('a live output evaluates nothing', () => {
  let calls = 0;
  const count = () => calls++;
  const model = { ...state.model, objective: count, gradient: count, constraints: count, jacobian: count };
  expect(reread(renderSolve({ ...altered(state.records, {}, model), run: undefined })).state).toBe('running');
  expect(calls).toBe(0);
});

test('a long trace is thinned to its ends and what stands out', () => {
  const records = range(50_000).map((index) => ({ ...state.records[1], index, vectors: undefined }));
  records[12_345].outcome = 'invalid';
  records[23_456].details = { phase: 'restoration' };
  records[34_567].kkt = { ...run.kkt, stationarity: 1e9 };
  const bundle = renderSolve(altered(records));
  const { trace } = reread(bundle);
  expect(trace.total).toBe(50_000);
  expect(trace.index).toEqual(expect.arrayContaining([0, 12_345, 23_456, 34_567, 49_998, 49_999]));
  expect(savedSize(bundle)).toBeLessThan(megabyte);
});

test('100,000 variables are thinned to those that matter', () => {
  const size = 100_000;
  const rows = range(size).map((k) => ({ ...run.bounds.x[1], label: `x[${k}]` }));
  Object.assign(rows[70_000], { violation: 1 });
  Object.assign(rows[80_000], { active: true, multiplier: 5 });
  const findings = [{ code: 'bad-scaling', severity: 'note', message: '', advice: '', involves: ['x[90000]'] }];
  const [lower, upper] = [1, 5].map((bound) => new Float64Array(size).fill(bound));
  const names = { variableGroups: [{ name: 'x', offset: 0, size }], variableLabel: (k) => rows[k].label };
  const model = { ...state.model, variableCount: size, lower, upper, ...names };
  const finalRows = { ...state.finalRows, variables: (k) => rows[k] };
  const { variables } = reread(renderSolve({ ...altered(state.records, { findings }, model), finalRows })).solution;
  expect(variables.total).toBe(size);
  expect(variables.label.length).toBeLessThanOrEqual(500);
  expect(variables.label).toEqual(expect.arrayContaining(['x[0]', 'x[70000]', 'x[80000]', 'x[90000]']));
});

test('long text anywhere leaves an output under 1 MB', () => {
  const long = '\u0001語'.repeat(3000);
  const details = Object.fromEntries(range(40).map((k) => [k + long, long]));
  const records = range(300).map((index) => ({ ...state.records[1], index, details }));
  const finding = {
    code: 'nonsmooth',
    severity: 'note',
    message: long,
    advice: long,
    involves: range(99).map(() => long),
  };
  const findings = range(200).map(() => finding);
  const bundles = [
    renderSolve(altered(records, { findings, stop: { reason: 'stalled', message: long } })),
    renderValue(findings),
    renderValue(range(300).map(() => details)),
    renderValue(
      exhibit({
        kind: 'comparison',
        total: 3000,
        entries: range(3000).map((k) => ({ problem: k + long, method: long, run })),
      }),
    ),
  ];
  for (const bundle of bundles) {
    expect(reread(bundle).version).toBe(1);
    expect(savedSize(bundle)).toBeLessThan(megabyte);
  }
  expect(savedSize(renderValue(range(100).map(() => long.repeat(10))))).toBeLessThan(megabyte);
});

test('a batch counts every solve and keeps the failures and the latest', () => {
  const batch = createBatch();
  for (let k = 1; k <= 5000; k++) batch.add(altered([], { status: k === 3456 ? 'infeasible' : 'optimal' }));
  const { counts, solves } = reread(batch.render());
  expect(counts).toEqual([
    { status: 'optimal', count: 4999 },
    { status: 'infeasible', count: 1 },
  ]);
  expect(solves.items.map(({ number }) => number)).toEqual(expect.arrayContaining([1, 3456, 5000]));
});

test('a performance profile is the share of problems solved within each ratio, namesakes apart', () => {
  const entry = (method, iterations, status = 'optimal') => ({
    problem: 'p',
    method,
    run: { ...run, iterations, status },
  });
  const entries = [
    entry('a', 10),
    entry('b', 20),
    entry('a', 30),
    entry('b', 10),
    entry('a', 5),
    entry('b', 1, 'infeasible'),
  ];
  entries.push({ problem: 'p', method: 'a', skipped: 'too large' }, entry('b', 0));
  const bundle = renderValue(exhibit({ kind: 'comparison', total: 8, entries }));
  const { profiles, problems } = reread(bundle);
  expect(bundle['text/plain']).toMatch(/attempted\na +3 +3\nb +3 +4\n/);
  expect(problems).toBe(4);
  expect(profiles.find(({ cost }) => cost === 'iterations').methods).toEqual([
    { method: 'a', ratio: [1, 3], share: [0.5, 0.75] },
    { method: 'b', ratio: [1, 2], share: [0.5, 0.75] },
  ]);
});

test('a comparison on one problem has a curve and a path for each method', async () => {
  const entries = [];
  for (const method of ['trust-newton', 'l-bfgs'])
    entries.push({ problem: 'valley', method, run: await solve(valley, { method }) });
  const { curves, surface } = shown(exhibit({ kind: 'comparison', total: 2, entries }));
  expect([surface.x.label, surface.y.label]).toEqual(['x', 'y']);
  curves.forEach(({ iterations, path }, k) => {
    expect(iterations.at(-1)).toBe(entries[k].run.iterations);
    expect([path.x[0], path.x.at(-1)]).toEqual([-1.2, entries[k].run.x.x]);
  });
});

test('a multistart lists each optimum with its hits', () => {
  const { labels, optima } = shown(exhibit({ kind: 'multistart', total: 9, finished: 4, optima: [{ run, hits: 4 }] }));
  expect(labels.items).toEqual(['x[0]', 'x[1]', 'x[2]', 'x[3]']);
  expect(optima.items).toMatchObject([{ hits: 4, x: run.x.x }]);
});

test('a multistart says how many starts found no solution', () => {
  const text = (hits) =>
    renderValue(exhibit({ kind: 'multistart', total: 9, finished: 9, optima: [{ run, hits }] }))['text/plain'].split(
      '\n',
    )[0];
  expect(text(9)).toBe('1 distinct solution from 9 starts');
  expect(text(4)).toBe('1 distinct solution from 9 starts · 5 ended at no solution');
});

test('a plot of a million points keeps its spike', () => {
  const y = new Float64Array(1e6).fill(1 / 3);
  y[654_321] = 9;
  const bundle = renderValue(exhibit({ kind: 'plot', series: [{ y }], options: {} }));
  const [series] = reread(bundle).series.items;
  expect(series.x[series.y.indexOf(9)]).toBe(654_321);
  expect(savedSize(bundle)).toBeLessThan(megabyte);
});

test('a diagnosis with nothing to report says so', async () => {
  const bundle = renderValue(await diagnose(valley));
  expect([bundle['text/plain'], reread(bundle).findings.total]).toEqual(['No findings', 0]);
});

test('records and matrices are tables', () => {
  expect(shown([{ a: NaN, constructor: 'NaN' }, { b: [1] }]).columns.items).toEqual([
    { name: 'a', values: [NaN, null] },
    { name: 'constructor', values: ['NaN', null] },
    { name: 'b', values: [null, '[ 1 ]'] },
  ]);
  expect(
    shown(
      new Matrix([
        [1, 2],
        [3, 4],
      ]),
    ).columns.items[1].values,
  ).toEqual([2, 4]);
});

test('a problem is summarized with its sparsity, binned when large', () => {
  expect(shown(hs71)).toMatchObject({ bounded: 4, equalities: 1, jacobian: { entries: 8, bin: 1 } });
  const chain = problem({ variables: { x: range(600) }, minimize: ({ x }) => sum(599, (i) => (x[i] * x[i + 1]) ** 2) });
  const { hessian } = shown(chain);
  expect(hessian).toMatchObject({ entries: 600 + 2 * 599, bin: 10 });
  expect(hessian.counts.slice(0, 3)).toEqual([28, 1, 0]);
});

test('other values are plain text, even those that throw when read', () => {
  for (const value of [42, [], [{}], [1, { a: 1 }], null, new Map()])
    expect(Object.keys(renderValue(value))).toEqual(['text/plain']);
  const touchy = Object.defineProperty({}, 'a', { enumerable: true, get: () => JSON.parse('{') });
  expect(renderValue([touchy])['text/plain']).toMatch(/cannot be shown/);
});
