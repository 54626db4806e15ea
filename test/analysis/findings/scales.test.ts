// Findings stay true where values are far larger or smaller than the differences that matter.
import { describe, expect, test } from 'vitest';
import { problem, range, solve, sum } from 'karush';
import { collectFindings } from '../../../src/analysis/findings/index.ts';
import { noiseAtPoint } from '../../../src/analysis/noise.ts';
import { unexamined } from '../../../src/analysis/verdict.ts';
import { solveUnseen } from '../../../src/api/driver/helper-solve.ts';
import { buildModel } from '../../../src/model/build-model.ts';
import { evaluateAt } from '../../../src/model/evaluated.ts';
import { diagnosed, only, opaque, solved, withCode } from './support.ts';

const y = range(20).map((i) => 3 + 0.5 * i + 0.3 * Math.sin(7 * i * i));
const line = (origin, gap) => ({ a, b }) => y.map((value, i) => a + b * (origin + gap * i) - value); // prettier-ignore

/** The findings of a run that ended at x with this status, whatever a method and the verdict would make of it. */
function endedAt(definition, status, point, last = point) {
  const model = buildModel(problem(definition));
  const x = model.fromPoint(point, 'point');
  const standard = { tolerance: 1e-8, typical: x.map(() => 1) };
  const verdict = unexamined(status, model, { x }, evaluateAt(model, x), standard);
  const records = [
    { details: {}, kkt: verdict.kkt, outcome: 'rejected', vectors: { x: model.fromPoint(last, 'last') } },
  ];
  const run = { verdict, records, stop: { reason: 'stalled' }, method: 'sqp', start: model.start, tolerance: 1e-8 };
  const solve = (helper) => solveUnseen(helper, Infinity, false, () => false);
  const { findings, skipped } = collectFindings({ model, x, run, solve, deadline: Infinity, interrupted: () => false });
  expect(skipped).toEqual([]);
  return findings;
}

describe('flat-direction', () => {
  const code = 'flat-direction';
  test.each([
    [1.7e9, 30],
    [1.7e12, 1000],
  ])('a line through timestamps near %d is determined', async (origin, gap) => {
    for (const residuals of [line(origin, gap), opaque(line(origin, gap))]) {
      for (const run of [solved, diagnosed])
        expect(withCode(await run({ variables: { a: 0, b: 0 }, residuals }), code)).toEqual([]);
    }
  });

  test('a valley whose floor slopes is not flat', () => {
    const minimize = (point) => sum(line(1.7e9, 1)(point).map((error) => error ** 2));
    const floor = { a: -1, b: (sum(y) / 20 + 1) / (1.7e9 + 9.5) };
    expect(withCode(endedAt({ variables: { a: 0, b: 0 }, minimize }, 'optimal', floor), code)).toEqual([]);
    const residuals = ({ a, k }) => range(25).map((i) => a * Math.exp(4 * k * i) - 100 * Math.exp(0.12 * i));
    const stuck = { a: 3.6767573050060484e-39, k: 1.0000000000034985 };
    expect(withCode(endedAt({ variables: { a: 1, k: 1 }, residuals }, 'optimal', stuck), code)).toEqual([]);
  });

  test.each([0, 1])('a redundant slope is found beside a nearly flat direction (scatter %d)', async (scatter) => {
    const residuals = ({ a, b, c }) => y.map((value, i) => a + (b + c - 2) * (2000 + i) - 3 - scatter * value);
    expect(only(await solved({ variables: { a: 1, b: 1, c: 2 }, residuals }), code).involves).toEqual(['b', 'c']);
  });

  test('a term that has died out is not blamed on the data at large', async () => {
    const residuals = ({ top, middle }) => y.map((_, i) => (top * i) / (1 + Math.exp(middle - 2000 - i)) - 2 * i);
    const { message, advice } = only(await solved({ variables: { top: 1, middle: 1 }, residuals }), code);
    expect(`${message} ${advice}`).toMatch(/^Near this point.*other starts/);
  });
});

