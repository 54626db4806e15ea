import type { Expressions, Graph } from '../graph.ts';
import { applyOperation, Op } from '../operations.ts';

/** Comparisons, logic and rounding: piecewise constant, so that derivatives see them as constants. */
function isDiscrete(op: number): boolean {
  return (op >= Op.less && op <= Op.not && op !== Op.select) || op >= Op.sign;
}

/** Marks the nodes that a result or a guard depends on; undefined if none of them can jump. */
export function nodesWithJumps({ graph, objective, rows, guards = [] }: Expressions): Uint8Array | undefined {
  // A trace's comparisons reach its results only through guards and selects. The others were a constraint's rows.
  const takesEffect = (op: number): boolean => op === Op.select || op === Op.remainder || op >= Op.sign;
  if (guards.length === 0 && !graph.hasOperation(takesEffect)) return undefined;
  const { size, op, a, b, c } = graph;
  const needed = new Uint8Array(size);
  needed[objective] = 1;
  for (const node of rows) needed[node] = 1;
  for (const { node } of guards) needed[node] = 1;
  let hasJump = false;
  for (let node = size - 1; node >= 0; node--) {
    if (!needed[node] || op[node] <= Op.variable) continue;
    hasJump ||= isDiscrete(op[node]) || op[node] === Op.remainder;
    needed[a[node]] = 1;
    if (b[node] >= 0) needed[b[node]] = 1;
    if (c[node] >= 0) needed[c[node]] = 1;
  }
  return hasJump ? needed : undefined;
}

/**
 * The needed nodes' values at x, with each comparison and rounding held at its outcome in `base`: the smooth function whose
 * derivatives the graph gives at the base point. `jump` is the first node that would have come out otherwise.
 */
export function evaluateOnBranch(
  graph: Graph,
  needed: Uint8Array,
  base: Float64Array,
  x: Float64Array,
): { values: Float64Array; jump?: number } {
  const { size, op, a, b, c } = graph;
  const values = base.slice();
  let jump: number | undefined;
  for (let node = 0; node < size; node++) {
    if (!needed[node]) continue;
    const code = op[node];
    if (code === Op.variable) values[node] = x[a[node]];
    if (code <= Op.variable) continue;
    const first = values[a[node]];
    const second = b[node] < 0 ? 0 : values[b[node]];
    const value = applyOperation(code, first, second, c[node] < 0 ? 0 : values[c[node]]);
    if (isDiscrete(code)) {
      if (Math.abs(value - base[node]) > 0) jump ??= node;
    } else if (code === Op.remainder) {
      const quotient = Math.trunc(base[a[node]] / base[b[node]]);
      const jumps = Math.abs(Math.trunc(first / second) - quotient) > 0;
      if (jumps) jump ??= node;
      values[node] = jumps ? base[node] + (first - base[a[node]]) - quotient * (second - base[b[node]]) : value;
    } else values[node] = value;
  }
  return { values, jump };
}
