import { compare, multistart, problem, solve } from 'karush';
import { expect, test } from 'vitest';
import { solveStates } from '../../src/api/host.ts';
import { createBatch, renderValue } from '../../src/views/index.ts';
import { ComparisonView } from '../../webview/outputs/comparison.tsx';
import { MultistartView, summaryColumns } from '../../webview/outputs/solves.tsx';
import { exhibit, headlineOf, hs71, reread, shown } from './support.ts';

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

test.each([
  ['comparison', 'before its first run', ComparisonView, { total: 2, entries: [] }, 'warning'],
  ['comparison', 'midway', ComparisonView, { total: 2, entries }, undefined],
  ['multistart', 'midway', MultistartView, { total: 2, finished: 1, optima: [{ run, hits: 1 }] }, 'warning'],
])('a %s that was saved %s says that it had not finished', (kind, _, View, content, icon) => {
  const drawn = (live) => headlineOf(View({ [kind]: shown(exhibit({ kind, ...content })), live }));
  const note = `The ${kind} had not finished when the notebook was saved. Run the cell again.`;
  expect(drawn(false)).toMatchObject({ icon, note });
  expect(drawn(true).note).toBe('');
});

test('a comparison or a multistart that was saved at its end has no such notice', async () => {
  const comparison = shown(await compare(hs71, ['interior-point']));
  expect(headlineOf(ComparisonView({ comparison, live: false })).note).toBe('');
  const stopped = shown(await multistart(hs71, { starts: 5, signal: AbortSignal.abort() }));
  expect(headlineOf(MultistartView({ multistart: stopped, live: false })).note).toBe('');
});
