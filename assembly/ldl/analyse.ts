// The symbolic phase: from an order to a tree of fronts.
import { Ints, filledInts, ints, reals, setHeapTop, spend } from '../memory';
import { Elimination, invert, postorderPlaces } from '../ordering/elimination-tree';
import { Graph, accumulateCounts } from '../ordering/graph';
import { amalgamate } from './amalgamate';
import { state } from './state';

/** Comes before any temporary array, so that those can all be freed afterwards. */
export function allocatePlan(size: i32, entryCount: i32): void {
  state.size = size;
  state.order = ints(size);
  state.columnStart = ints(size + 1);
  state.entryRow = ints(entryCount);
  state.source = ints(entryCount);
  state.values = reals(entryCount);
  state.scale = reals(size);
  state.firstPivot = ints(size + 1);
  state.frontParent = ints(size);
  state.borderStart = ints(size + 1);
  state.vector = reals(size);
  state.frontOffset = ints(size);
  state.pivotRow = ints(size);
  state.inverseDiagonal = reals(size);
  state.inverseSubdiagonal = reals(size);
  state.zeroRows = ints(size);
  state.borderRows = ints(0);
}

export function planFronts(graph: Graph, elimination: Elimination, rowStart: Ints, columns: Ints): void {
  const frontOf = numberFronts(elimination, amalgamate(elimination, state.size));
  const place = invert(state.order, state.size);
  permuteEntries(rowStart, columns, place);
  const borderRows = listBorders(graph, place, frontOf);
  predictCost();
  const borderTotal = state.borderStart[state.frontCount];
  setHeapTop(changetype<usize>(state.borderRows));
  ints(borderTotal).copy(borderRows, borderTotal);
  state.planEnd = changetype<usize>(ints(0));
}

/** Makes the columns of each front consecutive, and returns the front of each row in that final order. */
function numberFronts(elimination: Elimination, last: Ints): Ints {
  const size = state.size;
  const group = ints(size);
  let frontCount = 0;
  for (let j = 0; j < size; j++) if (last[j] == j) group[j] = frontCount++;
  const groupParent = ints(frontCount);
  for (let j = 0; j < size; j++) {
    if (last[j] == j) groupParent[group[j]] = elimination.parent[j] < 0 ? -1 : group[last[elimination.parent[j]]];
  }
  const front = postorderPlaces(groupParent, frontCount);
  for (let g = 0; g < frontCount; g++) state.frontParent[front[g]] = groupParent[g] < 0 ? -1 : front[groupParent[g]];
  state.frontCount = frontCount;

  const firstPivot = state.firstPivot.fill(0, frontCount + 1);
  for (let j = 0; j < size; j++) {
    const f = front[group[last[j]]];
    firstPivot[f + 1] += 1;
  }
  const next = accumulateCounts(firstPivot, frontCount);
  const frontOf = ints(size);
  for (let j = 0; j < size; j++) {
    const f = front[group[last[j]]];
    state.order[next[f]] = elimination.order[j];
    frontOf[next[f]] = f;
    next[f] += 1;
  }
  return frontOf;
}

function permuteEntries(rowStart: Ints, columns: Ints, place: Ints): void {
  const size = state.size;
  const columnStart = state.columnStart.fill(0, size + 1);
  for (let i = 0; i < size; i++) {
    for (let k = rowStart[i], end = rowStart[i + 1]; k < end; k++) {
      const after = min(place[i], place[columns[k]]) + 1;
      columnStart[after] += 1;
    }
  }
  const next = accumulateCounts(columnStart, size);
  for (let i = 0; i < size; i++) {
    for (let k = rowStart[i], end = rowStart[i + 1]; k < end; k++) {
      const column = min(place[i], place[columns[k]]);
      state.entryRow[next[column]] = max(place[i], place[columns[k]]);
      state.source[next[column]] = k;
      next[column] += 1;
    }
  }
}

function listBorders(graph: Graph, place: Ints, frontOf: Ints): Ints {
  const counts = state.borderStart.fill(0, state.frontCount + 1).from(1);
  const total = walkBorders(graph, place, frontOf, counts, null);
  const rows = ints(min(total, i32.MAX_VALUE) as i32);
  walkBorders(graph, place, frontOf, accumulateCounts(state.borderStart, state.frontCount), rows);
  return rows;
}

/**
 * Row i borders the fronts on the way from each earlier neighbour to its own. Advances `next[f]` for each, and writes
 * the row there if `rows` is given; going by rows leaves the lists sorted. Returns their total length.
 */
function walkBorders(graph: Graph, place: Ints, frontOf: Ints, next: Ints, rows: Ints | null): f64 {
  const latestRow = filledInts(state.frontCount, -1);
  let total: f64 = 0;
  for (let i = 0; i < state.size; i++) {
    const vertex = state.order[i];
    let count = 0;
    latestRow[frontOf[i]] = i;
    for (let k = graph.start[vertex], end = graph.start[vertex + 1]; k < end; k++) {
      const j = place[graph.neighbours[k]];
      if (j > i) continue;
      for (let f = frontOf[j]; latestRow[f] != i; f = state.frontParent[f], count++) {
        latestRow[f] = i;
        if (rows) rows[next[f]] = i;
        next[f] += 1;
      }
    }
    total += count;
    spend(20 * count);
  }
  return total;
}

/** The sum of the squared lengths of the columns that a front eliminates. */
export function frontFlops(pivots: f64, border: f64): f64 {
  return pivots * (border * (border + pivots + 1) + ((pivots + 1) * (2 * pivots + 1)) / 6);
}

function predictCost(): void {
  const waitingBytes = reals(state.frontCount);
  waitingBytes.clear(state.frontCount);
  let stackBytes: f64 = 0;
  state.plannedEntries = state.plannedFlops = state.stackCapacity = 0;
  for (let f = 0; f < state.frontCount; f++) {
    const pivots = (state.firstPivot[f + 1] - state.firstPivot[f]) as f64;
    const border = (state.borderStart[f + 1] - state.borderStart[f]) as f64;
    state.plannedEntries += pivots * (border + (pivots + 1) / 2);
    state.plannedFlops += frontFlops(pivots, border);
    const bytes = 4 * border * (border + 2) + 48;
    stackBytes += bytes - waitingBytes[f];
    state.stackCapacity = max(state.stackCapacity, stackBytes);
    if (state.frontParent[f] >= 0) waitingBytes[state.frontParent[f]] += bytes;
  }
}
