import { Ints, filledInts, ints, record } from '../memory';

/** Undirected and without loops: the neighbours of v are `neighbours[start[v] .. start[v + 1])`. */
@unmanaged
export class Graph {
  size: i32;
  start: Ints;
  neighbours: Ints;
  /** How many rows of the matrix each vertex stands for. */
  weight: Ints;
  /** Only contracted graphs have edge weights. */
  edgeWeight: Ints | null;
}

/** With room for `edgeEnds` entries in `neighbours`, and nothing filled in. */
export function newGraph(size: i32, edgeEnds: i32): Graph {
  const graph = record<Graph>();
  graph.size = size;
  graph.start = ints(size + 1);
  graph.neighbours = ints(edgeEnds);
  graph.weight = ints(size);
  graph.edgeWeight = null;
  return graph;
}

/** Turns the counts in `start[1..size]` into offsets, and returns a copy to use as insertion points. */
export function accumulateCounts(start: Ints, size: i32): Ints {
  for (let v = 0; v < size; v++) start[v + 1] += start[v];
  return ints(size).copy(start, size);
}

export function graphOfLowerTriangle(size: i32, rowStart: Ints, columns: Ints): Graph {
  const graph = newGraph(size, 2 * rowStart[size]);
  const start = graph.start.fill(0, size + 1);
  const neighbours = graph.neighbours;
  graph.weight.fill(1, size);
  for (let i = 0; i < size; i++) {
    for (let k = rowStart[i], end = rowStart[i + 1]; k < end; k++) {
      const j = columns[k];
      if (j == i) continue;
      start[i + 1] += 1;
      start[j + 1] += 1;
    }
  }
  const next = accumulateCounts(start, size);
  for (let i = 0; i < size; i++) {
    for (let k = rowStart[i], end = rowStart[i + 1]; k < end; k++) {
      const j = columns[k];
      if (j == i) continue;
      neighbours[next[i]] = j;
      neighbours[next[j]] = i;
      next[i] += 1;
      next[j] += 1;
    }
  }
  return graph;
}

/** Merges each vertex v with `mate[v]`, which may be v itself. Vertex v becomes `image[v]`. */
export function contract(graph: Graph, mate: Ints, image: Ints): Graph {
  const start = graph.start;
  const neighbours = graph.neighbours;
  const weighted = graph.edgeWeight != null;
  const oldEdgeWeight = changetype<Ints>(graph.edgeWeight);
  let size = 0;
  for (let v = 0; v < graph.size; v++) image[v] = mate[v] < v ? image[mate[v]] : size++;

  const coarse = newGraph(size, start[graph.size]);
  const merged = coarse.neighbours;
  const edgeWeight = ints(start[graph.size]);
  const slot = filledInts(size, -1);
  let count = 0;
  for (let v = 0; v < graph.size; v++) {
    if (mate[v] < v) continue;
    const target = image[v];
    const first = count;
    coarse.start[target] = first;
    coarse.weight[target] = graph.weight[v] + (mate[v] == v ? 0 : graph.weight[mate[v]]);
    for (let member = v; ; member = mate[v]) {
      for (let k = start[member], end = start[member + 1]; k < end; k++) {
        const other = image[neighbours[k]];
        if (other == target) continue;
        const weight = weighted ? oldEdgeWeight[k] : 1;
        const at = slot[other];
        if (at >= first) edgeWeight[at] += weight;
        else {
          slot[other] = count;
          merged[count] = other;
          edgeWeight[count] = weight;
          count++;
        }
      }
      if (member == mate[v]) break;
    }
  }
  coarse.start[size] = count;
  coarse.edgeWeight = edgeWeight;
  return coarse;
}

/** The graph on `vertices`, numbered by their place in that list. `local` is all -1, before and after. */
export function subgraph(graph: Graph, vertices: Ints, size: i32, local: Ints): Graph {
  const start = graph.start;
  const neighbours = graph.neighbours;
  let edgeEnds = 0;
  for (let i = 0; i < size; i++) {
    const v = vertices[i];
    local[v] = i;
    edgeEnds += start[v + 1] - start[v];
  }
  const part = newGraph(size, edgeEnds);
  const kept = part.neighbours;
  let count = 0;
  for (let i = 0; i < size; i++) {
    const v = vertices[i];
    part.start[i] = count;
    part.weight[i] = graph.weight[v];
    for (let k = start[v], end = start[v + 1]; k < end; k++) {
      const other = local[neighbours[k]];
      if (other >= 0) kept[count++] = other;
    }
  }
  part.start[size] = count;
  for (let i = 0; i < size; i++) local[vertices[i]] = -1;
  return part;
}
