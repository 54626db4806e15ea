import { Ints, filledInts, heapTop, ints, setHeapTop } from '../memory';
import { nestedDissection } from './dissection';
import { Elimination, eliminate } from './elimination-tree';
import { Graph, contract, subgraph } from './graph';
import { minimumDegree } from './minimum-degree';

/** Dissection is tried above this many flops for each vertex and edge end: it then costs a few factorizations. */
const DISSECTION_WORTH: f64 = 2000;

/** The cheaper of the orderings that are worth trying. If `mate` is given, each vertex is kept beside its mate. */
export function chooseElimination(graph: Graph, mate: Ints | null): Elimination {
  const edgeEnds = graph.start[graph.size] as f64;
  const density = edgeEnds / ((graph.size as f64) * graph.size);
  if (density > 0.9) return eliminate(graph, givenOrder(graph.size));
  let best = eliminate(graph, orderPairs(graph, mate, false));
  // Under dense constraints, minimum degree misses the plain Schur complement that the given order forms.
  if (density > 0.1 && !mate) best = cheaper(best, eliminate(graph, givenOrder(graph.size)));
  if (best.flops <= DISSECTION_WORTH * (edgeEnds + graph.size)) return best;
  return cheaper(best, eliminate(graph, orderPairs(graph, mate, true)));
}

function cheaper(first: Elimination, second: Elimination): Elimination {
  return second.flops < first.flops ? second : first;
}

function givenOrder(size: i32): Ints {
  const order = ints(size);
  for (let v = 0; v < size; v++) order[v] = v;
  return order;
}

function orderPairs(graph: Graph, mate: Ints | null, dissect: bool): Ints {
  if (!mate) return orderVertices(graph, dissect);
  const order = ints(graph.size);
  const top = heapTop();
  const image = ints(graph.size);
  const pairs = contract(graph, mate, image);
  const member = ints(pairs.size);
  for (let v = 0; v < graph.size; v++) member[image[v]] = v;
  const pairOrder = orderVertices(pairs, dissect);
  for (let k = 0, count = 0; k < pairs.size; k++) {
    const v = member[pairOrder[k]];
    order[count++] = v;
    if (mate[v] != v) order[count++] = mate[v];
  }
  setHeapTop(top);
  return order;
}

/** Dense rows go last, unseen by the ordering, whose time they would make quadratic. */
function orderVertices(graph: Graph, dissect: bool): Ints {
  const size = graph.size;
  const order = ints(size);
  const top = heapTop();
  const denseDegree = max(16, max((10 * Math.sqrt(size)) as i32, 5 * (graph.start[size] / max(size, 1))));
  const sparse = ints(size);
  let sparseCount = 0;
  for (let v = 0, last = size; v < size; v++) {
    if (graph.start[v + 1] - graph.start[v] > denseDegree) order[--last] = v;
    else sparse[sparseCount++] = v;
  }
  const rest = sparseCount == size ? graph : subgraph(graph, sparse, sparseCount, filledInts(size, -1));
  if (dissect) nestedDissection(rest, order);
  else minimumDegree(rest, filledInts(sparseCount, 0), order);
  for (let k = 0; k < sparseCount; k++) order[k] = sparse[order[k]];
  setHeapTop(top);
  return order;
}
