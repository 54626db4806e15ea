import { Op } from '../../src/autodiff/codes';
import { Bytes, Ints, Reals, bytes, filledInts } from '../memory';

/** The arrays of a `Graph`, and its outputs. Output 0 is the objective. */
@unmanaged
export class Nodes {
  size: i32;
  variableCount: i32;
  outputCount: i32;
  op: Bytes;
  a: Ints;
  b: Ints;
  c: Ints;
  value: Reals;
  outputs: Ints;
}

/** As in src/autodiff/uses.ts. */
export function countUses(nodes: Nodes): Ints {
  const uses = filledInts(nodes.size, 0);
  for (let i = 0; i < nodes.outputCount; i++) uses[nodes.outputs[i]]++;
  for (let node = nodes.size - 1; node >= 0; node--) {
    if (uses[node] == 0 || nodes.op[node] <= Op.variable) continue;
    uses[nodes.a[node]]++;
    if (nodes.b[node] >= 0) uses[nodes.b[node]]++;
    if (nodes.c[node] >= 0) uses[nodes.c[node]]++;
  }
  return uses;
}

/** The operand that a node multiplies by a constant, or -1. */
export function scaledOperand(nodes: Nodes, node: i32): i32 {
  const code = nodes.op[node];
  if (code == Op.negate) return nodes.a[node];
  if ((code == Op.multiply || code == Op.divide) && nodes.op[nodes.b[node]] == Op.constant) return nodes.a[node];
  return code == Op.multiply && nodes.op[nodes.a[node]] == Op.constant ? nodes.b[node] : -1;
}

/** For each node with one use, how many addends it has, counted no further than `most`. */
export function addendCounts(nodes: Nodes, uses: Ints, most: i32): Bytes {
  const widths = bytes(nodes.size);
  for (let node = 0; node < nodes.size; node++) {
    widths[node] = 1;
    if (uses[node] != 1 || nodes.op[node] <= Op.variable) continue;
    if (nodes.op[node] <= Op.subtract) widths[node] = min(widths[nodes.a[node]] + widths[nodes.b[node]], most);
    else {
      const scaled = scaledOperand(nodes, node);
      if (scaled >= 0) widths[node] = widths[scaled];
    }
  }
  return widths;
}
