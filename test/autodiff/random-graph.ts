import { evaluateNodes } from '../../src/autodiff/evaluate.ts';
import { Graph } from '../../src/autodiff/graph.ts';
import { Op, operandCount, operationNames } from '../../src/autodiff/operations.ts';
import { seededRandom } from '../../src/linalg/random.ts';

const everyOperation = operationNames.map((name) => Op[name]).filter((op) => op > Op.variable);
const common = [Op.add, Op.add, Op.subtract, Op.multiply, Op.multiply, Op.negate, Op.power, Op.select, Op.sin];

export function expressionsOf(graph, variableCount, objective, rows = []) {
  return { graph, variableCount, objective, rows: Int32Array.from(rows), locate: () => undefined };
}

/** A graph with shared nodes, long sums and repeated shapes, whose values are moderate and smooth near the returned x. */
export function randomGraph(seed) {
  const random = seededRandom(seed);
  const below = (count) => Math.floor(random() * count);
  const pick = (list) => list[below(list.length)];
  const n = 1 + below(7);
  const x = Float64Array.from({ length: n }, () => 3 * random() - 1);
  const graph = new Graph();
  const pool = Array.from(x, (_, j) => graph.variable(j));
  const constant = () => graph.constant(pick([0, 1, 2, 2, 3, -1, 0.5, 4 * random() - 2]));
  const operand = () => (random() < 0.2 ? constant() : random() < 0.5 ? pool.at(-1) : pick(pool));
  const nearby = Array.from({ length: 2 * n }, (_, k) =>
    x.map((v, j) => (j === k >> 1 ? v + (k & 1 ? 2e-3 : -2e-3) : v)),
  );

  const isTame = (node) => {
    const values = evaluateNodes(graph, x);
    const around = nearby.map((point) => evaluateNodes(graph, point)[node] - values[node]);
    const bends = (k) => Math.abs(around[k] + around[k ^ 1]) > 1e-4;
    const [a, b] = [values[graph.a[node]], values[graph.b[node]]];
    if (a === 0 || (b === 0 && graph.op[node] !== Op.multiply && graph.op[graph.b[node]] !== Op.constant)) return false;
    if (graph.op[node] === Op.power && a < 0 && graph.op[graph.b[node]] !== Op.constant) return false;
    if (Math.abs(Math.abs(a) - 1) < 1e-3 || a === b) return graph.op[node] <= Op.multiply && Math.abs(a) < 5;
    return Math.abs(values[node]) < 30 && around.every((change, k) => Math.abs(change) < 0.05 && !bends(k));
  };
  const longSum = () => {
    const op = pick([Op.sin, Op.atan, Op.negate]);
    let total = constant();
    for (let count = 2 + below(25); count > 0; count--) {
      const term = graph.push(Op.multiply, graph.constant(random() / 4), graph.push(op, pick(pool)));
      const sign = pick([Op.add, Op.subtract]);
      total = random() < 0.8 ? graph.push(sign, total, term) : graph.push(sign, term, total);
    }
    return total;
  };

  for (let count = 3 + below(30); count > 0; count--) {
    const op = pick(random() < 0.5 ? common : everyOperation);
    const operands = Array.from({ length: operandCount(op) }, operand);
    if (op === Op.select) operands[0] = graph.push(Op.less, pick(pool), graph.constant(random()));
    const node = random() < 0.1 ? longSum() : graph.push(op, ...operands);
    if (isTame(node)) pool.push(node);
  }
  const output = () => (random() < 0.3 ? longSum() : operand());
  const rows = Array.from({ length: below(5) }, output);
  const multipliers = Float64Array.from(rows, () => pick([0, 1, 2 * random() - 1]));
  return { expressions: expressionsOf(graph, n, output(), rows), x, weight: pick([0, 1, 1, -0.7]), multipliers };
}

export function toDense({ pattern, values }, symmetric = false) {
  const dense = Array.from({ length: pattern.rowCount }, () => new Array(pattern.columnCount).fill(0));
  for (let i = 0; i < pattern.rowCount; i++) {
    for (let k = pattern.rowStart[i]; k < pattern.rowStart[i + 1]; k++) {
      dense[i][pattern.columns[k]] = values[k];
      if (symmetric) dense[pattern.columns[k]][i] = values[k];
    }
  }
  return dense;
}

/** Each operation by name, on numbers and on `{ node }`. */
export function builder(graph) {
  const nodeOf = (value) => (typeof value === 'number' ? graph.constant(value) : value.node);
  const entry = (name, op) => [name, (...operands) => ({ node: graph.push(op, ...operands.map(nodeOf)) })];
  return Object.fromEntries(operationNames.map(entry));
}
