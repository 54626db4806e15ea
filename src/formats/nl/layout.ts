import { compileFunctions } from '../../autodiff/compile-functions.ts';
import { Graph } from '../../autodiff/graph.ts';

import { Op } from '../../autodiff/operations.ts';
import { countUses } from '../../autodiff/uses.ts';
import type { Pattern } from '../../linalg/sparse.ts';
import { isLogical } from './lower.ts';

/** A function as .nl wants it: Σ coefficient × variable, a constant, and a nonlinear node or -1. */
export interface Split {
  linear: Map<number, number>;
  constant: number;
  body: number;
}

/** Adds the bodies to the graph. */
export function splitLinearParts(graph: Graph, outputs: number[]): Split[] {
  const uses = countUses(graph, outputs);
  return outputs.map((output) => {
    const split: Split = { linear: new Map(), constant: 0, body: -1 };
    const stack = [output, 1];
    const isConstant = (node: number): boolean => graph.op[node] === Op.constant;
    while (stack.length > 0) {
      const weight = stack.pop() as number;
      const node = stack.pop() as number;
      const [a, b] = [graph.a[node], graph.b[node]];
      const op = graph.op[node] <= Op.variable || uses[node] === 1 ? graph.op[node] : -1;
      if (op === Op.constant) split.constant += weight * graph.value[node];
      else if (op === Op.variable) split.linear.set(a, (split.linear.get(a) ?? 0) + weight);
      else if (op === Op.add || op === Op.subtract) stack.push(b, op === Op.add ? weight : -weight, a, weight);
      else if (op === Op.negate) stack.push(a, -weight);
      else if (op === Op.multiply && isConstant(a)) stack.push(b, weight * graph.value[a]);
      else if (op === Op.multiply && isConstant(b)) stack.push(a, weight * graph.value[b]);
      else if (op === Op.divide && isConstant(b)) stack.push(a, weight / graph.value[b]);
      else {
        const term = weight === 1 ? node : graph.push(Op.multiply, graph.constant(weight), node);
        split.body = split.body < 0 ? term : graph.push(Op.add, split.body, term);
      }
    }
    if (split.body >= 0 && split.constant !== 0)
      split.body = graph.push(Op.add, split.body, graph.constant(split.constant));
    return split;
  });
}

/** Who uses a node nonlinearly. The format numbers variables, and defined variables, in this order of groups. */
export const Group = { both: 0, rows: 1, objective: 2, neither: 3 } as const;

export interface Layout {
  group: Uint8Array;
  uses: Int32Array;
  /** By node: whether it is written once, as a defined variable. */
  defined: Uint8Array;
  /** By node: whether a multiple of a defined variable is among its addends. */
  addsDefined: Uint8Array;
}

/** Other solvers read and evaluate by recursion, so an expression is cut before it gets deeper than this. */
const maximumDepth = 200;
const largestRepeat = 200;

/** `objective` and `rows` are the nonlinear bodies. */
export function layOut(graph: Graph, objective: number[], rows: number[]): Layout {
  const { size, op, a, b, c } = graph;
  const [inObjective, inRows] = [countUses(graph, objective), countUses(graph, rows)];
  const uses = countUses(graph, [...objective, ...rows]);
  const group = Uint8Array.from(uses, (_, node) =>
    inObjective[node] ? (inRows[node] ? Group.both : Group.objective) : inRows[node] ? Group.rows : Group.neither,
  );

  // Solvers evaluate every defined variable, so one that only a branch needs may be undefined where that is not taken.
  const alwaysNeeded = new Uint8Array(size);
  for (const node of [...objective, ...rows]) alwaysNeeded[node] = 1;
  for (let node = size - 1; node >= 0; node--) {
    if (!alwaysNeeded[node] || op[node] <= Op.variable) continue;
    alwaysNeeded[a[node]] = 1;
    if (b[node] >= 0 && op[node] !== Op.select && op[node] !== Op.and && op[node] !== Op.or) alwaysNeeded[b[node]] = 1;
  }

  const defined = new Uint8Array(size);
  const addsDefined = new Uint8Array(size);
  const depth = new Int32Array(size);
  const length = new Float64Array(size);
  for (let node = 0; node < size; node++) {
    if (op[node] <= Op.variable || uses[node] === 0) continue;
    length[node] = 1;
    const isLinear = op[node] === Op.add || op[node] === Op.subtract || isScaled(graph, node);
    for (const operand of [a[node], b[node], c[node]]) {
      if (operand >= 0 && isLinear) addsDefined[node] |= defined[operand] | addsDefined[operand];
      if (operand < 0 || defined[operand]) continue;
      const sameList = operand === a[node] && continuesList(graph, node, uses);
      depth[node] = Math.max(depth[node], depth[operand] + (sameList ? 0 : 1));
      length[node] += length[operand];
    }
    const isShared = uses[node] > 1 && (alwaysNeeded[node] || length[node] > largestRepeat);
    defined[node] = +(!isLogical(op[node]) && (isShared || depth[node] > maximumDepth));
  }
  return { group, uses, defined, addsDefined };
}

/** Whether the node's first operand is more of the same sum, minimum or maximum. */
export function continuesList({ op, a }: Graph, node: number, uses: Int32Array): boolean {
  return (
    (op[node] === Op.add || op[node] === Op.min || op[node] === Op.max) &&
    op[a[node]] === op[node] &&
    uses[a[node]] === 1
  );
}

/** The variables, as numbered by `position`, that each output mentions: the Jacobian's pattern if all operations were sums. */
export function mentionedVariables(graph: Graph, outputs: number[], position: Int32Array): Pattern {
  const sums = new Graph();
  const zero = sums.constant(0);
  const nodes = new Int32Array(graph.size).fill(zero);
  for (let node = 0; node < graph.size; node++) {
    if (graph.op[node] === Op.variable) nodes[node] = sums.variable(position[graph.a[node]]);
    if (graph.op[node] <= Op.variable) continue;
    for (const operand of [graph.a[node], graph.b[node], graph.c[node]]) {
      if (operand < 0 || nodes[operand] === zero) continue;
      nodes[node] = nodes[node] === zero ? nodes[operand] : sums.push(Op.add, nodes[node], nodes[operand]);
    }
  }
  const rows = Int32Array.from(outputs, (node) => nodes[node]);
  const expressions = { graph: sums, variableCount: position.length, objective: zero, rows, locate: () => undefined };
  return compileFunctions(expressions, Infinity).jacobian(new Float64Array(position.length)).pattern;
}

/** Whether a node multiplies one operand by a constant. */
function isScaled({ op, a, b }: Graph, node: number): boolean {
  if (op[node] === Op.multiply) return op[a[node]] === Op.constant || op[b[node]] === Op.constant;
  return op[node] === Op.negate || (op[node] === Op.divide && op[b[node]] === Op.constant);
}
