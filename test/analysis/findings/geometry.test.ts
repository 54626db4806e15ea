import { describe, expect, test } from 'vitest';
import { range, sum } from 'karush';
import { alarms, diagnosed, only, opaque, solved, solvedAsNl, withCode } from './support.ts';

describe('dependent-constraints', () => {
  const code = 'dependent-constraints';
  const balances = {
    variables: { a: 0, b: 0, c: 0, d: 0 },
    minimize: ({ a, b, c, d }) => a * a + b * b + c * c + d * d,
    subjectTo: {
      first: ({ a, b }) => a + b === 1,
      second: ({ b, c }) => 1e6 * (b + c) === 2e6,
      total: ({ a, b, c }) => a + 2 * b + c === 3,
      apart: ({ a, d }) => a + d === 4,
    },
  };
  test.each([solved, solvedAsNl, diagnosed])('names the rows that depend on one another (%#)', async (run) => {
    const finding = only(await run(balances), code);
    expect(finding).toMatchObject({ severity: 'warning', involves: ['first', 'second', 'total'] });
    expect(finding.message).toMatch(/not unique/);
  });

  test.each([
    ['a squared equality', { square: ({ x }) => x * x === 0, other: ({ y }) => y >= 1 }, ['square']],
    [
      'discs that touch',
      { a: ({ x, y }) => x * x + (y - 1) ** 2 <= 1, b: ({ x, y }) => x * x + (y + 1) ** 2 <= 1 },
      ['a', 'b'],
    ],
    ['a cusp', { cusp: ({ x, y }) => y <= x ** 3, floor: ({ y }) => y >= 0 }, ['cusp', 'floor']],
  ])('says that no shadow prices exist for %s', async (_, subjectTo, involves) => {
    const finding = only(
      await solved({ variables: { x: 1, y: 0.5 }, minimize: ({ x, y }) => x + y * y, subjectTo }),
      code,
    );
    expect(finding).toMatchObject({ severity: 'warning', involves, message: expect.stringMatching(/do not exist/) });
  });

  test('opposed inequalities are not called redundant', async () => {
    const subjectTo = { least: ({ x, y }) => x + y >= 2, most: ({ x, y }) => x + y <= 2 };
    const findings = await solved({ variables: { x: 0, y: 0 }, minimize: ({ x, y }) => x * x + y * y, subjectTo });
    expect(only(findings, code).message).toMatch(/act as equalities/);
  });

  test('a row that repeats an active bound is a note', async () => {
    const findings = await solved({
      variables: { x: { start: 2, lower: 1 }, y: 1 },
      minimize: ({ x, y }) => x + y * y,
      subjectTo: { again: ({ x }) => x >= 1 },
    });
    expect(only(findings, code)).toMatchObject({ severity: 'note', involves: ['again', 'x'] });
  });

  test('a large ring is dependent, and an ill-conditioned chain or a small circle is not', async () => {
    const n = 3000;
    const base = { variables: { u: range(n).map(() => 0) }, minimize: ({ u }) => sum(u.map((v) => (v - 1) ** 2)) };
    const ring = await solved({ ...base, subjectTo: { ring: ({ u }) => u.map((v, i) => v === u[(i + 1) % n]) } });
    expect(only(ring, code).involves).toHaveLength(n);
    const heat = ({ u }) => u.map((v, i) => 2 * v - (u[i - 1] ?? 0) - (u[i + 1] ?? 0) === 1 / n ** 2);
    expect(await solved({ ...base, subjectTo: { heat } })).toEqual([]);
    const circle = {
      variables: { x: 1, y: 1 },
      minimize: ({ x, y }) => x + y,
      subjectTo: { c: ({ x, y }) => x * x + y * y === 1e-6 },
    };
    expect(withCode(await solved(circle), code)).toEqual([]);
  });
});

describe('negative-curvature', () => {
  const code = 'negative-curvature';
  test.each([1, 1e-4, 1e4])('names the way down in any units (%d)', async (unit) => {
    const saddle = {
      variables: { a: 0, b: 0, c: 0 },
      minimize: ({ a, b, c }) => a * a + (b * unit) ** 2 + c * c - 3 * b * unit * c,
    };
    expect(only(await diagnosed(saddle), code).involves).toEqual(['b', 'c']);
    expect(withCode(await diagnosed(saddle, { a: 1, b: 0, c: 0 }), code)).toEqual([]);
  });

  test.each([solved, solvedAsNl])('follows the constraints and the sign of maximize (%#)', async (run) => {
    const bottom = {
      variables: { x: 0, y: -1, z: 0 },
      maximize: ({ y, z }) => y - z * z,
      subjectTo: { circle: ({ x, y }) => x * x + y * y === 1 },
    };
    const finding = only(await run(bottom, { maxIterations: 0 }), code);
    expect(finding).toMatchObject({ involves: ['x'], message: expect.stringMatching(/no maximum.*raises.* is 1\./) });
  });
});

