import { describe, expect, test } from 'vitest';
import { range, sum } from 'karush';
import { alarms, diagnosed, only, solved, solvedAsNl, withCode } from './support.ts';

describe('bad-scaling', () => {
  const code = 'bad-scaling';
  const bowl = ({ a, b, c }) => (a - 2) ** 2 + (b - 2) ** 2 + (c - 2) ** 2;
  test.each([
    [
      'starts',
      { variables: { a: 1e-9, b: 1e9, c: 1 }, minimize: ({ a, b, c }) => bowl({ a: a * 1e9, b: b / 1e9, c }) },
      ['a', 'b'],
      /1e-9.*1e9|1e9.*1e-9/,
    ],
    [
      'curvature',
      { variables: { a: 0, b: 0, c: 0 }, minimize: ({ a, b, c }) => bowl({ a, b: b / 1e8, c }) },
      ['b'],
      /1e8/,
    ],
    [
      'a huge row',
      {
        variables: { a: 1, b: 1, c: 1 },
        minimize: bowl,
        subjectTo: { big: ({ a, b }) => 1e10 * (a + b) <= 1e10, fine: ({ c }) => c <= 1 },
      },
      ['big'],
      /1e10/,
    ],
    [
      'a tiny row',
      { variables: { a: 1, b: 1, c: 1 }, minimize: bowl, subjectTo: { small: ({ a, b }) => 1e-9 * (a + b) <= 1e-9 } },
      ['small'],
      /1e-9/,
    ],
  ])('names what is out of scale and the factor, from %s', async (_, definition, involves, factor) => {
    expect(only(await diagnosed(definition), code)).toMatchObject({
      severity: 'warning',
      involves,
      message: expect.stringMatching(factor),
    });
    for (const run of [solved, solvedAsNl])
      expect(only(await run(definition), code)).toMatchObject({ severity: 'note', involves });
  });

  test('a slope or a value that is small by accident is not bad scaling', async () => {
    const definition = { variables: { a: 1e-9, b: 1, c: 0 }, minimize: bowl, subjectTo: { k: ({ c }) => c ** 3 <= 1 } };
    expect(await diagnosed(definition)).toEqual([]);
    expect(withCode(await solved({ variables: { a: 1, b: 1 }, minimize: ({ a, b }) => a ** 6 + b * b }), code)).toEqual(
      [],
    );
  });
});

describe('slow-convergence', () => {
  const code = 'slow-convergence';
  const valley = {
    variables: { x: range(40).map(() => 1) },
    minimize: ({ x }) => sum(x.map((v, i) => 10 ** (i / 6.5) * v * v)),
  };
  test.each([solved, solvedAsNl])('gives the rate and blames conditioning (%#)', async (run) => {
    const finding = only(await run(valley, { method: 'l-bfgs', maxIterations: 80 }), code);
    expect(finding.severity).toBe('warning');
    expect(finding.message).toMatch(/factor of 0\.9\d+ per iteration.*condition number of about 1000000/);
  });

  test('blames noise where the values waver', async () => {
    const minimize = ({ a, b }) => 1e12 + 100 * (b - a * a) ** 2 + (1 - a) ** 2 - 1e12;
    expect(only(await solved({ variables: { a: -1.2, b: 1 }, minimize }, { method: 'l-bfgs' }), code).message).toMatch(
      /noise/,
    );
  });

  test('a run that is cut short while on course gets no warning', async () => {
    const rosenbrock = { variables: { a: -1.2, b: 1 }, minimize: ({ a, b }) => 100 * (b - a * a) ** 2 + (1 - a) ** 2 };
    expect(alarms(await solved(rosenbrock, { maxIterations: 3 }))).toEqual([]);
  });

  test('is silent when another finding explains the failure', async () => {
    const findings = await solved(
      { variables: { a: 3.3 }, minimize: ({ a }) => Math.abs(a - 1) + 0.1 * a },
      { maxIterations: 60 },
    );
    expect(findings.map(({ code }) => code)).toEqual(['nonsmooth']);
  });
});
