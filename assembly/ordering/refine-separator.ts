// Improves a vertex separator in the manner of Fiduccia and Mattheyses. A pass moves vertices of the separator to one
// side, which pulls in their neighbours on the other; it may climb for a while, and then returns to the best it saw.
import { Ints, heapTop, ints, setHeapTop, spend } from '../memory';
import { Graph } from './graph';
import { Heap } from './heap';

/** The two sides are 0 and 1. */
export const SEPARATOR = 2;
const LARGEST_SHARE: f64 = 0.65;
const MOST_PASSES = 12;

const sideWeight = changetype<Ints>(memory.data(12, 4));

/** Small for a light separator between sides of like weight. */
function cost(): f64 {
  const left = sideWeight[0] as f64;
  const right = sideWeight[1] as f64;
  const total = left + right + sideWeight[SEPARATOR];
  const imbalance = (left - right) / total;
  const excess = max(0, max(left, right) - LARGEST_SHARE * total);
  return (sideWeight[SEPARATOR] + 1) * (1 + imbalance * imbalance) + excess;
}

function move(graph: Graph, side: Ints, v: i32, to: i32): void {
  const from = side[v];
  sideWeight[from] -= graph.weight[v];
  sideWeight[to] += graph.weight[v];
  side[v] = to;
}

function gain(graph: Graph, side: Ints, v: i32, other: i32): i32 {
  let total = graph.weight[v];
  for (let k = graph.start[v], end = graph.start[v + 1]; k < end; k++) {
    const u = graph.neighbours[k];
    if (side[u] == other) total -= graph.weight[u];
  }
  return total;
}

function pullIn(graph: Graph, side: Ints, heap: Heap, v: i32, other: i32): void {
  move(graph, side, v, SEPARATOR);
  heap.raise(v, gain(graph, side, v, other));
  for (let k = graph.start[v], end = graph.start[v + 1]; k < end; k++) {
    const u = graph.neighbours[k];
    if (side[u] == SEPARATOR) heap.raise(u, heap.key[u] + graph.weight[v]);
  }
}

function improves(graph: Graph, side: Ints, to: i32, heap: Heap, moved: Ints): bool {
  const other = 1 - to;
  for (let v = 0, size = graph.size; v < size; v++)
    if (side[v] == SEPARATOR) heap.raise(v, gain(graph, side, v, other));
  const patience = min(3 * heap.size, 300);
  let best = cost();
  let count = 0;
  let bestCount = 0;
  for (let sinceBest = 0; heap.size > 0 && sinceBest <= patience; sinceBest++) {
    const v = heap.pop();
    move(graph, side, v, to);
    moved[count++] = v;
    for (let k = graph.start[v], end = graph.start[v + 1]; k < end; k++) {
      const u = graph.neighbours[k];
      if (side[u] != other) continue;
      pullIn(graph, side, heap, u, other);
      moved[count++] = u;
    }
    const current = cost();
    if (current < best) {
      best = current;
      bestCount = count;
      sinceBest = 0;
    } else if (current > 2 * best) break;
  }
  while (count > bestCount) {
    const v = moved[--count];
    move(graph, side, v, side[v] == to ? SEPARATOR : other);
  }
  heap.clear();
  spend(10 * (graph.start[graph.size] as f64));
  return bestCount > 0;
}

/** Returns the cost of the result. */
export function refineSeparator(graph: Graph, side: Ints): f64 {
  const top = heapTop();
  const heap = Heap.create(graph.size);
  const moved = ints(2 * graph.size);
  sideWeight.fill(0, 3);
  for (let v = 0; v < graph.size; v++) {
    const part = side[v];
    sideWeight[part] += graph.weight[v];
  }
  let to = sideWeight[0] < sideWeight[1] ? 0 : 1;
  for (let pass = 0, failures = 0; pass < MOST_PASSES && failures < 2; pass++, to = 1 - to)
    failures = improves(graph, side, to, heap, moved) ? 0 : failures + 1;
  setHeapTop(top);
  return cost();
}
