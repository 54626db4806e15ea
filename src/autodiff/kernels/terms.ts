import type { Graph } from '../graph.ts';
import { Op } from '../operations.ts';

/** A linear expression with more addends than this is split. A shorter one may be a single term. */
const widestTerm = 12;

/**
 * Walks down from each output through additions and constant factors, and offers `take` each part below them, with its
 * weight in that output. What `take` declines is split further if it can be. Only nodes with one use are entered, so
 * nothing else needs a term's derivatives.
 */
export function forEachTerm(
  graph: Graph,
  outputs: Int32Array,
  uses: Int32Array,
  take: (node: number, output: number, weight: number) => boolean,
): void {
  const { op, a, b, value } = graph;
  const widths = addendCounts(graph, uses);
  const nodes: number[] = [];
  const weights: number[] = [];
  const enter = (node: number, weight: number): void => {
    if (op[node] <= Op.variable || uses[node] > 1 || weight === 0 || !Number.isFinite(weight)) return;
    nodes.push(node);
    weights.push(weight);
  };
  for (let output = 0; output < outputs.length; output++) {
    enter(outputs[output], 1);
    while (nodes.length > 0) {
      const node = nodes.pop() as number;
      const weight = weights.pop() as number;
      const scaled = scaledOperand(graph, node);
      // A multiple of a variable costs the tape's sum no more than it would cost a kernel.
      if (scaled >= 0 && op[scaled] === Op.variable) continue;
      if (widths[node] <= widestTerm && take(node, output, weight)) continue;
      if (op[node] === Op.add || op[node] === Op.subtract) {
        enter(b[node], op[node] === Op.add ? weight : -weight);
        enter(a[node], weight);
      } else if (op[node] === Op.negate) enter(scaled, -weight);
      else if (scaled >= 0) {
        const constant = value[scaled === a[node] ? b[node] : a[node]];
        enter(scaled, op[node] === Op.divide ? weight / constant : weight * constant);
      }
    }
  }
}

/** The operand that a node multiplies by a constant, or -1. */
export function scaledOperand({ op, a, b }: Graph, node: number): number {
  const code = op[node];
  if (code === Op.negate) return a[node];
  if ((code === Op.multiply || code === Op.divide) && op[b[node]] === Op.constant) return a[node];
  return code === Op.multiply && op[a[node]] === Op.constant ? b[node] : -1;
}

function addendCounts(graph: Graph, uses: Int32Array): Uint8Array {
  const { size, op, a, b } = graph;
  const widths = new Uint8Array(size).fill(1);
  for (let node = 0; node < size; node++) {
    if (uses[node] !== 1 || op[node] <= Op.variable) continue;
    if (op[node] <= Op.subtract) widths[node] = Math.min(widths[a[node]] + widths[b[node]], widestTerm + 1);
    else {
      const scaled = scaledOperand(graph, node);
      if (scaled >= 0) widths[node] = widths[scaled];
    }
  }
  return widths;
}
