import { compare, multistart, problem, solve } from 'karush';
import { describe, expect, onTestFinished, test } from 'vitest';
import { setHost, solveStates } from '../../src/api/host.ts';
import { unfinishedWork } from '../../src/extension/execution/unfinished.ts';
import { createBatch, renderValue } from '../../src/views/index.ts';
import { Progress } from '../../webview/components/controls.tsx';
import { ComparisonView } from '../../webview/outputs/comparison.tsx';
import { MultistartView, summaryColumns } from '../../webview/outputs/solves.tsx';
import { elementsOf, exhibit, headlineOf, hs71, reread, shown } from './support.ts';

const textOf = (value) => renderValue(value)['text/plain'];
const roots = problem({ name: 'roots', variables: { x: 2 }, subjectTo: { unit: ({ x }) => x * x === 1 } });

test.each([
  ['minimum', { minimize: ({ x }) => x ** 3 - 3 * x }],
  ['maximum', { maximize: ({ x }) => 3 * x - x ** 3 }],
])('a multistart leads with an unbounded start, not with a local %s', async (_, goal) => {
  const result = await multistart(problem({ variables: { x: 2 }, ...goal }), { starts: 6 });
  expect(textOf(result)).toMatch(
    /^Unbounded · 1 distinct solution from 6 starts.*\nA start found the problem unbounded/,
  );
  const drawn = headlineOf(MultistartView({ multistart: shown(result), live: true }));
  expect(drawn).toMatchObject({ icon: 'error', title: 'Unbounded', note: expect.stringContaining('unbounded') });
  expect(drawn.facts).toEqual(['1 distinct local solution', '6 starts', expect.stringContaining('no solution')]);
});

test('a multistart of a bounded problem leads with its solutions', async () => {
  const wells = problem({ variables: { x: 2 }, minimize: ({ x }) => (x * x - 1) ** 2 });
  const result = await multistart(wells, { starts: 6 });
  expect(textOf(result)).toMatch(/^2 distinct solutions from 6 starts\n/);
  const drawn = headlineOf(MultistartView({ multistart: shown(result), live: true }));
  expect(drawn).toMatchObject({ icon: 'good', title: '2 distinct local solutions', note: '' });
});

test('a multistart that finds no solution says how its best run ended', async () => {
  const result = await multistart(hs71, { starts: 3, maxIterations: 1 });
  const { title, note } = headlineOf(MultistartView({ multistart: shown(result), live: true }));
  expect(title).toBe('No solution found');
  expect(note).toContain('Reached the limit of 1 iteration');
  expect(textOf(result)).toContain(note);
});

test('a comparison calls no run of a feasibility problem optimal', async () => {
  const result = await compare([roots, hs71], ['interior-point']);
  expect(textOf(result)).toMatch(
    /method +solved +attempted[^]*roots .* Feasible point found.*\nHS71 .* Locally optimal/,
  );
  const comparison = shown(result);
  expect(headlineOf(ComparisonView({ comparison, live: true })).facts).toEqual(['2 of 2 runs solved']);
  const { items } = comparison.solves;
  const cells = (key) => items.map(summaryColumns(items).find((column) => column.key === key).cell);
  expect(cells('verdict')).toEqual(['Feasible point found', 'Locally optimal']);
  expect(cells('objective')).toEqual([undefined, expect.closeTo(17.014, 3)]);
});

test('a batch counts feasible points apart from optima', async () => {
  const batch = createBatch();
  for (const model of [roots, hs71, roots]) batch.add(solveStates.get(await solve(model)));
  expect(batch.render()['text/plain']).toMatch(
    /^3 solves · Feasible point found: 2 · Locally optimal: 1\n.*\nroots .* Feasible point found/,
  );
  expect(reread(batch.render()).counts).toEqual([
    { status: 'optimal', goal: 'feasibility', count: 2 },
    { status: 'optimal', count: 1 },
  ]);
});

test('a multistart of a feasibility problem lists feasible points, none of them the best', async () => {
  const result = await multistart(roots, { starts: 6 });
  expect(textOf(result).match(/Feasible point found|optimal/g)).toEqual(Array(2).fill('Feasible point found'));
  const drawn = headlineOf(MultistartView({ multistart: shown(result), live: true }));
  expect(drawn).toMatchObject({ icon: 'good', title: '2 distinct feasible points', facts: ['6 starts'] });
});

const run = await solve(hs71);
const entries = [{ problem: 'HS71', method: 'interior-point', run }];

const views = { comparison: ComparisonView, multistart: MultistartView };
const drawn = (kind, output, live) => {
  const view = views[kind]({ [kind]: output, live });
  return { ...headlineOf(view), hasProgress: elementsOf(view).some(({ type }) => type === Progress) };
};

describe.each([
  ['comparison', 'before its first run', { total: 2, entries: [] }],
  ['comparison', 'midway', { total: 2, entries }],
  ['multistart', 'midway', { total: 2, finished: 1, optima: [{ run, hits: 1 }] }],
])('a %s %s', (kind, _, content) => {
  const data = renderValue(exhibit({ kind, ...content }));

  test('shows as running while its kernel has it', () => {
    expect(drawn(kind, reread(data), true)).toMatchObject({ icon: 'running', note: '', hasProgress: true });
  });

  test('says that it had not finished, once saved', () => {
    const note = `The ${kind} had not finished when the notebook was saved. Run the cell again.`;
    const expected = { icon: 'warning', title: 'Not finished', note, hasProgress: false };
    expect(drawn(kind, reread(data), false)).toMatchObject(expected);
    expect(data['text/plain']).toMatch(/^Not finished · [01] of 2 solves done/);
  });

  test.each([
    ['stopped', 'warning', 'Stopped'],
    ['failed', 'error', 'Ended by an error'],
  ])('ends as %s with its kernel, and stays so when saved', (cause, icon, title) => {
    const ended = unfinishedWork({ output_type: 'display_data', data, metadata: {} }).cutOff(cause);
    for (const live of [true, false])
      expect(drawn(kind, reread(ended.data), live)).toMatchObject({ icon, title, hasProgress: false });
    expect(unfinishedWork(ended)).toBeUndefined();
  });
});

test.each([
  ['comparison', (options) => compare(hs71, ['interior-point'], options)],
  ['multistart', (options) => multistart(hs71, { starts: 2, ...options })],
])('a %s has a notice only if it did not run to its end', async (kind, experiment) => {
  const data = renderValue(await experiment());
  expect(drawn(kind, reread(data), false).note).toBe('');
  expect(unfinishedWork({ output_type: 'display_data', data, metadata: {} })).toBeUndefined();
  const stopped = await experiment({ signal: AbortSignal.abort() });
  expect(drawn(kind, shown(stopped), true)).toMatchObject({ title: 'Stopped', hasProgress: false });
  expect(textOf(stopped)).toMatch(/^Stopped/);
  expect(textOf(stopped)).not.toContain('no solution');
});

test('a multistart whose code throws does not stay on show as running', async () => {
  let [latest, begun] = [undefined, 0];
  setHost({ show: (value) => (latest = shown(value)) });
  onTestFinished(() => setHost({}));
  const onIteration = ({ index }) => {
    if (index === 0 && ++begun === 3) throw new Error('from the third start');
  };
  await expect(multistart(hs71, { starts: 5, onIteration })).rejects.toThrow('from the third start');
  expect(drawn('multistart', latest, true)).toMatchObject({
    title: 'Ended by an error',
    facts: expect.arrayContaining(['2 of 5 starts']),
  });
});
