// The numeric phase (Duff and Reid, 1983). Memory holds the stack of contribution blocks, then the finished fronts,
// then the front being worked on and its workspace.
import { Ints, Reals, aligned, filledInts, heapTop, ints, reach, setHeapTop, spend } from '../memory';
import { frontFlops } from './analyse';
import { Front } from './front';
import { difference, differences, workspaceSize } from './kernels';
import { startTracking, trackDiagonal } from './noise';
import { eliminateFront, startElimination } from './pivoting';
import { state } from './state';

let stack: usize = 0;
let stackUsed = 0;
/** The offset of the top block, or -1. */
let topBlock = 0;
let factorBytes: usize = 0;
/** The place of each row in the current front, and of each row of the block being added to it. */
let place = changetype<Ints>(0);
let blockPlace = changetype<Ints>(0);
/** By front: how many rows its children have delayed. */
let delayedInto = changetype<Ints>(0);
/** By front: how many of those were zero in all the rows that their child could have eliminated. */
let emptyInto = changetype<Ints>(0);

const CROWD = 300;

/** Returns false if it gave up rather than pass `flopLimit`. */
export function factorFronts(threshold: f64, flopLimit: f64): bool {
  setHeapTop(state.planEnd);
  startTracking();
  startElimination();
  place = ints(state.size);
  blockPlace = ints(state.size);
  delayedInto = filledInts(state.frontCount, 0);
  emptyInto = filledInts(state.frontCount, 0);
  stack = heapTop();
  reach((stack as f64) + state.stackCapacity + 8 * state.plannedEntries + 16);
  state.factors = aligned(stack + (state.stackCapacity as usize));
  state.flops = 0;
  stackUsed = 0;
  factorBytes = 0;
  topBlock = -1;
  for (let f = 0; f < state.frontCount && state.negativeCount <= state.mostNegative; f++) {
    const pivots = delayedInto[f] + state.firstPivot[f + 1] - state.firstPivot[f];
    if (state.flops + frontFlops(pivots, state.borderStart[f + 1] - state.borderStart[f]) > flopLimit) return false;
    factorFront(f, threshold);
  }
  setHeapTop(aligned(state.factors + factorBytes));
  return true;
}

function plannedSize(f: i32): i32 {
  return state.firstPivot[f + 1] - state.firstPivot[f] + state.borderStart[f + 1] - state.borderStart[f];
}

function factorFront(f: i32, threshold: f64): void {
  const summed = delayedInto[f] + state.firstPivot[f + 1] - state.firstPivot[f];
  const size = delayedInto[f] + plannedSize(f);
  const front = changetype<Front>(state.factors + factorBytes);
  const rows = size as f64;
  reach((changetype<usize>(front) as f64) + 4 * rows * (rows + 2) + 8 * (workspaceSize(size, summed) as f64) + 128);
  front.size = size;
  listRows(front, f);
  front.values.clear((size * (size + 1)) >> 1);
  addEntries(front, f);
  for (; topBlock >= 0 && blockAt(topBlock).parent == f; topBlock = blockAt(topBlock).below) {
    addBlock(front, blockAt(topBlock));
    stackUsed = topBlock;
  }

  // Thousands of tiny diagonals that touch only a dense row would all be delayed into one dense front. Once it is
  // crowded, any nonzero pivot is taken. The columns that still come have entries only in that front's planned rows,
  // so when they outnumber those the matrix is singular, and further ones are counted as zero pivots.
  const parent = state.frontParent[f];
  const crowded = parent >= 0 && delayedInto[parent] > CROWD + 2 * plannedSize(parent);
  const mustFinish = parent < 0 || (crowded && emptyInto[parent] > CROWD + plannedSize(parent));
  eliminateFront(front, summed, crowded ? 0 : threshold, mustFinish, changetype<Reals>(aligned(front.endOf(size))));
  if (state.negativeCount > state.mostNegative) return;

  if (crowded) emptyInto[parent] += summed - front.pivots;
  state.flops += frontFlops(front.pivots, size - front.pivots);
  spend(1000 + 8 * rows * rows);
  state.frontOffset[f] = factorBytes as i32;
  const finished = front.endOf(front.pivots) - changetype<usize>(front);
  if (parent >= 0) pushBlock(parent, summed - front.pivots);
  factorBytes += finished;
}

