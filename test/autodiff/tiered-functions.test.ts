import { expect, test } from 'vitest';
import { Graph } from '../../src/autodiff/graph.ts';
import { Op } from '../../src/autodiff/operations.ts';
import { tieredFunctions } from '../../src/autodiff/tiered-functions.ts';

test('functions that turn hot are compiled again, and give the same values', () => {
  const n = 1000;
  const graph = new Graph();
  const x = Array.from({ length: n }, (_, j) => graph.variable(j));
  const terms = x.map((node, j) => graph.push(Op.sin, graph.push(Op.multiply, node, x[(j + 1) % n])));
  const objective = terms.reduce((total, term) => graph.push(Op.add, total, term));
  const functions = tieredFunctions({
    graph,
    variableCount: n,
    objective,
    rows: new Int32Array(0),
    locate: () => undefined,
  });
  const point = Float64Array.from(x, Math.cos);
  const sample = () => [
    functions.objective(point),
    functions.gradient(point),
    functions.hessian(point, 1, new Float64Array(0)),
  ];

  const cold = sample();
  for (let k = 0; k < 600; k++) functions.gradient(point);
  const hot = sample();
  expect(hot[2].pattern).not.toBe(cold[2].pattern);
  expect(hot[0]).toBe(cold[0]);
  expect([...hot[1], ...hot[2].values]).toEqual(
    [...cold[1], ...cold[2].values].map((value) => expect.closeTo(value, 12)),
  );
});
