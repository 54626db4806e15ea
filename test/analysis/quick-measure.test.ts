import { problem, range } from 'karush';
import { expect, test } from 'vitest';
import { quickMeasure } from '../../src/analysis/quick-measure.ts';
import { buildModel } from '../../src/model/build-model.ts';
import { evaluateAt } from '../../src/model/evaluated.ts';
import { typicalSizes } from '../../src/model/sizes.ts';

test.each([3, 300])('a bound that is out of the way changes no measure of %i variables', (count) => {
  const [free, bounded] = [-Infinity, -1e9].map((lower) => {
    const variables = { x: { start: range(count).map((i) => 5 * Math.cos(i)), lower } };
    const model = buildModel(problem({ variables, minimize: ({ x }) => x.reduce((f, v) => f + (v - 1) ** 4, 0) }));
    const x = model.start.map((value, i) => value / (1 + i));
    const iterate = { x, boundMultipliers: new Float64Array(count) };
    return quickMeasure(model, iterate, evaluateAt(model, x), typicalSizes(model));
  });
  expect(free.gain).toBeGreaterThan(0);
  expect(free).toEqual(bounded);
});
