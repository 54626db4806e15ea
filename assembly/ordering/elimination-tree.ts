import { Ints, filledInts, heapTop, ints, record, setHeapTop } from '../memory';
import { Graph } from './graph';

/** An order with its elimination tree. Columns are numbered by their place in the order, which is a postorder. */
@unmanaged
export class Elimination {
  /** The vertex of each column. */
  order: Ints;
  /** -1 for a root. */
  parent: Ints;
  /** Entries in each column of L, with the diagonal. */
  columnCount: Ints;
  flops: f64;
}

export function invert(order: Ints, size: i32): Ints {
  const place = ints(size);
  for (let k = 0; k < size; k++) place[order[k]] = k;
  return place;
}

export function eliminate(graph: Graph, order: Ints): Elimination {
  const size = graph.size;
  const result = record<Elimination>();
  result.order = ints(size);
  result.parent = ints(size);
  result.columnCount = ints(size);
  const top = heapTop();
  const parent = findParents(graph, order);
  const place = postorderPlaces(parent, size);
  for (let k = 0; k < size; k++) {
    result.order[place[k]] = order[k];
    result.parent[place[k]] = parent[k] < 0 ? -1 : place[parent[k]];
  }
  setHeapTop(top);
  countColumns(graph, result);
  setHeapTop(top);
  return result;
}

/** Liu's algorithm, with path compression. */
function findParents(graph: Graph, order: Ints): Ints {
  const neighbours = graph.neighbours;
  const place = invert(order, graph.size);
  const parent = filledInts(graph.size, -1);
  const ancestor = filledInts(graph.size, -1);
  for (let i = 0; i < graph.size; i++) {
    for (let k = graph.start[order[i]], end = graph.start[order[i] + 1]; k < end; k++) {
      let j = place[neighbours[k]];
      while (j >= 0 && j < i) {
        const above = ancestor[j];
        ancestor[j] = i;
        if (above < 0) parent[j] = i;
        j = above;
      }
    }
  }
  return parent;
}

/** Parents follow their children, so subtree sizes go up in one sweep and ranges are handed down in another. */
export function postorderPlaces(parent: Ints, size: i32): Ints {
  const subtreeSize = filledInts(size, 1);
  for (let j = 0; j < size; j++) if (parent[j] >= 0) subtreeSize[parent[j]] += subtreeSize[j];
  const place = ints(size);
  const freeEnd = ints(size);
  let rootEnd = size;
  for (let j = size - 1; j >= 0; j--) {
    const above = parent[j];
    place[j] = (above < 0 ? rootEnd : freeEnd[above]) - 1;
    freeEnd[j] = place[j];
    if (above < 0) rootEnd -= subtreeSize[j];
    else freeEnd[above] -= subtreeSize[j];
  }
  return place;
}

/**
 * Gilbert, Ng and Peyton (1994). Row i of L is a union of paths to i. Each path adds one at its foot, and takes one
 * off where it meets the path before it; a column's count is the sum over its subtree.
 */
function countColumns(graph: Graph, elimination: Elimination): void {
  const size = graph.size;
  const neighbours = graph.neighbours;
  const order = elimination.order;
  const parent = elimination.parent;
  const count = elimination.columnCount.fill(0, size);
  const place = invert(order, size);
  const lastFoot = filledInts(size, -1);
  const set = ints(size);
  for (let j = 0; j < size; j++) set[j] = j;
  let flops: f64 = 0;
  for (let j = 0; j < size; j++) {
    if (lastFoot[j] < 0) count[j] += 1;
    for (let k = graph.start[order[j]], end = graph.start[order[j] + 1]; k < end; k++) {
      const i = place[neighbours[k]];
      if (i < j) continue;
      count[j] += 1;
      let meeting = lastFoot[i];
      lastFoot[i] = j;
      if (meeting < 0) continue;
      while (set[meeting] != meeting) {
        set[meeting] = set[set[meeting]];
        meeting = set[meeting];
      }
      count[meeting] -= 1;
    }
    flops += (count[j] as f64) * (count[j] as f64);
    if (parent[j] < 0) continue;
    set[j] = parent[j];
    count[parent[j]] += count[j] - 1;
  }
  elimination.flops = flops;
}
