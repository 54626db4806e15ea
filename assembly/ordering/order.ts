import { Ints, filledInts, heapTop, ints, setHeapTop } from '../memory';
import { Elimination, eliminate } from './elimination-tree';
import { Graph, subgraph } from './graph';
import { minimumDegree } from './minimum-degree';

export function chooseElimination(graph: Graph): Elimination {
  return eliminate(graph, orderVertices(graph));
}

/** Dense rows go last, unseen by the ordering, whose time they would make quadratic. */
function orderVertices(graph: Graph): Ints {
  const size = graph.size;
  const order = ints(size);
  const top = heapTop();
  const denseDegree = max(16, (10 * Math.sqrt(size)) as i32);
  const sparse = ints(size);
  let sparseCount = 0;
  for (let v = 0, last = size; v < size; v++) {
    if (graph.start[v + 1] - graph.start[v] > denseDegree) order[--last] = v;
    else sparse[sparseCount++] = v;
  }
  const rest = sparseCount == size ? graph : subgraph(graph, sparse, sparseCount, filledInts(size, -1));
  minimumDegree(rest, filledInts(sparseCount, 0), order);
  for (let k = 0; k < sparseCount; k++) order[k] = sparse[order[k]];
  setHeapTop(top);
  return order;
}
