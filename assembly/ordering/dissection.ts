// Nested dissection with multilevel vertex separators (Karypis and Kumar, 1998). The parts that are left are ordered by
// minimum degree, which sees the separators around them.
import { Ints, filledInts, heapTop, ints, setHeapTop, spend } from '../memory';
import { Graph, contract, subgraph } from './graph';
import { minimumDegree } from './minimum-degree';
import { SEPARATOR, refineSeparator } from './refine-separator';

const COARSEST_SIZE = 80;
const MOST_LEVELS = 40;
const TRIALS = 5;
const SMALLEST_PART = 120;
/** Nearly all the work is in the fronts of the first separators, so the graph is cut into only about this many parts. */
const PARTS = 100;

let seed: u32 = 0;

function randomBelow(count: i32): i32 {
  seed = seed * 1664525 + 1013904223;
  return (((seed as u64) * (count as u64)) >> 32) as i32;
}

export function nestedDissection(graph: Graph, order: Ints): void {
  const top = heapTop();
  const size = graph.size;
  const held = filledInts(size, 0);
  const local = filledInts(size, -1);
  const vertices = ints(size);
  for (let v = 0; v < size; v++) vertices[v] = v;
  // Pairs of bounds in `vertices`, of the parts still to be cut.
  const pending = ints(size + 4);
  pending[0] = 0;
  pending[1] = size;
  let unordered = size;
  seed = 1;
  for (let pendingCount = 2; pendingCount > 0;) {
    const end = pending[--pendingCount];
    const start = pending[--pendingCount];
    const count = end - start;
    if (count <= max(SMALLEST_PART, size / PARTS)) continue;
    const partTop = heapTop();
    const part = ints(count).copy(vertices.from(start), count);
    const side = findSeparator(subgraph(graph, part, count, local));
    let leftEnd = start;
    let rightStart = end;
    for (let i = 0; i < count; i++) if (side[i] == 0) vertices[leftEnd++] = part[i];
    for (let i = count - 1; i >= 0; i--) if (side[i] == 1) vertices[--rightStart] = part[i];
    if (20 * min(leftEnd - start, end - rightStart) > count) {
      for (let i = 0; i < count; i++) {
        if (side[i] != SEPARATOR) continue;
        held[part[i]] = 1;
        order[--unordered] = part[i];
      }
      pending[pendingCount++] = start;
      pending[pendingCount++] = leftEnd;
      pending[pendingCount++] = rightStart;
      pending[pendingCount++] = end;
    }
    setHeapTop(partTop);
  }
  minimumDegree(graph, held, order);
  setHeapTop(top);
}

function findSeparator(finest: Graph): Ints {
  const graphs = ints(MOST_LEVELS);
  const images = ints(MOST_LEVELS);
  let graph = finest;
  let level = 0;
  for (let shrinks = true; shrinks && graph.size > COARSEST_SIZE && level < MOST_LEVELS; level++) {
    const image = ints(graph.size);
    graphs[level] = changetype<i32>(graph);
    images[level] = changetype<i32>(image);
    const coarse = contract(graph, matchHeavyEdges(graph, (3 * finest.size) / COARSEST_SIZE), image);
    spend(40 * (graph.start[graph.size] as f64));
    shrinks = coarse.size < 0.9 * graph.size;
    graph = coarse;
  }
  let side = bestGrownSeparator(graph);
  while (level-- > 0) {
    graph = changetype<Graph>(graphs[level]);
    const finer = changetype<Ints>(images[level]);
    for (let v = 0; v < graph.size; v++) finer[v] = side[finer[v]];
    side = finer;
    refineSeparator(graph, side);
  }
  return side;
}

/** Vertices are shuffled only within a short window, which breaks ties as well as a full shuffle and stays in cache. */
function matchHeavyEdges(graph: Graph, heaviest: i32): Ints {
  const size = graph.size;
  const mate = filledInts(size, -1);
  const visits = ints(size);
  for (let v = 0; v < size; v++) {
    const other = v - randomBelow(min(v + 1, 1024));
    visits[v] = visits[other];
    visits[other] = v;
  }
  const weighted = graph.edgeWeight != null;
  const edgeWeight = changetype<Ints>(graph.edgeWeight);
  for (let i = 0; i < size; i++) {
    const v = visits[i];
    if (mate[v] >= 0) continue;
    let best = v;
    let bestScore: f32 = 0;
    for (let k = graph.start[v], end = graph.start[v + 1]; k < end; k++) {
      const u = graph.neighbours[k];
      if (mate[u] >= 0 || graph.weight[u] + graph.weight[v] > heaviest) continue;
      const score = weighted ? (edgeWeight[k] as f32) / (graph.weight[u] as f32) : 1 / (graph.weight[u] as f32);
      if (score <= bestScore) continue;
      best = u;
      bestScore = score;
    }
    mate[v] = best;
    mate[best] = v;
  }
  return mate;
}

function bestGrownSeparator(graph: Graph): Ints {
  const best = ints(graph.size);
  const side = ints(graph.size);
  const queue = ints(graph.size);
  let bestCost = Infinity;
  for (let trial = 0; trial < TRIALS; trial++) {
    growRegion(graph, side, queue);
    const cost = refineSeparator(graph, side);
    if (cost >= bestCost) continue;
    bestCost = cost;
    best.copy(side, graph.size);
  }
  return best;
}

/** Searches breadth first until the region outweighs what it has not reached. Its frontier is the separator. */
function growRegion(graph: Graph, side: Ints, queue: Ints): void {
  side.fill(1, graph.size);
  let lead = 0;
  for (let v = 0; v < graph.size; v++) lead += graph.weight[v];
  let root = randomBelow(graph.size);
  for (let head = 0, tail = 0; lead > 0; head++) {
    if (head == tail) {
      while (side[root] != 1) root = (root + 1) % graph.size;
      queue[tail++] = root;
      lead -= graph.weight[root];
    }
    const v = queue[head];
    side[v] = 0;
    lead -= graph.weight[v];
    for (let k = graph.start[v], end = graph.start[v + 1]; k < end; k++) {
      const u = graph.neighbours[k];
      if (side[u] != 1) continue;
      side[u] = SEPARATOR;
      queue[tail++] = u;
      lead -= graph.weight[u];
    }
  }
}
