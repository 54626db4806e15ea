import type { Graph } from '../graph.ts';
import { applyOperation, Op } from '../operations.ts';

/** A test of whether a tape's guards all hold at a point, which evaluates only the nodes that they need. */
export function guardTest(graph: Graph, guards: readonly number[]): (x: Float64Array) => boolean {
  if (guards.length === 0) return () => true;
  const { op, a, b, c, size } = graph;
  const [needed, mustFail, mustHold] = [1, 2, 4];
  const marks = new Uint8Array(size);
  for (const guard of guards) marks[guard >> 1] |= guard & 1 ? mustHold : mustFail;
  const values = graph.value.slice(0, size);
  const steps: number[] = [];
  for (let node = size - 1; node >= 0; node--) {
    if (marks[node] === 0 || op[node] === Op.constant) continue;
    steps.push(node);
    if (op[node] === Op.variable) continue;
    marks[a[node]] |= needed;
    if (b[node] >= 0) marks[b[node]] |= needed;
    if (c[node] >= 0) marks[c[node]] |= needed;
  }
  const order = Int32Array.from(steps).reverse();
  const at = (node: number): number => (node < 0 ? 0 : values[node]);
  return (x) => {
    for (let k = 0; k < order.length; k++) {
      const node = order[k];
      const value =
        op[node] === Op.variable ? x[a[node]] : applyOperation(op[node], values[a[node]], at(b[node]), at(c[node]));
      if (marks[node] & (value ? mustFail : mustHold)) return false;
      values[node] = value;
    }
    return true;
  };
}