describe('nonsmooth', () => {
  const code = 'nonsmooth';
  test.each([(u, v) => Math.hypot(u, v), (u, v) => Math.sqrt(u * u + v * v)])(
    'a root has a kink only where it is 0 (%#)',
    (length) => {
      const at = { p: -1018, q: -1017.5 };
      const chain = (rest) => ({ variables: { p: 0, q: 0 }, minimize: ({ p, q }) => length(rest(p), p - q) });
      expect(withCode(endedAt(chain(() => 0.05), 'feasible', at), code)).toEqual([]); // prettier-ignore
      expect(only(endedAt(chain((p) => 3 * (p + 1017.9)), 'feasible', at), code).message).toMatch(/kink/); // prettier-ignore
    },
  );

  test('a point is not on a kink merely because its coordinates are large', () => {
    const definition = { variables: { t: 1.7e9 }, minimize: ({ t }) => Math.abs(t - 1.7e9 - 60) };
    expect(withCode(endedAt(definition, 'feasible', { t: 1.7e9 + 10 }), code)).toEqual([]);
    expect(only(endedAt(definition, 'feasible', { t: 1.7e9 + 60 }), code).message).toMatch(/^The solve ended/);
  });

  test('a point other than the result is named as such', () => {
    const definition = { variables: { x: 5 }, minimize: ({ x }) => Math.abs(x - 1) };
    expect(only(endedAt(definition, 'feasible', { x: 5 }, { x: 1 }), code).message).toMatch(/not the point returned/);
  });
});

describe('conflicting-constraints', () => {
  const code = 'conflicting-constraints';
  test.each([1e-7, 1e-9, 1e-15])('limits of size %d conflict as any others do', (unit) => {
    const subjectTo = {
      least: ({ x }) => x - 2 * unit >= 0,
      link: ({ x, y }) => y >= x,
      most: ({ y }) => y <= unit,
      apart: ({ x, z }) => x + z <= 3,
    };
    const end = { x: 1.5 * unit, y: 1.5 * unit, z: 2 };
    const finding = only(endedAt({ variables: { x: 1, y: 0, z: 0 }, subjectTo }, 'infeasible', end), code);
    expect(finding.involves).toEqual(['least', 'link', 'most']);
    expect(finding.message).toContain(`most from ${unit} to ${2 * unit} `);
  });

  test('tiny limits that a large move can meet do not', () => {
    const subjectTo = { least: ({ x, y }) => x + 1e-9 * y >= 2e-9, most: ({ x }) => x <= 1e-9 };
    const findings = endedAt({ variables: { x: 0, y: 0 }, subjectTo }, 'infeasible', { x: 1.5e-9, y: 0 });
    expect(withCode(findings, code)).toEqual([]);
  });
});

test.each([
  [
    'in a narrow valley',
    (point) => sum(line(1.7e9, 1)(point).map((error) => error ** 2)),
    [-858213358.353, 0.5048313890378],
    1e-9,
    1e-6,
  ],
  ['of a function that bends within the usual span', ({ a, b }) => 9 + Math.sin(5e4 * a) + b, [0, 1], 0, 1e-13],
  ['of a rounded term', ({ a, b }) => 9 + a * a + Math.round(1e7 * b) / 1e7, [1, 1], 3e-9, 1e-7],
])('noise is measured at the point itself: %s', (_, minimize, at, least, most) => {
  const x = Float64Array.from(at);
  const model = buildModel(problem({ variables: { a: 0, b: 0 }, minimize: opaque(minimize) }));
  const noise = noiseAtPoint(
    model,
    x,
    x.map((value) => Math.max(1, Math.abs(value))),
  );
  expect(noise).toBeGreaterThanOrEqual(least);
  expect(noise).toBeLessThan(most);
});

test.each([
  ['a bowl', ({ x, y }) => 5 + x * x + (y - 1) ** 2 + x * (y - 1)],
  ['a catenary', ({ x, y }) => Math.cosh(x) + Math.exp(y) - 2 * y],
])('a warm start a rounding away from zero does not make %s look flat', async (_, minimize) => {
  const model = problem({ variables: { x: 1, y: 2 }, minimize });
  const earlier = await solve(model);
  earlier.x.x = 4e-16;
  const run = await solve(model, { start: earlier });
  expect([run.status, run.findings]).toEqual(['optimal', []]);
});
