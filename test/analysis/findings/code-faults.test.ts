import { describe, expect, test } from 'vitest';
import { range, sum } from 'karush';
import { seededRandom } from '../../../src/linalg/random.ts';
import { alarms, diagnosed, lineOf, only, opaque, solved, solvedAsNl, withCode } from './support.ts';

describe('unused-variable', () => {
  const code = 'unused-variable';
  const minimize = ({ x }) => (x[0] - 1) ** 2 + (x[0] * x[1] - 2) ** 2;
  test.each([solved, solvedAsNl, diagnosed])(
    'names the entries that nothing uses, and nothing else (%#)',
    async (run) => {
      const findings = await run({ variables: { x: [0, 0, 0] }, minimize });
      expect(findings.map(({ code, involves }) => [code, involves])).toEqual([[code, ['x[2]']]]);
    },
  );

  test('in a black box, a variable that another switches off, or that acts far away, is used', async () => {
    expect(only(await diagnosed({ variables: { x: [0, 0, 0] }, minimize: opaque(minimize) }), code).involves).toEqual([
      'x[2]',
    ]);
    const hinge = opaque(({ a, b }) => a * a + Math.max(0, b - 50) ** 2);
    expect(withCode(await diagnosed({ variables: { a: 1, b: 1 }, minimize: hinge }), code)).toEqual([]);
  });

  test('a variable in a branch that is not taken is used', async () => {
    const branching = ({ a, b }) => {
      const terms = [a * a];
      if (a > 2) terms.push(b * b);
      return sum(terms);
    };
    expect(withCode(await diagnosed({ variables: { a: 1, b: 1 }, minimize: branching }), code)).toEqual([]);
  });
});

describe('wrong-derivative', () => {
  const code = 'wrong-derivative';
  test("gives supplied against measured with the user's sign", async () => {
    const finding = only(
      await diagnosed({
        variables: { a: 3, b: 2 },
        maximize: ({ a, b }) => -a * a - b * b,
        gradient: ({ a, b }) => ({ a: 2 * a, b: -2 * b }),
      }),
      code,
    );
    expect(finding).toMatchObject({ involves: ['a'], message: expect.stringMatching(/gives 6 but -6 is measured/) });
    expect(finding.advice).toMatch(/sign is reversed/);
  });

  test('a mistake that vanishes at the start is found, also when the solve claims success', async () => {
    const findings = await solved({
      variables: { a: 0, b: 0 },
      minimize: ({ a, b }) => a * a + b * b,
      gradient: ({ a, b }) => ({ a: 2 * a, b }),
    });
    expect(only(findings, code).involves).toEqual(['b']);
  });

  test('names the row and the variable in a jacobian', async () => {
    const jacobian = ({ a, b }) => [
      { a: b, b: a },
      { a: 1, b },
    ];
    const subjectTo = { k: { value: ({ a, b }) => [a * b, a + b * b], upper: 9, jacobian } };
    expect(only(await diagnosed({ variables: { a: 1, b: 2 }, subjectTo }), code).involves).toEqual(['b', 'k[1]']);
  });

  test('finds one wrong entry among thousands in a few hundred calls', async () => {
    let calls = 0;
    const findings = await diagnosed({
      variables: { x: range(3000).map((i) => 1 + i / 3000) },
      minimize: opaque(({ x }) => (calls++, sum(x.map((v) => Math.cosh(v))))),
      gradient: ({ x }) => ({ x: x.map((v, i) => Math.sinh(v) * (i === 1234 ? 1.01 : 1)) }),
    });
    expect(only(findings, code).involves).toEqual(['x[1234]']);
    expect(calls).toBeLessThan(800);
  });

  test.each([
    ['a steep function', 1, (x) => Math.sin(3000 * x), (x) => 3000 * Math.cos(3000 * x)],
    ['a large constant', 1, (x) => 1e13 + x * x, (x) => 2 * x],
    ['hidden cancellation', 1, (x) => 1e11 + x * x - 1e11, (x) => 2 * x],
    ['single precision', 1, (x) => Math.fround(100 + x * x), (x) => 2 * x],
    ['a kink', 0, (x) => Math.abs(x), (x) => Math.sign(x)],
    ['a minimum', 0, (x) => x ** 4, (x) => 4 * x ** 3],
    ['a nearby pole', 1e-7, (x) => 1 / x, (x) => -1 / x ** 2],
    ["the user's own differences", 0, (x) => x * x, (x) => ((x + 1e-7) ** 2 - x * x) / 1e-7],
  ])('a right derivative passes, with %s', async (_, x, f, slope) => {
    const findings = await diagnosed({
      variables: { x },
      minimize: ({ x }) => f(x),
      gradient: ({ x }) => ({ x: slope(x) }),
    });
    expect(withCode(findings, code)).toEqual([]);
  });
});

