import type { Vector } from '../linalg/vector.ts';
import type { Graph } from './graph.ts';
import { applyOperation, Op } from './operations.ts';

/** The value of every node at x, in branches that are not taken too. */
export function evaluateNodes(graph: Graph, x: Vector): Float64Array {
  const { size, op, a, b, c, value } = graph;
  const values = new Float64Array(size);
  for (let node = 0; node < size; node++) {
    const code = op[node];
    if (code === Op.constant) values[node] = value[node];
    else if (code === Op.variable) values[node] = x[a[node]];
    else if (code === Op.add) values[node] = values[a[node]] + values[b[node]];
    else if (code === Op.multiply) values[node] = values[a[node]] * values[b[node]];
    else {
      const second = b[node] < 0 ? 0 : values[b[node]];
      values[node] = applyOperation(code, values[a[node]], second, c[node] < 0 ? 0 : values[c[node]]);
    }
  }
  return values;
}
