import { describe, expect, test } from 'vitest';
import { dot, range, sum } from 'karush';
import { alarms, only, solved, withCode } from './support.ts';

const code = 'unbounded-direction';

describe('logistic regression with quasi-separated data', () => {
  const chance = (z) => 1 / (1 + Math.exp(-z));
  const losses = {
    branching: (z, y) => -Math.log(y ? chance(z) : 1 - chance(z)),
    'undefined far out': (z, y) => -y * Math.log(chance(z)) - (1 - y) * Math.log(1 - chance(z)),
    overflowing: (z, y) => Math.log(1 + Math.exp(z)) - y * z,
  };
  const coin = (i) => +(Math.sin(7 * i * i) + Math.sin(i) > 0);
  const designs = [
    ['one group', (i) => [1, +(i < 10), Math.sin(i)], ['b[1]']],
    ['the reference group', (i) => [1, +(i >= 10), Math.sin(i)], ['b[0]', 'b[1]']],
    ['a group beside a large covariate', (i) => [1, +(i < 10), 5e4 + 2e4 * Math.sin(i)], ['b[1]']],
  ];
  describe.each(Object.entries(losses))('%s', (_, loss) => {
    test.each(designs)('has no best fit in %s, unless a ridge gives it one', async (_, row, involves) => {
      const fit = (ridge) =>
        solved({
          variables: { b: [0, 0, 0] },
          minimize: ({ b }) =>
            sum(range(60).map((i) => loss(dot(b, row(i)), i < 10 ? 0 : coin(i)))) + ridge * dot(b, b),
        });
      expect(only(await fit(0), code).involves).toEqual(involves);
      expect(withCode(await fit(1e-9), code)).toEqual([]);
    });
  });
});

test.each([
  ['a quartic hinge', ({ x, y }) => 1 + Math.max(0, 20 - x) ** 4 + y * y],
  ['a hinge of an exponential', ({ x, y }) => Math.max(0, Math.exp(20 - x) - 1) ** 2 + y * y],
  ['a tail that is cut off', ({ x, y }) => Math.exp(-Math.min(x, 15)) + y * y],
  ['a zero minimum at any x', ({ x, y }) => (y - 2) ** 2 / (1 + x * x)],
  ['a zero minimum on a bound', ({ x, y }) => y + y / (1 + x)],
  ['a valley with rounding in it', ({ x, y }) => x * x - 2 * x * y + y * y - 100 * (x - y)],
  ['a huge solution', ({ x, y }) => x / 6e23 - Math.log(x) + y * y],
])('a minimum that is attained raises no alarm: %s', async (_, minimize) => {
  const positive = { start: 1, lower: 0 };
  for (const method of ['auto', 'l-bfgs'])
    expect(alarms(await solved({ variables: { x: positive, y: positive }, minimize }, { method }))).not.toContain(code);
});

test('a local minimum with a way down beyond it gets only a note', async () => {
  const minimize = ({ x }) => (x - 10) ** 2 - Math.max(0, x - 13) ** 4;
  expect(only(await solved({ variables: { x: 1 }, minimize }), code).severity).toBe('note');
});

test.each([({ x }) => 1 / x <= 0, ({ x }) => x ** -0.3 <= 0, ({ x }) => Math.exp(-x) <= 0])(
  'a limit that is only approached is not blamed on noise or units (%#)',
  async (never) => {
    const findings = await solved({ variables: { x: 1 }, minimize: ({ x }) => x * x, subjectTo: { never } });
    expect(alarms(findings)).toEqual(['slow-convergence']);
    expect(findings[0]).toMatchObject({ involves: ['never', 'x'], message: expect.stringMatching(/never reached/) });
  },
);