describe('not-deterministic', () => {
  const code = 'not-deterministic';
  test('random numbers in an objective explain the whole failure', async () => {
    const random = seededRandom(1);
    const findings = await solved(
      { variables: { x: 3 }, minimize: ({ x }) => (x - 1) ** 2 + 1e-3 * random() },
      { maxIterations: 50 },
    );
    expect(alarms(findings)).toEqual([code]);
  });

  test('a constraint that keeps a total is named', async () => {
    let total = 0;
    const subjectTo = { steady: ({ x }) => x <= 5, drifting: { value: ({ x }) => x + (total += 1e-6), lower: 0 } };
    expect(
      only(await diagnosed({ variables: { x: 3 }, minimize: ({ x }) => x * x, subjectTo }), code).involves,
    ).toEqual(['drifting']);
  });

  test('counting calls changes no value', async () => {
    let calls = 0;
    expect(alarms(await solved({ variables: { x: 3 }, minimize: opaque(({ x }) => (calls++, (x - 1) ** 2)) }))).toEqual(
      [],
    );
    expect(calls).toBeGreaterThan(2);
  });
});

describe('nonsmooth', () => {
  const code = 'nonsmooth';
  const limit = { maxIterations: 150 };
  test.each([
    ['abs', ({ a, b, c }) => Math.abs(a - 1) + 0.1 * a + (b - 2) ** 2 + Math.abs(c + 9) + (c - 3) ** 2, ['a']],
    ['max', ({ a, b, c }) => Math.max(a * a, (a - 2) ** 2) + b * b + c * c, ['a']],
    ['branch', ({ a, b, c }) => (a > b ? 2 * (a - b) : b - a) + (b - 1) ** 2 + c * c, ['a', 'b']],
    ['hypot', ({ a, b, c }) => Math.hypot(a - 1, b - 2) + 0.1 * a + c * c, ['a', 'b']],
  ])('names the %s that the solve ends on', async (name, minimize, involves) => {
    const finding = only(await solved({ variables: { a: 3.3, b: 0.4, c: 1 }, minimize }, limit), code);
    expect(finding).toMatchObject({ involves, message: expect.stringContaining(name) });
    expect(lineOf(finding)).toContain(`['${name}'`);
  });

  test('a kink in a constraint names the row too', async () => {
    const subjectTo = { cap: ({ x, y }) => Math.max(x, y) <= 1 };
    const findings = await solved({ variables: { x: 0.2, y: 0.1 }, maximize: ({ x, y }) => x + y, subjectTo }, limit);
    expect(only(findings, code).involves).toEqual(['cap', 'x', 'y']);
  });

  test('is found behind an early return, in a black box and by label', async () => {
    const tariff = ({ use, y }) => {
      const parts = [y * y];
      if (use > 2) parts.push(3 * (use - 2));
      return sum(parts) - use;
    };
    const variables = { use: 0.3, y: 1 };
    expect(lineOf(only(await solved({ variables, minimize: tariff }, limit), code))).toContain('use > 2');
    expect(only(await solved({ variables, minimize: opaque(tariff) }, limit), code).involves).toEqual(['use']);
    const minimize = ({ use, y }) => Math.abs(use - 2) + y * y;
    expect(only(await solvedAsNl({ variables, minimize }, limit), code).involves).toEqual(['use']);
  });

  test.each([
    ['round', ({ n, y }) => (Math.round(n) - 3) ** 2 + y * y],
    ['floor', ({ n, y }) => (Math.floor(n) - 3) ** 2 + 0.01 * (n - 0.4) ** 2 + y * y],
    ['a condition', ({ n, y }) => (n > 1 ? 0 : 5) + y * y],
    ['a black box', opaque(({ n, y }) => (Math.round(n) - 3) ** 2 + y * y)],
  ])('a step that hides a variable is a warning: %s', async (_, minimize) => {
    const findings = await solved({ variables: { n: 0.3, y: 1 }, minimize });
    expect(alarms(findings)).toEqual([code]);
    expect(findings[0].involves).toEqual(['n']);
  });

  const table = [9, 4, 1, 0, 1, 4];
  test.each([
    ['a squared hinge', { x: 0 }, ({ x }) => Math.max(0, x) ** 2 + x * x],
    ['a smooth join', { x: 1 }, ({ x }) => (x > 1 ? 2 * x - 1 : x * x) - 2 * x + (x - 1) ** 2],
    ['a kink at a bound', { x: { start: 0, lower: 0 } }, ({ x }) => Math.abs(x)],
    [
      'interpolation',
      { x: { start: 1.5, lower: 0, upper: 4 } },
      ({ x }) => table[Math.floor(x)] + (x - Math.floor(x)) * (table[Math.floor(x) + 1] - table[Math.floor(x)]),
    ],
  ])('no break, no finding: %s', async (_, variables, minimize) => {
    expect(withCode(await diagnosed({ variables, minimize }), code)).toEqual([]);
  });
});
