import { describe, expect, test } from 'vitest';
import { dense, evaluate, expectClose, modelOf, vector } from './support.ts';

// This file does not import the package, so its functions are not compiled.

describe('finite differences', () => {
  test.each([
    ['an ordinary scale', 1, 2, Math.exp, Math.exp],
    ['a huge variable', 1e9, 3e9, Math.log, (v) => 1 / v],
    ['a tiny variable', 1e-9, 3e-9, Math.log, (v) => 1 / v],
    ['a variable that became tiny', 1, 3e-9, Math.log, (v) => 1 / v],
    ['a variable that came close to zero', 1, 1e-13, (v) => (v + 1) ** 2, (v) => 2 * (v + 1)],
    ['a variable that vanishes in a sum', 1, 1e-13, (v) => v + 1 - 1, () => 1],
    ['a tiny start of an ordinary variable', 1e-14, 1e-14, (v) => (v + 1) ** 2, (v) => 2 * (v + 1)],
    ['a huge start of an ordinary variable', 1e8, 0.5, Math.sin, Math.cos],
    ['a huge variable at zero', 1e9, 0, (v) => (v - 1e9) ** 2, (v) => 2 * (v - 1e9)],
    ['the edge of a domain', 1, 1, (v) => (v < 1 ? NaN : v * v), (v) => 2 * v],
  ])('are accurate for %s', (_name, start, at, f, slope) => {
    const model = modelOf({ variables: { v: start }, minimize: ({ v }) => f(v) });
    expectClose(model.gradient(vector(at))[0] / slope(at), 1, 1e-7);
  });

  test.each([false, true])('stay inside the bounds, and never move a fixed variable (compiled: %s)', (compiled) => {
    const bounds = { lower: [0, 1, 2, 5], upper: [1, 2, 2, 5 + 1e-6] };
    const check = (x) => expect(x.every((v, i) => bounds.lower[i] <= v && v <= bounds.upper[i])).toBe(true);
    const f = ({ x }) => (check(x), Math.exp(x[0]) * x[1] ** 2 + x[2] * x[3]);
    const wrap = compiled ? evaluate('const result = (f) => (point) => f(point);') : (code) => code;
    const subjectTo = compiled ? { c: evaluate('const result = (f) => (point) => f(point) <= 1;')(f) } : {};
    const model = modelOf({ variables: { x: { start: [-3, 7, 0, 5], ...bounds } }, minimize: wrap(f), subjectTo });
    const x = vector(0, 2, 2, 5);
    expectClose(model.gradient(x), [4, 4, 0, 2], 1e-7);
    expectClose(
      dense(model.hessian(x, 1, new Float64Array(model.rowCount))).slice(0, 2),
      [4, 0, 0, 0, 4, 2, 0, 0],
      1e-3,
    );
  });
});

test('code that was not compiled gets finite differences, and a note', () => {
  const model = modelOf({
    variables: { a: 1, b: 2 },
    maximize: ({ a, b }) => a * b,
    subjectTo: { c: { value: ({ a, b }) => [[a + b], [a * a]], lower: [0, [1]], upper: 9 } },
  });
  expect(model).toMatchObject({ derivatives: 'finite-difference', exactHessian: false, sense: -1 });
  expect(model.notes).toMatchObject([{ code: 'finite-differences', involves: ['c'] }]);
  expect(model.expressions(model.start)).toBeUndefined();
  expect([model.objective(model.start), model.rowLabel(1), ...model.rowLower]).toEqual([-2, 'c[1][0]', 0, 1]);
  expectClose(model.gradient(model.start), [-2, -1]);
  expectClose(dense(model.jacobian(model.start)), [1, 1, 2, 0]);
  expectClose(dense(model.hessian(model.start, 2, vector(5, 3))), [6, 0, -2, 0], 1e-5);
});

test.each([
  ['traced', evaluate('const result = ({ a, b }) => [a * b - 1, b + 3, 4];')],
  ['a black box', ({ a, b }) => Float64Array.of(a * b - 1, b + 3, 4)],
])('residuals give the sum of their squares when %s', (_name, residuals) => {
  const model = modelOf({ variables: { a: 1, b: 2 }, residuals });
  const x = model.start;
  expect([model.objective(x), model.residuals.count, ...model.residuals.values(x)]).toEqual([42, 3, 1, 5, 4]);
  expectClose(model.gradient(x), [4, 12]);
  expectClose(dense(model.residuals.jacobian(x)), [2, 1, 0, 1, 0, 0]);
});

test('traced rows stay exact and sparse beside a black box', () => {
  const [first, last] = evaluate('const result = [({ x }) => x.map((v) => v * v <= 9), ({ x }) => x[2] >= 0];');
  const boxed = { value: ({ x }) => x[0] * x[1], equals: 1 };
  const model = modelOf({ variables: { x: [1, 2, 3] }, subjectTo: { first, boxed, last } });
  const jacobian = model.jacobian(model.start);
  expect([...model.constraints(model.start)]).toEqual([1, 4, 9, 2, 3]);
  expect([...jacobian.pattern.rowStart]).toEqual([0, 1, 2, 3, 6, 7]);
  expect(model.jacobian(vector(4, 5, 6)).pattern).toBe(jacobian.pattern);
  expectClose(dense(jacobian), [2, 0, 0, 0, 4, 0, 0, 0, 6, 2, 1, 0, 0, 0, 1]);
});

describe('supplied derivatives', () => {
  const definition = {
    variables: { a: 1, x: [2] },
    maximize: ({ a, x }) => a * x[0],
    gradient: ({ a }) => ({ a: 7, x: [a] }),
    subjectTo: { c: { value: ({ a }) => a, upper: 1, jacobian: () => [{ a: 8, x: [9] }] } },
  };

  test('are used as they are', () => {
    const model = modelOf(definition);
    expect(model).toMatchObject({ derivatives: 'supplied', supplied: { gradient: true, rows: [0] }, notes: [] });
    expect([...model.gradient(model.start), ...model.jacobian(model.start).values]).toEqual([-7, -1, 8, 9]);
  });

  test("are left unused under 'finite-difference'", () => {
    const model = modelOf(definition, { derivatives: 'finite-difference' });
    expect(model.supplied).toBeUndefined();
    expectClose(model.gradient(model.start), [-2, -1]);
  });

  test.each([
    [() => ({ a: 1 }), 'gradient(…).x is undefined'],
    [() => ({ a: 1, x: [1, 2] }), 'gradient(…).x is an array of 2. It must be an array of 1'],
    [() => [1, 2], 'an object with the variables by name: a, x'],
  ])('of the wrong shape are an error (%#)', (gradient, message) => {
    expect(() => modelOf({ ...definition, gradient }).gradient(vector(1, 2))).toThrow(message);
  });
});
