import type { Graph } from './graph.ts';
import { Op } from './operations.ts';

/** For each node, how many outputs, and operands of nodes behind the outputs, refer to it. */
export function countUses({ size, op, a, b, c }: Graph, outputs: ArrayLike<number>): Int32Array {
  const uses = new Int32Array(size);
  for (let i = 0; i < outputs.length; i++) uses[outputs[i]]++;
  for (let node = size - 1; node >= 0; node--) {
    if (uses[node] === 0 || op[node] <= Op.variable) continue;
    uses[a[node]]++;
    if (b[node] >= 0) uses[b[node]]++;
    if (c[node] >= 0) uses[c[node]]++;
  }
  return uses;
}