function blockAt(offset: i32): Front {
  return changetype<Front>(stack + offset);
}

/** Delayed rows come first, so that the rows of every child keep their order in the parent. */
function listRows(front: Front, f: i32): void {
  const rows = front.rows;
  let count = 0;
  for (let offset = topBlock; count < delayedInto[f]; offset = blockAt(offset).below) {
    const block = blockAt(offset);
    for (let i = 0; i < block.pivots; i++) rows[count++] = block.rows[i];
  }
  for (let j = state.firstPivot[f], end = state.firstPivot[f + 1]; j < end; j++) rows[count++] = j;
  for (let k = state.borderStart[f], end = state.borderStart[f + 1]; k < end; k++) rows[count++] = state.borderRows[k];
  for (let i = 0; i < count; i++) place[rows[i]] = i;
}

function addEntries(front: Front, f: i32): void {
  const columnStart = state.columnStart;
  const entryRow = state.entryRow;
  const values = state.values;
  const places = place;
  for (let j = state.firstPivot[f], last = state.firstPivot[f + 1]; j < last; j++) {
    const column = front.column(places[j]);
    for (let k = columnStart[j], end = columnStart[j + 1]; k < end; k++) column[places[entryRow[k]]] = values[k];
    trackDiagonal(j, column[places[j]]);
  }
}

function addBlock(front: Front, block: Front): void {
  const size = block.size;
  const places = blockPlace;
  for (let i = 0; i < size; i++) places[i] = place[block.rows[i]];
  for (let j = 0; j < size; j++) {
    const source = block.column(j);
    const target = front.column(places[j]);
    let i = j;
    for (; i + 1 < size; i += 2) {
      const first = changetype<usize>(target.from(places[i]));
      const second = changetype<usize>(target.from(places[i + 1]));
      const sums = differences(v128.load64_lane(second, v128.load64_zero(first), 1), f64x2.neg(source.pair(i)));
      v128.store64_lane(first, sums, 0);
      v128.store64_lane(second, sums, 1);
    }
    if (i < size) target[places[i]] = difference(target[places[i]], -source[i]);
  }
}

/** Moves what is left of the current front to the stack. */
function pushBlock(parent: i32, delayed: i32): void {
  let front = changetype<Front>(state.factors + factorBytes);
  const size = front.size - front.pivots;
  const needed = (stackUsed as f64) + 4 * (size as f64) * (size + 2) + 32;
  if (needed > state.stackCapacity) {
    growStack(1.5 * needed, front.endOf(front.size) - state.factors);
    front = changetype<Front>(state.factors + factorBytes);
  }
  const block = blockAt(stackUsed);
  block.size = size;
  block.pivots = delayed;
  block.parent = parent;
  block.below = topBlock;
  const rows = front.rows.from(front.pivots);
  for (let i = 0; i < size; i++) block.rows[i] = rows[i];
  block.values.copy(changetype<Reals>(front.endOf(front.pivots)), (size * (size + 1)) >> 1);
  topBlock = stackUsed;
  stackUsed = (block.endOf(size) - stack) as i32;
  delayedInto[parent] += delayed;
}

function growStack(capacity: f64, bytesAbove: usize): void {
  reach((stack as f64) + capacity + (bytesAbove as f64) + 16);
  const moved = aligned(stack + (capacity as usize));
  memory.copy(moved, state.factors, bytesAbove);
  state.factors = moved;
  state.stackCapacity = capacity;
}
