// Pairs each row whose diagonal is too small to be a pivot with a row that it shares a large entry with. An order that
// keeps the pairs together has a 2 × 2 pivot ready for each such row (Duff and Pralet, 2005).
import { Ints, Reals, filledInts, ints, reals, spend } from '../memory';
import { accumulateCounts } from '../ordering/graph';
import { state } from './state';

const WEAK_DIAGONAL: f64 = 1e-4;
/** The smallest entry of the equilibrated matrix that may join a pair, falling by this factor in each round. */
const ROUND_FACTOR: f64 = 0.1;
const ROUNDS = 5;
const LONGEST_SEARCH = 200;

let start = changetype<Ints>(0);
let neighbours = changetype<Ints>(0);
let magnitude = changetype<Reals>(0);
let weak = changetype<Ints>(0);
let mate = changetype<Ints>(0);
let reachedFrom = changetype<Ints>(0);
let visitedIn = changetype<Ints>(0);
let queue = changetype<Ints>(0);

/** Returns the mate of each row, or the row itself, in the caller's numbering. */
export function matchWeakRows(): Ints {
  const size = state.size;
  listNeighbours();
  mate = ints(size);
  for (let v = 0; v < size; v++) mate[v] = v;
  reachedFrom = ints(size);
  visitedIn = ints(size);
  queue = ints(LONGEST_SEARCH);
  let smallest = ROUND_FACTOR;
  for (let round = 0; round < ROUNDS; round++, smallest *= ROUND_FACTOR) {
    visitedIn.fill(-1, size);
    for (let v = 0; v < size; v++) if (weak[v] && mate[v] == v) matchToLargest(v, smallest);
    for (let v = 0; v < size; v++) if (weak[v] && mate[v] == v) augment(v, smallest);
  }
  return mate;
}

function listNeighbours(): void {
  const size = state.size;
  const order = state.order;
  start = filledInts(size + 1, 0);
  weak = filledInts(size, 1);
  for (let j = 0; j < size; j++) {
    for (let k = state.columnStart[j]; k < state.columnStart[j + 1]; k++) {
      const row = order[state.entryRow[k]];
      const column = order[j];
      if (row == column) weak[row] = abs(state.values[k]) < WEAK_DIAGONAL ? 1 : 0;
      else {
        start[row + 1] += 1;
        start[column + 1] += 1;
      }
    }
  }
  const next = accumulateCounts(start, size);
  neighbours = ints(start[size]);
  magnitude = reals(start[size]);
  for (let j = 0; j < size; j++) {
    for (let k = state.columnStart[j]; k < state.columnStart[j + 1]; k++) {
      const row = order[state.entryRow[k]];
      const column = order[j];
      if (row == column) continue;
      neighbours[next[row]] = column;
      neighbours[next[column]] = row;
      magnitude[next[row]] = abs(state.values[k]);
      magnitude[next[column]] = abs(state.values[k]);
      next[row] += 1;
      next[column] += 1;
    }
  }
}

function matchToLargest(v: i32, smallest: f64): void {
  let best = v;
  for (let k = start[v]; k < start[v + 1]; k++) {
    const u = neighbours[k];
    if (mate[u] != u || magnitude[k] <= smallest) continue;
    best = u;
    smallest = magnitude[k];
  }
  mate[v] = best;
  mate[best] = v;
}

/** Searches breadth first for an alternating path to a row that is free, or whose mate can do without it. */
function augment(root: i32, smallest: f64): void {
  queue[0] = root;
  visitedIn[root] = root;
  let work = 0;
  for (let head = 0, tail = 1; head < tail && work < 20 * LONGEST_SEARCH; head++) {
    const v = queue[head];
    for (let k = start[v], end = min(start[v + 1], k + 20 * LONGEST_SEARCH); k < end; k++, work++) {
      const u = neighbours[k];
      if (visitedIn[u] == root || magnitude[k] <= smallest) continue;
      const displaced = mate[u];
      reachedFrom[u] = v;
      if (displaced == u || !weak[displaced]) {
        mate[displaced] = displaced;
        return flipPath(u, root);
      }
      visitedIn[u] = root;
      visitedIn[displaced] = root;
      if (tail < LONGEST_SEARCH) queue[tail++] = displaced;
    }
  }
  spend(30 * work);
}

function flipPath(end: i32, root: i32): void {
  for (let u = end, v = -1; v != root;) {
    v = reachedFrom[u];
    const released = mate[v];
    mate[v] = u;
    mate[u] = v;
    u = released;
  }
}