describe('flat-direction', () => {
  const code = 'flat-direction';
  const times = [1, 2, 3, 4, 5];
  const fit =
    (unit) =>
    ({ gain, scale, offset }) =>
      times.map((t) => gain * unit * scale * t + offset - 6 * t - Math.sin(t));
  test.each([1, 1e-6, 1e6])('names the parameters that a fit cannot separate, in any units (%d)', async (unit) => {
    const definition = { variables: { gain: 1 / unit, scale: 2, offset: 0 }, residuals: fit(unit) };
    for (const run of [solved, solvedAsNl, diagnosed])
      expect(only(await run(definition), code).involves).toEqual(['gain', 'scale']);
  });

  test('is found in a black box', async () => {
    const findings = await solved({ variables: { gain: 1, scale: 2, offset: 0 }, residuals: opaque(fit(1)) });
    expect(only(findings, code)).toMatchObject({ severity: 'warning', involves: ['gain', 'scale'] });
  });

  test.each([
    [
      'two valleys at once',
      ({ a, b, c, d, e }) => (a + b - 1) ** 2 + (c * d - 2) ** 2 + e * e,
      {},
      ['a', 'b', 'c', 'd'],
    ],
    ['a ring', ({ a, b, c, d, e }) => (a * a + b * b - 1) ** 2 + c * c + d * d + e * e, {}, ['a', 'b']],
    [
      'a tie along a constraint',
      ({ a, b, c, d, e }) => a + b + c * c + d * d + e * e,
      { k: ({ a, b }) => [a + b >= 1, a >= 0, b >= 0] },
      ['a', 'b'],
    ],
  ])('covers %s', async (_, minimize, subjectTo, involves) => {
    const findings = await solved({ variables: { a: 1, b: 2, c: 1, d: 3, e: 1 }, minimize, subjectTo });
    expect(only(findings, code).involves).toEqual(involves);
  });

  test.each([
    ['a quartic', ({ a, b }) => (a - b) ** 2 + (a + b - 1) ** 4],
    ['a narrow valley', ({ a, b }) => 1e9 * (a - b) ** 2 + (b - 5) ** 2],
    ['a large constant', ({ a, b }) => 1e9 + a * a + b * b],
    ['a very steep neighbour', ({ a, b }) => Math.sqrt(a) + b * b],
  ])('a single minimum is not flat: %s', async (_, minimize) => {
    expect(withCode(await solved({ variables: { a: 1, b: 2 }, minimize }), code)).toEqual([]);
  });

  test('a start on a plateau is a warning', async () => {
    expect(alarms(await diagnosed({ variables: { x: 50 }, maximize: ({ x }) => Math.exp(-x * x) }))).toEqual([code]);
  });
});

describe('unbounded-direction', () => {
  const code = 'unbounded-direction';
  test.each([
    ['a slope', { minimize: ({ a, b, c }) => (a - 1) ** 2 - b + c * c }, ['b']],
    ['a maximum', { maximize: ({ a, b, c }) => a + 1e-3 * b - c * c }, ['a', 'b']],
    [
      'a ray in a constraint',
      { minimize: ({ a, c }) => c * c - a, subjectTo: { k: ({ a, b }) => a === 2 * b } },
      ['a', 'b'],
    ],
    ['a parabola', { minimize: ({ a, c }) => c * c - a, subjectTo: { k: ({ a, b }) => b === a * a } }, ['a', 'b']],
    ['a bystander', { minimize: ({ a, c }) => c * c - a, subjectTo: { k: ({ b }) => b >= 0 } }, ['a']],
    ['an exponential', { minimize: ({ a, b, c }) => a * a + b * b - Math.exp(c) }, ['c']],
    ['a logarithm', { maximize: ({ a, b, c }) => Math.log(a) - b * b - c * c }, ['a']],
    ['a tail', { minimize: ({ a, b, c }) => Math.exp(-a) + b * b + c * c }, ['a']],
    ['a slow tail', { minimize: ({ a, b, c }) => 1 + 1 / (1 + a * a) + (b - 1) ** 2 + c * c }, ['a']],
  ])('names what runs away along %s', async (_, functions, involves) => {
    for (const run of [solved, solvedAsNl]) {
      expect(only(await run({ variables: { a: 1, b: 1, c: 1 }, ...functions }), code).involves).toEqual(involves);
    }
  });

  test.each([
    ['a quotient', ({ a, b }) => b * b - 1 / a],
    ['a logarithm', ({ a, b }) => b * b + Math.log(a)],
  ])('a pole at a bound counts: %s', async (_, minimize) => {
    const findings = await solved({ variables: { a: { start: 1, lower: 0 }, b: 1 }, minimize });
    expect(findings.map(({ code, involves }) => [code, involves])).toEqual([[code, ['a']]]);
  });

  test('separable data have no best fit, but a hinge has a minimum', async () => {
    const loss = ({ w, b }) => sum([-1, -1, 1, 1].map((label, x) => Math.log(1 + Math.exp(-label * (w * x + b)))));
    expect(only(await solved({ variables: { w: 0, b: 0 }, minimize: loss }), code).involves).toEqual(['b', 'w']);
    expect(
      withCode(await solved({ variables: { x: 1 }, minimize: ({ x }) => Math.max(0, 20 - x) ** 2 }), code),
    ).toEqual([]);
  });

  test('diagnose sees an open axis, unless a constraint closes it', async () => {
    const open = { variables: { a: 1, b: 1 }, maximize: ({ a, b }) => b - a * a };
    expect(only(await diagnosed(open), code).involves).toEqual(['b']);
    expect(await diagnosed({ ...open, subjectTo: { cap: ({ b }) => b <= 1e5 } })).toEqual([]);
  });
});
