import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { dot, problem, range, solve, sum } from 'karush';
import { diagnosed, lineOf, only, opaque, solved, solvedAsNl, withCode } from './support.ts';

const code = 'conflicting-constraints';
const minimize = ({ x, y }) => x * x + y * y;

describe(code, () => {
  const disc = {
    variables: { x: 0.5, y: 0.5 },
    minimize,
    subjectTo: { loose: ({ x }) => x <= 10, disc: ({ x, y }) => x * x + y * y <= 1, demand: ({ x, y }) => x + y >= 3 },
  };
  test.each([solved, solvedAsNl, diagnosed])(
    'names the set and the relaxations, as local evidence (%#)',
    async (run) => {
      const { involves, message } = only(await run(disc), code);
      expect(involves).toEqual(['demand', 'disc']);
      expect(message).toMatch(/only local.*demand from 3 to 1\.4142 .*disc from 1 to 4\.5 /);
    },
  );

  test('a bound is listed by its variable, and linear rows conflict globally', async () => {
    const box = { start: 0, lower: 0, upper: 1 };
    const findings = await solved({
      variables: { x: box, y: box, z: box },
      minimize,
      subjectTo: { need: ({ x, y }) => x + y >= 2.5, other: ({ x, z }) => x + z <= 5 },
    });
    const finding = only(findings, code);
    expect(finding.involves).toEqual(['need', 'x', 'y']);
    expect(finding.message).toMatch(/globally.*need from 2.5 to 2 /);
    expect(lineOf(finding)).toContain('need:');
  });

  test.each([
    [
      'equalities',
      { a: ({ x, y }) => x + y === 1, b: ({ x, y }) => 2 * x + 2 * y === 3, c: ({ x }) => x >= -9 },
      ['a', 'b'],
    ],
    ['a row by itself', { a: ({ x, y }) => x * x + y * y <= -1, b: ({ x }) => x >= 1 }, ['a']],
    ['a narrow gap', { a: ({ x }) => x <= 1, b: ({ x }) => x >= 1.0001, c: ({ y }) => y >= 1 }, ['a', 'b']],
    ['rows of very different sizes', { a: ({ x }) => 1e9 * x <= 1e9, b: ({ x }) => 1e-9 * x >= 2e-9 }, ['a', 'b']],
    [
      'a set with two parts',
      { far: ({ x }) => x * x >= 4, up: ({ x }) => x <= 1, down: ({ x }) => x >= -1 },
      ['down', 'far', 'up'],
    ],
    ['two circles', { a: ({ x, y }) => x * x + y * y === 1, b: ({ x, y }) => (x - 5) ** 2 + y * y === 1 }, ['a', 'b']],
    ['a kink', { a: ({ x, y }) => Math.abs(x) + Math.abs(y) <= 1, b: ({ x }) => x >= 3 }, ['a', 'b']],
    ['a limit that is only approached', { a: ({ x }) => Math.exp(x) <= -1, b: ({ y }) => y >= 1 }, ['a']],
    [
      'black boxes',
      {
        a: { value: opaque(({ x, y }) => x + y), lower: 3 },
        b: { value: opaque(minimize), upper: 1 },
        c: ({ x }) => x <= 9,
      },
      ['a', 'b'],
    ],
  ])('is exact for %s', async (_, subjectTo, involves) => {
    expect(only(await solved({ variables: { x: 0.3, y: 0.2 }, minimize, subjectTo }), code).involves).toEqual(involves);
  });

  test('no row is named only to stand in for a bound', async () => {
    const share = { start: 30, lower: 0 };
    const findings = await solved({
      variables: { corn: share, soy: share, oats: share },
      subjectTo: {
        batch: ({ corn, soy, oats }) => corn + soy + oats === 100,
        protein: ({ corn, soy, oats }) => 0.09 * corn + 0.44 * soy + 0.12 * oats >= 22,
        fibre: ({ corn, soy, oats }) => 0.02 * corn + 0.06 * soy + 0.11 * oats <= 10,
        stock: ({ soy }) => soy <= 25,
      },
    });
    expect(only(findings, code).involves).toEqual(['batch', 'corn', 'protein', 'stock']);
  });

  test('separate conflicts are separate findings', async () => {
    const subjectTo = { low: ({ x, y }) => [x <= 0, y <= 0], high: ({ x, y }) => [x >= 1, y >= 2] };
    const sets = withCode(await solved({ variables: { x: 0, y: 0 }, minimize, subjectTo }), code).map(
      ({ involves }) => involves,
    );
    expect(sets.toSorted()).toEqual([
      ['low[0]', 'high[0]'],
      ['low[1]', 'high[1]'],
    ]);
  });

  test('a chain of thousands of rows is found whole, and proven irreducible', async () => {
    const n = 2000;
    const { involves, message } = only(
      await solved(
        {
          variables: { t: range(n).map(() => 0), spare: range(n).map(() => 0) },
          subjectTo: {
            order: ({ t }) => range(n - 1).map((i) => t[i + 1] - t[i] >= 1),
            span: ({ t }) => t[n - 1] - t[0] <= n / 2,
            slack: ({ t, spare }) => range(n).map((i) => spare[i] - t[i] <= 5),
          },
        },
        { maxIterations: 3 },
      ),
      code,
    );
    expect(involves).toEqual([...range(n - 1).map((i) => `order[${i}]`), 'span'].toSorted());
    expect(message).toMatch(/Without any one/);
    expect(message.length).toBeLessThan(700);
  });

  test('a curved conflict among many like rows is cut down to as few as it takes', async () => {
    const findings = await solved({
      variables: { x: range(60).map(() => 0.1) },
      subjectTo: { ball: ({ x }) => dot(x, x) <= 1, each: ({ x }) => x.map((v) => v >= 0.3) },
    });
    // 11 × 0.3² < 1 < 12 × 0.3²
    expect(only(findings, code).involves).toEqual(['ball', ...range(12).map((i) => `each[${i}]`)].toSorted());
  });

  test('a run that was stopped early, or a bad start, is no conflict', async () => {
    const feasible = {
      variables: { x: -2, s: { start: [1, 1], lower: 0 } },
      minimize: ({ x }) => x,
      subjectTo: { curve: ({ x, s }) => x * x - s[0] === 1, line: ({ x, s }) => x - s[1] === 0.5 },
    };
    for (const findings of [await solved(feasible, { maxIterations: 2 }), await diagnosed(feasible)]) {
      expect(withCode(findings, code)).toEqual([]);
    }
  });

  test('a method that is trapped short of a feasible point is told where one is', async () => {
    const wall = ({ x }) => x ** 3 - 3 * x + 3 <= 0;
    const trapped = { variables: { x: 1.2 }, minimize: ({ x }) => (x - 1) ** 2, subjectTo: { wall } };
    const findings = await solved(trapped, { method: 'interior-point' });
    expect(findings).toMatchObject([
      { code: 'slow-convergence', involves: ['wall'], message: expect.stringMatching(/can be met.*x = -/) },
    ]);
  });

  test('in random linear systems, the set conflicts and none of its parts does', async () => {
    const row = fc.tuple(
      fc.array(fc.integer({ min: -3, max: 3 }), { minLength: 3, maxLength: 3 }),
      fc.integer({ min: -4, max: 1 }),
    );
    let conflicts = 0;
    const check = async (rows) => {
      const subjectTo = Object.fromEntries(
        rows.map(([a, b], i) => [`r${i}`, { value: ({ x }) => dot(a, x), upper: b }]),
      );
      const statusOf = async (names) => {
        const kept = Object.fromEntries(names.map((name) => [name, subjectTo[name]]));
        return solve(
          problem({ variables: { x: [0, 0, 0] }, minimize: ({ x }) => sum(x.map((v) => v * v)), subjectTo: kept }),
        );
      };
      const run = await statusOf(Object.keys(subjectTo));
      const [conflict] = withCode(run.findings, code);
      expect(conflict !== undefined).toBe(run.status === 'infeasible');
      if (!conflict) return;
      conflicts++;
      expect((await statusOf(conflict.involves)).status).toBe('infeasible');
      for (const name of conflict.involves) {
        expect((await statusOf(conflict.involves.filter((other) => other !== name))).status).toBe('optimal');
      }
    };
    await fc.assert(fc.asyncProperty(fc.array(row, { minLength: 6, maxLength: 9 }), check), {
      seed: 5,
      numRuns: 20,
      endOnFailure: true,
    });
    expect(conflicts).toBeGreaterThan(8);
  });
});
