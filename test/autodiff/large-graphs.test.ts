// A structure that grew with the square of these sizes would pass the limit on entries, and throw.
import { expect, test } from 'vitest';
import { compileFunctions } from '../../src/autodiff/compile-functions.ts';
import { Graph } from '../../src/autodiff/graph.ts';
import { multiply, multiplySymmetric, multiplyTransposed } from '../../src/linalg/sparse.ts';
import { addScaled, dot, filled, normInf } from '../../src/linalg/vector.ts';
import { builder, expressionsOf } from './random-graph.ts';

const range = (count) => Array.from({ length: count }, (_, i) => i);

function compile(n, model) {
  const graph = new Graph();
  const m = builder(graph);
  const x = range(n).map((j) => ({ node: graph.variable(j) }));
  const [objective, ...rows] = model({ ...m, sum: (terms) => terms.reduce((a, b) => m.add(a, b)) }, x).map(
    ({ node }) => node,
  );
  return { ...compileFunctions(expressionsOf(graph, n, objective, rows)), n, rowCount: rows.length };
}

/** Along one direction, against central differences. */
function expectConsistent(f, { hessian = true } = {}) {
  const x = filled(f.n, 0).map((_, j) => 0.5 + 0.1 * Math.sin(j));
  const direction = x.map((_, j) => 1 + Math.cos(j));
  const y = filled(f.rowCount, 0).map((_, i) => 1 + Math.cos(i));
  const expectSlope = (exact, g) => {
    const change = addScaled(g(addScaled(x, 1e-6, direction)), -1, g(addScaled(x, -1e-6, direction)));
    expect(normInf(addScaled(exact, -0.5e6, change))).toBeLessThanOrEqual(1e-5 * normInf(exact));
  };
  expectSlope(Float64Array.of(dot(f.gradient(x), direction)), (at) => Float64Array.of(f.objective(at)));
  expectSlope(multiply(f.jacobian(x), direction), f.constraints);
  if (!hessian) return;
  const lagrangian = (at) => addScaled(f.gradient(at), 1, multiplyTransposed(f.jacobian(at), y));
  expectSlope(multiplySymmetric(f.hessian(x, 1, y), direction), lagrangian);
}

test('a chain a million deep does not overflow the stack', () => {
  const f = compile(2, (m, [x, y]) => [range(500_000).reduce((state) => m.multiply(m.add(state, y), x), y)]);
  expectConsistent(f);
});

test('terms of one shape with their own data keep a sparse Hessian', () => {
  const n = 20_000;
  const f = compile(n, (m, x) => [
    m.divide(
      m.sum(range(n - 1).map((i) => m.multiply(1 + (i % 7), m.power(m.subtract(x[i + 1], m.power(x[i], 2)), 2)))),
      n,
    ),
    ...range(n - 1).map((i) => m.subtract(x[i + 1], m.multiply(m.sin(m.multiply(x[i], 1 + i / n)), m.max(x[i], 0.45)))),
  ]);
  expect(f.hessianEntries()).toBeLessThan(5 * n);
  expectConsistent(f);
});

test('terms may step through the variables forwards, backwards, not at all or unevenly', () => {
  const n = 20_000;
  const f = compile(n, (m, x) => {
    const term = (i) =>
      m.multiply(m.sin(m.multiply(x[2 * i + 1], x[n - 1 - i])), m.add(x[0], x[5000 + ((i * i) % 997)]));
    return [m.sum(range(2400).map(term)), ...range(2400).map((i) => m.cos(term(i)))];
  });
  expectConsistent(f);
});

test('a sum that every term shares costs its size once, and its dense Hessian is foreseen', () => {
  const n = 100_000;
  const f = compile(n, (m, x) => {
    const shared = m.sum(x.map((entry) => m.cos(entry)));
    return [m.sum(x.map((entry) => m.power(m.add(shared, m.sin(entry)), 2))), shared];
  });
  expectConsistent(f, { hessian: false });
  expect(f.hessianEntries()).toBe((n * (n + 1)) / 2);
});

test('a dense Hessian is foreseen where long sums share a longer one', () => {
  const n = 15_000;
  const f = compile(n, (m, x) => {
    const sines = x.map((entry) => m.sin(entry));
    const shared = m.sum(sines);
    return [m.sum(x.map((_, i) => m.exp(m.sum([shared, ...range(9).map((k) => sines[(i + k) % n])]))))];
  });
  expect(f.hessianEntries()).toBe((n * (n + 1)) / 2);
});

function simulate(m, steps, force, damping) {
  let [position, speed] = [1, 0];
  return range(steps).map((k) => {
    const acceleration = m.subtract(force(k), m.add(m.sin(position), m.multiply(damping, speed)));
    [position, speed] = [m.add(position, m.multiply(1e-4, speed)), m.add(speed, m.multiply(1e-4, acceleration))];
    return [position, speed];
  });
}

test('a long simulation with few parameters has a row for every step', () => {
  const f = compile(2, (m, [force, damping]) => {
    const positions = simulate(m, 20_000, () => force, damping).map(([position]) => position);
    return [m.sqrt(m.sum(positions.map((position) => m.power(position, 2)))), ...positions];
  });
  expect(f.hessianEntries()).toBe(3);
  expectConsistent(f);
});

test('a long simulation with a control for every step has rows for its end', () => {
  const f = compile(20_000, (m, x) => [m.sum(x), ...simulate(m, 20_000, (k) => x[k], 0.1).at(-1), ...x]);
  expectConsistent(f, { hessian: false });
});

test.each(['add', 'hypot'])('a curve over many ready-made terms joined by %s stays small', (join) => {
  const f = compile(2, (m, [a, b]) => {
    const terms = range(30_000).map((i) => m.exp(m.add(m.multiply(a, Math.sin(i)), m.multiply(a, b))));
    return [m.log(terms.reduce((total, term) => m[join](term, total)))];
  });
  expectConsistent(f);
});

test('hessianEntries is tight where many paths lead to few variables', () => {
  const f = compile(4000, (m, x) => [
    x[0],
    ...range(2000).map((i) =>
      range(20 + (i % 50)).reduce((u) => m.multiply(m.sin(u), m.add(u, x[2 * i + 1])), x[2 * i]),
    ),
  ]);
  expect(f.hessianEntries()).toBe(3 * 2000);
});
