import { describe, expect, test } from 'vitest';
import { diagnose, problem, range, solve, sum } from 'karush';
import { alarms, only, opaque } from './findings/support.ts';

const solved = (definition, options = {}) => solve(problem(definition), options);
const differenced = { derivatives: 'finite-difference' };

describe('a conflict that is slight beside its limits', () => {
  const budget = (least, most) => ({
    variables: { x: { start: [0, 0], lower: 0 } },
    minimize: ({ x }) => x[0],
    subjectTo: { need: ({ x }) => sum(x) >= least, cap: ({ x }) => sum(x) <= most },
  });

  test.each([1, 1e9])('is infeasible between rows of size %d', async (size) => {
    const run = await solved(budget(size * (1 + 1e-7), size));
    expect(run.status).toBe('infeasible');
    expect(only(run.findings, 'conflicting-constraints').involves).toEqual(['cap', 'need']);
  });

  test('is infeasible between a row and bounds', async () => {
    const run = await solved({
      variables: { x: { start: [0, 0], lower: 0, upper: 5e8 } },
      minimize: ({ x }) => x[0] ** 2 + x[1],
      subjectTo: { total: ({ x }) => sum(x) === 1e9 + 100 },
    });
    expect(run.status).toBe('infeasible');
    expect(only(run.findings, 'conflicting-constraints').involves).toEqual(['total', 'x[0]', 'x[1]']);
  });

  test('is told from a slight violation that can be mended', async () => {
    const run = await solved(budget(1, 1), { start: { x: [0, 1 + 3e-7] }, maxIterations: 0 });
    expect(run.status).toBe('optimal');
  });

  test('is told from data that are rounded to eight digits', async () => {
    const subjectTo = {
      parts: ({ a, b }) => a === 3141.5927 && b === 388.32595,
      total: ({ a, b }) => a + b === 3529.9186,
    };
    expect((await solved({ variables: { a: 1, b: 1 }, minimize: ({ a, b }) => a * b, subjectTo })).status).toBe(
      'optimal',
    );
  });
});

describe('a valley that bends', () => {
  const variables = { x: { start: 0, lower: -1, upper: 1 }, y: 0, z: 0 };

  test.each([
    ["in Peano's surface", ({ x, y, z }) => (y - x * x) * (z - 2 * x * x), -0.25],
    ['at fifth order', ({ x, y }) => (y - x * x) ** 2 + x ** 5, -1],
    ['between steep walls', ({ x, y }) => 7 + 100 * (y - x * x) ** 2 - x ** 4, 6],
  ])('is followed down %s', async (_, minimize, least) => {
    const definition = { variables, minimize, subjectTo: { same: ({ y, z }) => y === z } };
    expect((await solved(definition, { maxIterations: 0 })).status).toBe('saddle');
    for (const options of [{}, differenced])
      expect((await solved(definition, options)).objective).toBeCloseTo(least, 5);
  });

  test.each([0, 1])('holds a minimum if its floor is %d · x⁴', async (rise) => {
    const minimize = ({ x, y, z }) => (y - x * x) ** 2 + rise * x ** 4 + z * z;
    expect((await solved({ variables, minimize }, { maxIterations: 0 })).status).toBe('optimal');
  });
});

describe('a fit on a plateau', () => {
  const sigmoid = (p, t) => p[0] / (1 + Math.exp(-p[1] * (t - p[2])));
  const peak = (p, t) => p[0] + p[1] * Math.exp(-(((t - p[2]) / p[3]) ** 2));
  const fit = (curve, truth, first) => ({
    variables: { p: truth.map(() => 1) },
    residuals: ({ p }) => range(25).map((i) => curve(p, first + i) - curve(truth, first + i)),
  });

  test('is led off it', async () => {
    const run = await solved(fit(sigmoid, [100, 0.3, 2012], 2000));
    expect(run.status).toBe('optimal');
    expect(run.x.p[2]).toBeCloseTo(2012, 5);
  });

  test.each([
    ['a black box', fit(sigmoid, [100, 0.3, 2012], 2000), differenced, ['p[1]', 'p[2]']],
    ['a narrow peak', fit(peak, [1, 3, 1512, 4], 1500), {}, ['p[1]', 'p[2]', 'p[3]']],
    ['parameters that ran away', fit(sigmoid, [100, 0.3, 312], 300), {}, ['p[1]', 'p[2]']],
  ])('is not optimal if it stays there: %s', async (_, definition, options, involves) => {
    const run = await solved(definition, options);
    expect(run.status).toBe('feasible');
    expect(only(run.findings, 'flat-direction')).toMatchObject({ severity: 'error', involves });
  });

  test.each([
    ['a cap that is never reached', ({ a, b }) => range(9).map((t) => Math.min(99 * b, a * t) - t - Math.sin(t))],
    ['a squared slope of zero', ({ a, b }) => range(9).map((t) => a + b * b * t + t)],
    ['a constant that fits', ({ a, b }) => range(9).map((t) => a + Math.max(0, t - 99 * b) - 3)],
  ])('is told from %s', async (_, residuals) => {
    const definition = { variables: { a: 1, b: 1 }, residuals };
    const run = await solved(definition);
    expect(run.status).toBe('optimal');
    expect((await solved(definition, { start: run })).status).toBe('optimal');
  });
});

test('a gain that is left in a capped variable does not make a tail unbounded', async () => {
  const minimize = ({ a, s }) => -a + s ** -0.1;
  const run = await solved({ variables: { a: { start: 0, upper: 5 }, s: { start: 1, lower: 1 } }, minimize });
  expect(run.status).toBe('feasible');
});

describe('a line through timestamps is determined', () => {
  const line =
    (spacing) =>
    ({ a, b }) =>
      range(20).map((i) => a + b * (1.7e12 + spacing * i) - 3 - Math.sin(7 * i * i));

  test('after a solve', async () => {
    const run = await solved({ variables: { a: 0, b: 0 }, residuals: line(1) });
    expect(run.status).toBe('optimal');
    expect(alarms(run.findings)).toEqual([]);
  });

  test('where huge residuals swallow a finite difference', async () => {
    const residuals = opaque(({ a, b }) => line(1000)({ a: Float64Array.of(a)[0], b }));
    const findings = await diagnose(problem({ variables: { a: 1, b: 1 }, residuals }));
    expect(alarms(findings)).not.toContain('flat-direction');
  });
});
