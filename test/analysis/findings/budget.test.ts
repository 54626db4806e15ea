import { describe, expect, test } from 'vitest';
import { problem, solve } from 'karush';
import { collectFindings } from '../../../src/analysis/findings/index.ts';
import { solveUnseen } from '../../../src/api/driver/helper-solve.ts';
import { solveStates } from '../../../src/api/host.ts';
import { buildModel } from '../../../src/model/build-model.ts';
import { TraceLost } from '../../../src/model/model.ts';
import { diagnosed, only, opaque, solved } from './support.ts';

const conflicting = {
  variables: { x: 0.5, y: 0.5, spare: 0 },
  minimize: ({ x, y }) => x + y,
  subjectTo: { disc: ({ x, y }) => x * x + y * y <= 1, demand: ({ x, y }) => x + y >= 3 },
};

function evidenceFor(definition, changes = {}) {
  const model = buildModel(problem(definition));
  const solve = (helper) => solveUnseen(helper, Infinity, false, () => false);
  return { model, x: model.start, solve, deadline: Infinity, interrupted: () => false, ...changes };
}

describe('the checks as a whole', () => {
  test('findings come worst first', async () => {
    const findings = await solved(conflicting);
    expect(findings.map(({ code }) => code)).toEqual(['conflicting-constraints', 'unused-variable']);
  });

  test.each([{ deadline: -1 }, { interrupted: () => true }])('what there was no time for is named (%#)', (changes) => {
    const { findings, skipped } = collectFindings(evidenceFor(conflicting, changes));
    expect(skipped).toContain('conflicting-constraints');
    expect(findings.at(-1)).toMatchObject({
      severity: 'note',
      message: expect.stringContaining('conflicting-constraints'),
    });
  });

  test('a conflict that time cut short is kept, and is not called irreducible', () => {
    const evidence = evidenceFor({ ...conflicting, subjectTo: { a: ({ x }) => x * x <= 1, b: ({ x }) => x >= 3 } });
    const solveOnce = evidence.solve;
    let count = 0;
    collectFindings({ ...evidence, solve: (helper) => (count++, solveOnce(helper)) });
    const messages = new Set();
    for (let allowed = 1; allowed <= count; allowed++) {
      let left = allowed;
      const { findings } = collectFindings({
        ...evidence,
        solve: (helper) => (left--, solveOnce(helper)),
        interrupted: () => left <= 0,
      });
      for (const { code, message } of findings) if (code === 'conflicting-constraints') messages.add(message);
    }
    expect(
      [...messages].filter((message) => /not proven irreducible, because time ran out/.test(message)),
    ).toHaveLength(1);
  });

  test('helper solves that fail show no conflict', () => {
    const evidence = evidenceFor(conflicting);
    const failing = (helper) => ({ ...evidence.solve(helper), status: 'feasible', x: helper.start });
    const { findings } = collectFindings({ ...evidence, solve: failing });
    expect(findings.map(({ code }) => code)).not.toContain('conflicting-constraints');
  });

  test('an exception at a probe loses nothing, but a lost trace goes through', async () => {
    const minimize = opaque(({ a, spare }) => {
      if (Math.abs(spare) > 2) throw new Error('out of range');
      return (a - 1) ** 2;
    });
    expect((await solve(problem({ variables: { a: 0, spare: 0 }, minimize }))).status).toBe('optimal');
    const evidence = evidenceFor(conflicting);
    const throwing = (error) => ({
      ...evidence,
      solve: () => {
        throw error;
      },
    });
    expect(collectFindings(throwing(new RangeError('too large'))).skipped).toEqual(['conflicting-constraints']);
    expect(() => collectFindings(throwing(new TraceLost(evidence.model)))).toThrow(TraceLost);
  });

  test.each([
    ['a conflict', (watch) => ({ subjectTo: { need: { value: watch(({ a, b }) => a + b), lower: 5 } } })],
    [
      'a wrong gradient',
      (watch) => ({ minimize: watch(({ a, b }) => a * b), gradient: watch(({ a }) => ({ a, b: a })) }),
    ],
    ['an unused variable', (watch) => ({ minimize: watch(({ a }) => a) })],
    ['a step', (watch) => ({ minimize: watch(({ a, b }) => a + Math.round(3 * b)) })],
    ['an undefined start', (watch) => ({ minimize: watch(({ a, b }) => b - Math.log(a - 0.5)) })],
    ['a valley', (watch) => ({ residuals: watch(({ a, b }) => [a * b - 0.98]) })],
  ])("the user's code stays inside the bounds while %s is explained", async (_, functions) => {
    const seen = [];
    const watch = (code) => opaque((point) => (seen.push(point.a, point.b), code(point)));
    const definition = {
      variables: { a: { start: 0, lower: 0, upper: 1 }, b: { start: 1, lower: 0, upper: 1 } },
      ...functions(watch),
    };
    const findings = [...(await diagnosed(definition)), ...(await solved(definition))];
    expect(findings.some(({ code }) => code !== 'finite-differences')).toBe(true);
    expect(seen.filter((value) => !(value >= 0 && value <= 1))).toEqual([]);
  });
});

describe("slow-convergence reads the method's own columns", () => {
  test.each([
    ['radius', (k) => 0.5 ** k, /trust radius, which collapsed from 1 to/],
    ['penalty', (k) => 2 ** k, /penalty on violation, which grew from 1 to/],
  ])('%s', async (name, valueAt, cause) => {
    const definition = { variables: { x: 1 }, minimize: ({ x }) => Math.cosh(x) };
    const { model, records } = solveStates.get(await solve(problem(definition), { maxIterations: 0 }));
    const evidence = evidenceFor(definition);
    const run = {
      ...{ method: 'any', start: model.start, tolerance: 1e-8, stop: { reason: 'iteration-limit', message: '' } },
      verdict: { ...evidence.solve(model), status: 'feasible' },
      records: Array.from({ length: 30 }, (_, k) => ({
        ...records[0],
        objective: -k,
        outcome: 'accepted',
        details: { [name]: valueAt(k) },
      })),
    };
    expect(only(collectFindings({ ...evidence, run }).findings, 'slow-convergence').message).toMatch(cause);
  });
});
