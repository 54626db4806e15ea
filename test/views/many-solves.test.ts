import { multistart, problem } from 'karush';
import { expect, test } from 'vitest';
import { renderValue } from '../../src/views/index.ts';
import { MultistartView } from '../../webview/outputs/solves.tsx';
import { headlineOf, shown } from './support.ts';

const textOf = (value) => renderValue(value)['text/plain'];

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
