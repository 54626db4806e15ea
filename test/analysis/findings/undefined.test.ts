import { describe, expect, test } from 'vitest';
import { sum } from 'karush';
import { alarms, diagnosed, lineOf, only, opaque, solved, solvedAsNl, withCode } from './support.ts';

describe('undefined-value', () => {
  test.each([
    ['a logarithm', ({ a, b, c }) => Math.log(a - b) + c * c, /log\(-1\)/, ['a', 'b']],
    ['a root', ({ a, b, c }) => b * Math.sqrt(-a) + c * c, /sqrt\(-1\)/, ['a']],
    ['a division by zero', ({ a, b, c }) => (a + b) / c, /3 \/ 0.*division by zero/, ['c']],
    ['an overflow', ({ a, b, c }) => Math.exp(500 * b) / (a + Math.exp(500 * b)) + c, /exp\(1000\).*overflow/, ['b']],
    ['a fractional power', ({ a, b, c }) => (a - 3) ** 0.5 + b + c, /\(-2\) \*\* 0.5/, ['a']],
    ['zero times an infinity', ({ a, b, c }) => a * b + c * Math.log(c), /log\(0\)/, ['c']],
    ['the branch that is taken', ({ a, b, c }) => (c > 1 ? Math.log(-a) : Math.acos(b)), /acos\(2\)/, ['b']],
  ])('names the operation, its argument and the variables: %s', async (_, minimize, text, involves) => {
    const finding = only(await diagnosed({ variables: { a: 1, b: 2, c: 0 }, minimize }), 'undefined-value');
    expect(finding).toMatchObject({ severity: 'error', involves, message: expect.stringMatching(text) });
    expect(lineOf(finding)).toContain(`'${_}'`);
  });

  test('a branch that is not taken is no fault', async () => {
    const minimize = ({ x }) => (x > 0 ? x * Math.log(x) : x * x);
    expect(alarms(await diagnosed({ variables: { x: -1 }, minimize }))).toEqual([]);
  });

  test('a hole in the data is told from a bad point, with the residual that holds it', async () => {
    const heights = [1, 2, NaN, 4];
    const findings = await solved({ variables: { a: 1 }, residuals: ({ a }) => heights.map((y, t) => a * t - y) });
    expect(alarms(findings)).toEqual(['undefined-value']);
    expect(findings[0].message).toMatch(/does not come from the variables.*residuals\[2\]/);
    expect(lineOf(findings[0])).toContain('heights.map');
  });

  const undefinedStart = {
    variables: { flow: -1, other: 1 },
    minimize: ({ flow, other }) => flow + other ** 2,
    subjectTo: { level: ({ flow }) => Math.log(flow) >= 1 },
  };
  test.each([solved, solvedAsNl])('a start that the solve had to move is a warning (%#)', async (run) => {
    const finding = only(await run(undefinedStart), 'undefined-value');
    expect(finding).toMatchObject({ severity: 'warning', involves: ['flow', 'level'] });
  });

  test('undefined trial points count only when they explain a failure', async () => {
    expect(await solved({ variables: { x: 30 }, minimize: ({ x }) => x - Math.log(x) })).toEqual([]);
    const edge = await solved({ variables: { x: 2, y: 1 }, minimize: ({ x, y }) => x + (x - 1) ** 1.5 + y * y });
    expect(only(edge, 'undefined-value')).toMatchObject({ involves: ['x'], message: expect.stringMatching(/trial/) });
  });

  test('in a black box, the variables that can mend it are named', async () => {
    const minimize = opaque(({ a, b }) => Math.log(a) + b * b);
    expect(only(await diagnosed({ variables: { a: -1, b: 1 }, minimize }), 'undefined-value').involves).toEqual(['a']);
  });
});

describe('undefined-derivative', () => {
  const distance = {
    variables: { p: [0, 0], z: 1 },
    minimize: ({ p, z }) => Math.sqrt(sum(p.map((v) => v * v))) + (p[0] - 2) ** 2 + z * z,
  };
  test('a root at zero is found before and after a solve, and by label', async () => {
    const finding = only(await diagnosed(distance), 'undefined-derivative');
    expect(finding).toMatchObject({ severity: 'error', involves: ['p[0]', 'p[1]'] });
    expect(finding.message).toMatch(/sqrt\(0\)/);
    expect(lineOf(finding)).toContain('Math.sqrt');
    for (const run of [solved, solvedAsNl]) {
      expect(only(await run(distance), 'undefined-derivative')).toMatchObject({
        severity: 'warning',
        involves: ['p[0]', 'p[1]'],
      });
    }
  });

  test('an overflow that the value survives is still named', async () => {
    const findings = await diagnosed({ variables: { k: -800 }, minimize: ({ k }) => 1 / (1 + Math.exp(-k)) + k * k });
    expect(only(findings, 'undefined-derivative').message).toMatch(/exp\(800\)/);
  });

  test('a supplied gradient that is NaN is named by its entry', async () => {
    const definition = { variables: { a: 0, b: 1 }, minimize: ({ a, b }) => Math.abs(a) + b * b };
    const findings = await diagnosed({ ...definition, gradient: ({ a, b }) => ({ a: a / Math.abs(a), b: 2 * b }) });
    expect(only(findings, 'undefined-derivative').involves).toEqual(['a']);
  });

  test('a fixed variable needs no derivative', async () => {
    const variables = { fixed: { start: 0, lower: 0, upper: 0 }, x: 1 };
    const findings = await diagnosed({ variables, minimize: ({ fixed, x }) => Math.sqrt(fixed) + x * x });
    expect(withCode(findings, 'undefined-derivative')).toEqual([]);
  });
});

test('a term that a zero in the data makes constant is not blamed for a missing slope', async () => {
  const minimize = ({ a, b }) => (0 / a) ** 0.5 + Math.sqrt(a - 1) + b;
  expect(only(await diagnosed({ variables: { a: 1, b: 0 }, minimize }), 'undefined-derivative').message).toMatch(
    /sqrt/,
  );
});
