import { describe, expect, test } from 'vitest';
import { problem, range, solve, sum } from 'karush';
import { solveStates } from '../../src/api/host.ts';
import { answerRows } from '../../src/views/queries/rows.ts';

const hidden = (value) => Float64Array.of(value)[0];

describe('the shadow price of a fixed variable', () => {
  const variables = { x: 0, k: { start: 3, lower: 3, upper: 3 } };
  const profit = ({ x, k }) => k * x - x * x;
  const priceOf = async (functions) => (await solve(problem({ variables, ...functions }))).bounds.k[0].multiplier;

  test('is unknown in a black box, in the run and the inspector, and spoils nothing else', async () => {
    const model = problem({ variables, maximize: (point) => hidden(profit(point)) });
    const run = await solve(model);
    expect(run.bounds.k[0].multiplier).toBeNaN();
    expect(Object.values(run.kkt).every(Number.isFinite)).toBe(true);
    const { rows } = answerRows(solveStates.get(run), { table: 'variables', filter: '', offset: 0, count: 2 });
    expect(rows.map(({ multiplier }) => multiplier)).toEqual([0, NaN]);
    const freed = problem({ ...model.definition, variables: { x: 0, k: { start: 3, lower: 0, upper: 3 } } });
    const warm = await solve(freed, { start: run });
    expect(warm.status).toBe('optimal');
    expect(warm.bounds.k[0].multiplier).toBeCloseTo(1.5, 4);
  });

  test('is known unless a differenced function has a part in it', async () => {
    expect(await priceOf({ maximize: profit })).toBeCloseTo(1.5, 6);
    expect(await priceOf({ maximize: profit, gradient: ({ x, k }) => ({ x: k - 2 * x, k: x }) })).toBeCloseTo(1.5, 6);
    const capped = (cap) => ({ maximize: profit, subjectTo: { cap: ({ x, k }) => hidden(x * k) <= cap } });
    expect(await priceOf(capped(100))).toBeCloseTo(1.5, 5);
    expect(await priceOf(capped(1))).toBeNaN();
  });
});

describe('the standard errors of a black box', () => {
  const y = range(20).map((i) => 3 + 0.5 * i + 0.3 * Math.sin(7 * i * i));

  test('are finite for a line through timestamps', async () => {
    const line = (origin) => ({ a, b }) => y.map((value, i) => hidden(a) + b * (origin + 1000 * i) - value); // prettier-ignore
    const [far, near] = await Promise.all(
      [1.7e12, 0].map((origin) => solve(problem({ variables: { a: 0, b: 0 }, residuals: line(origin) }))),
    );
    expect(far.standardErrors.b / near.standardErrors.b).toBeCloseTo(1, 2);
  });

  test('are infinite for parameters that only act together', async () => {
    const residuals = ({ a, b, c }) => y.map((value, i) => hidden(a) * Math.exp(b * i + c) - value);
    const { standardErrors } = await solve(problem({ variables: { a: 1, b: 0.1, c: 0.2 }, residuals }));
    expect(standardErrors).toEqual({ a: Infinity, b: expect.closeTo(0, 1), c: Infinity });
  });
});

test('a Weibull fit is not stopped by an observation at time 0', async () => {
  const survival = (t, scale, shape) => Math.exp(-((t / scale) ** shape));
  const errors = ({ scale, shape }) => range(25).map((t) => survival(t, scale, shape) - survival(t, 10, 0.7));
  for (const fit of [{ residuals: errors }, { minimize: (point) => sum(errors(point).map((error) => error ** 2)) }]) {
    const run = await solve(problem({ variables: { scale: 5, shape: 0.5 }, ...fit }));
    expect(run).toMatchObject({ status: 'optimal', derivatives: 'exact', findings: [] });
    expect(run.x.shape).toBeCloseTo(0.7, 6);
  }
});
