import { Op } from '../../src/autodiff/codes';
import { Bytes, Ints, Reals, ints, reals } from '../memory';
import { Nodes, addendCounts, scaledOperand } from './nodes';

/** A linear expression with more addends than this is split. A shorter one may be a single term. */
const WIDEST_TERM = 12;

let nodes = changetype<Nodes>(0);
let uses = changetype<Ints>(0);
let widths = changetype<Bytes>(0);
let pending = changetype<Ints>(0);
let weights = changetype<Reals>(0);
let top = 0;

export function prepareTerms(graph: Nodes, counts: Ints): void {
  nodes = graph;
  uses = counts;
  widths = addendCounts(graph, counts, WIDEST_TERM + 1);
  // Each addition takes one node off the stack and puts two on, none of them twice.
  pending = ints(graph.size / 2 + 2);
  weights = reals(graph.size / 2 + 2);
}

/** `isRest` marks what is left of a long sum, which is split to its end so that its first terms are like the others. */
function enter(node: i32, weight: f64, isRest: bool = false): void {
  if (nodes.op[node] <= Op.variable || uses[node] > 1 || weight == 0 || !isFinite(weight)) return;
  pending[top] = isRest && nodes.op[node] <= Op.subtract ? ~node : node;
  weights[top++] = weight;
}

/**
 * Walks down from each output through additions and constant factors, and offers `take` each part below them, with its
 * weight in that output. What `take` declines is split further if it can be. Only nodes with one use are entered, so
 * nothing else needs a term's derivatives.
 */
export function forEachTerm(take: (node: i32, output: i32, weight: f64) => bool): void {
  top = 0;
  for (let output = 0; output < nodes.outputCount; output++) {
    enter(nodes.outputs[output], 1);
    while (top > 0) {
      const item = pending[--top];
      const node = item < 0 ? ~item : item;
      const isWide = item < 0 || widths[node] > WIDEST_TERM;
      const weight = weights[top];
      const code = nodes.op[node];
      const scaled = scaledOperand(nodes, node);
      // A multiple of a variable costs the tape's sum no more than it would cost a kernel.
      if (scaled >= 0 && nodes.op[scaled] == Op.variable) continue;
      if (!isWide && take(node, output, weight)) continue;
      if (code == Op.add || code == Op.subtract) {
        enter(nodes.b[node], code == Op.add ? weight : -weight);
        enter(nodes.a[node], weight, isWide);
      } else if (code == Op.negate) enter(scaled, -weight);
      else if (scaled >= 0) {
        const constant = nodes.value[scaled == nodes.a[node] ? nodes.b[node] : nodes.a[node]];
        enter(scaled, code == Op.divide ? weight / constant : weight * constant);
      }
    }
  }
}
