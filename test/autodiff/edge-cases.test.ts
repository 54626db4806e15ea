import { describe, expect, test } from 'vitest';
import { compileFunctions } from '../../src/autodiff/compile-functions.ts';
import { Graph } from '../../src/autodiff/graph.ts';
import { Op } from '../../src/autodiff/operations.ts';
import { graphFunctions } from '../../src/model/graph-model.ts';
import { builder, expressionsOf, toDense } from './random-graph.ts';

describe.each([
  ['tape', Infinity],
  ['kernels', 0],
])('%s', (_engine, minimumKernelWork) => {
  /** The same formula as the objective and as a row, which must agree. */
  function derivativesAt(point, formula) {
    const graph = new Graph();
    const build = () => formula(builder(graph), ...point.map((_, j) => ({ node: graph.variable(j) }))).node;
    const f = compileFunctions(expressionsOf(graph, point.length, build(), [build()]), minimumKernelWork);
    const x = Float64Array.from(point);
    const plain = (values) => Array.from(values, (value) => value + 0);
    const gradient = plain(f.gradient(x));
    const hessian = plain(toDense(f.hessian(x, 1, Float64Array.of(0)), true).flat());
    expect(plain(toDense(f.jacobian(x))[0])).toEqual(gradient);
    expect(plain(toDense(f.hessian(x, 0, Float64Array.of(1)), true).flat())).toEqual(hessian);
    return { value: f.objective(x) + 0, gradient, hessian };
  }

  // prettier-ignore
  test.each([
    ['x² at 0', [0], (m, x) => m.power(x, 2), 0, [0], [2]],
    ['x¹ at 0', [0], (m, x) => m.power(x, 1), 0, [1], [0]],
    ['x⁰ at 0', [0], (m, x) => m.power(x, 0), 1, [0], [0]],
    ['√x⁰ at 0', [0], (m, x) => m.power(m.sqrt(x), 0), 1, [0], [0]],
    ['a negative base cubed', [-2], (m, x) => m.power(x, 3), -8, [12], [-12]],
    ['a negative base to a negative power', [-2], (m, x) => m.power(x, -1), -0.5, [-0.25], [-0.25]],
    ['a negative base to a stepwise power', [-2, 3.5], (m, x, y) => m.power(x, m.floor(y)), -8, [12, 0], [-12, 0, 0, 0]],
    ['0 to a variable power', [3], (m, y) => m.power(0, y), 0, [0], [0]],
    ['x to the y at x = 0', [0, 2], (m, x, y) => m.power(x, y), 0, [0, 0], [2, 0, 0, 0]],
    ['x to the y at x = 1', [1, 3], (m, x, y) => m.power(x, y), 1, [3, 0], [6, 1, 1, 0]],
    ['x times itself', [3], (m, x) => m.multiply(x, x), 9, [6], [2]],
    ['√x at 0', [0], (m, x) => m.sqrt(x), 0, [Infinity], [-Infinity]],
    ['log outside its domain', [-1], (m, x) => m.log(x), NaN, [NaN], [NaN]],
    ['|x| at 0', [0], (m, x) => m.abs(x), 0, [1], [0]],
    ['|x|² at 0', [0], (m, x) => m.power(m.abs(x), 2), 0, [0], [2]],
    ['a cubed length at 0', [0, 0], (m, x, y) => m.power(m.add(m.power(x, 2), m.power(y, 2)), 1.5), 0, [0, 0], [0, 0, 0, 0]],
    ['a branch that is NaN', [-1], (m, x) => m.select(m.less(0, x), m.sqrt(x), m.multiply(x, x)), 1, [-2], [2]],
    ['a branch that is infinite', [0], (m, x) => m.exp(m.select(m.equal(x, 0), x, m.divide(1, x))), 1, [1], [1]],
    ['a root of a clamped value', [-1], (m, x) => m.sqrt(m.max(x, 0)), 0, [0], [0]],
    ['a minimum that skips a pole', [0, 2], (m, x, y) => m.power(m.min(m.divide(1, x), y), 2), 4, [0, 4], [0, 0, 0, 2]],
    ['a root with weight 0', [0], (m, x) => m.add(x, m.multiply(0, m.sqrt(x))), 0, [1], [0]],
    ['a power of 0 over x', [2, 0.5], (m, x, y) => m.power(m.divide(0, x), y), 0, [0, 0], [0, 0, 0, 0]],
    ['a root of 0 times x times y', [2, 3], (m, x, y) => m.sqrt(m.multiply(m.multiply(0, m.exp(x)), y)), 0, [0, 0], [0, 0, 0, 0]],
    ['a root of a Weibull term at time 0', [2, 0.5], (m, x, y) => m.sqrt(m.subtract(1, m.exp(m.power(m.divide(0, x), y)))), 0, [0, 0], [0, 0, 0, 0]],
    ['0 over x, which is undefined at 0', [0], (m, x) => m.divide(0, x), NaN, [0], [0]],
    ['0 to the y at its jump', [0], (m, y) => m.power(0, y), 1, [-Infinity], [Infinity]],
    ['a root switched off by a comparison', [0], (m, x) => m.multiply(m.less(0, x), m.sqrt(x)), 0, [0], [0]],
    ['huge terms that cancel', [1], (m, x) => m.multiply(1e300, m.subtract(m.multiply(1e300, m.floor(x)), 1e300)), 0, [0], [0]],
  ])('%s', (_name, point, formula, value, gradient, hessian) => {
    expect(derivativesAt(point, formula)).toEqual({ value, gradient, hessian });
  });

  test('an infinite slope is never hidden by a factor that happens to be 0', () => {
    expect(derivativesAt([0], (m, x) => m.power(m.sqrt(x), 2)).gradient).toEqual([NaN]);
    expect(derivativesAt([0], (m, x) => m.sqrt(m.power(x, 2))).gradient).toEqual([NaN]);
  });

  test('an undefined function with weight 0 adds nothing to the Hessian, or to other rows', () => {
    const graph = new Graph();
    const m = builder(graph);
    const x = { node: graph.variable(0) };
    const rows = [m.sqrt(x).node, m.power(x, 3).node];
    const f = compileFunctions(expressionsOf(graph, 1, m.log(x).node, rows), minimumKernelWork);
    expect([...f.hessian(Float64Array.of(-1), 0, Float64Array.of(0, 2)).values]).toEqual([-12]);
    expect([...f.jacobian(Float64Array.of(-1)).values]).toEqual([NaN, 3]);
  });

  test('results are fresh arrays, and a point that is changed in place is noticed', () => {
    const graph = new Graph();
    const objective = builder(graph).power({ node: graph.variable(0) }, 2).node;
    const f = compileFunctions(expressionsOf(graph, 1, objective), minimumKernelWork);
    const x = Float64Array.of(1);
    const before = f.gradient(x);
    x[0] = 5;
    expect([f.objective(x), f.gradient(x)[0], before[0]]).toEqual([25, 10, 2]);
  });
});

test('residuals have their own values and Jacobian', () => {
  const graph = new Graph();
  const [x, y] = [graph.variable(0), graph.variable(1)];
  const residuals = Int32Array.of(graph.push(Op.multiply, x, y), y);
  const [p, q] = residuals.map((node) => graph.push(Op.multiply, node, node));
  const f = graphFunctions({ ...expressionsOf(graph, 2, graph.push(Op.add, p, q)), residuals });
  const point = Float64Array.of(2, 3);
  expect(f.objective(point)).toBe(45);
  expect([...f.residuals.values(point)]).toEqual([6, 3]);
  expect(toDense(f.residuals.jacobian(point)).flat()).toEqual([3, 2, 0, 1]);
});
