import { debug, problem } from 'karush';
import { expect, test } from 'vitest';
import { solveStates } from '../../src/api/host.ts';
import { Canvas } from '../../src/kernel/canvas.ts';
import { Presenter } from '../../src/kernel/presenter.ts';

function present(show) {
  const texts = [];
  const presenter = new Presenter(new Canvas((key, { data }) => (texts[key] = data['text/plain'])));
  show(presenter);
  presenter.settle('paused');
  return texts;
}

test('a thousand shown values fold to the first thirty, a count and the last', () => {
  const texts = present((presenter) => {
    for (let k = 1; k <= 1000; k++) presenter.show(k);
  });
  expect(texts.slice(29)).toEqual(['30', '… 969 outputs left out …', '1000']);
});

test.each([0, 40])('an object is redrawn in place, also as the value of the cell, after %i other outputs', (others) => {
  const texts = present((presenter) => {
    for (let k = 0; k < others; k++) presenter.show(k);
    const progress = { done: 0 };
    for (; progress.done < 5; progress.done++) presenter.show(progress);
    presenter.result(progress, 1);
  });
  expect(texts.filter((text) => text.includes('done'))).toEqual(['{ done: 5 }']);
});

test.each([
  [0.01, 0],
  [20, 1],
])('a solve whose start took %f s has %i outputs before its next step', async (seconds, count) => {
  const state = solveStates.get(await debug(problem({ variables: { x: 1 }, minimize: ({ x }) => x ** 4 })));
  state.records[0].seconds = seconds;
  const keys = [];
  new Presenter(new Canvas((key) => keys.push(key))).stepped(state);
  expect(keys).toHaveLength(count);
});
