// Partial LDLᵀ of one front, with the threshold tests of Duff and Reid (1983) for 1 × 1 and 2 × 2 pivots. Within a panel
// it looks left: a candidate column is brought up to date in a copy, so that refusing it leaves nothing to undo.
import { Reals, spend } from '../memory';
import { Front } from './front';
import { PANEL_WIDTH, dropBelow, largestMagnitude, updateColumn, updateTrailing } from './kernels';
import {
  diagonalNoise,
  exchangeTracks,
  isNoiseColumn,
  leastEntry,
  loadTracks,
  saveTracks,
  significantDiagonal,
  trackCoupling,
  trackPivot,
} from './noise';
import { state } from './state';

/** A pivot this large relative to its column is taken at once. A smaller one is first compared with others. */
const GOOD_RATIO: f64 = 0.05;

let front = changetype<Front>(0);
let panel = changetype<Reals>(0);
let panelStart = 0;
/** The place of the next pivot in the front, and the step of the whole elimination. */
let next = 0;
let step = 0;
/** The largest rounding error that a zero pivot may have hidden. */
export let largestZeroNoise: f64 = 0;
/** The largest off-diagonal entry of any candidate column. Those of the equilibrated matrix are about one. */
export let largestEntry: f64 = 0;
/** The smallest ratio of a pivot to its column. No threshold up to this would have changed anything. */
export let weakestRatio: f64 = 0;

export function startElimination(): void {
  step = state.zeroCount = state.negativeCount = 0;
  largestZeroNoise = largestEntry = 0;
  weakestRatio = Infinity;
}

/**
 * Eliminates as many of the first `summed` rows as pass the threshold, and sets `target.pivots`. The others are left
 * just after them or, with `mustFinish`, counted as zero pivots.
 */
export function eliminateFront(target: Front, summed: i32, threshold: f64, mustFinish: bool, workspace: Reals): void {
  front = target;
  panel = workspace;
  panelStart = next = 0;
  loadTracks(target.rows, target.size);
  let passStart = -1;
  while (next < summed && next > passStart) {
    passStart = next;
    for (let candidate = next; candidate < summed; candidate = max(candidate + 1, next)) {
      tryPivot(candidate, summed, threshold);
      if (state.negativeCount > state.mostNegative) return;
      if (next - panelStart >= PANEL_WIDTH) finishPanel();
    }
  }
  finishPanel();
  while (mustFinish && next < summed) {
    takeZero(next);
    panelStart = next;
  }
  saveTracks(target.rows, next, target.size);
  target.pivots = next;
}

function finishPanel(): void {
  if (next > panelStart) updateTrailing(front, panel, panelStart, next - panelStart);
  panelStart = next;
}

function panelColumn(place: i32): Reals {
  return panel.from((place - panelStart) * front.size);
}

/** Fills `column` with the current column j, but for its diagonal entry, which is returned and left zero. */
function loadColumn(j: i32, column: Reals): f64 {
  const size = front.size;
  for (let i = next; i < j; i++) column[i] = front.column(i)[j];
  column.from(j).copy(front.column(j).from(j), size - j);
  if (next > panelStart) updateColumn(front, panel, panelStart, next - panelStart, j, next, column);
  if (size > 100) spend(4 * size * (next - panelStart + 4));
  const diagonal = significantDiagonal(j, column[j]);
  column[j] = 0;
  return diagonal;
}

function tryPivot(j: i32, summed: i32, threshold: f64): void {
  const size = front.size;
  const column = panelColumn(next);
  const a = loadColumn(j, column);
  if (a == 0 && isNoiseColumn(j, column, next, size)) return takeZero(j);
  const largest = dropBelow(leastEntry, column, next, size);
  if (!(largest <= largestEntry)) largestEntry = largest < Infinity ? largest : Infinity;
  const ratio = a == 0 ? 0 : abs(a) / largest;
  if (ratio >= GOOD_RATIO && ratio >= threshold) return takeSingle(j, a, ratio);

  let partner = j;
  for (let i = next; i < summed; i++) if (abs(column[i]) > abs(column[partner])) partner = i;
  if (partner != j && !isNoiseColumn(j, column, partner, partner + 1)) {
    const other = panelColumn(next + 1);
    const b = column[partner];
    const c = loadColumn(partner, other);
    column[partner] = other[j] = 0;
    const restOfOther = dropBelow(leastEntry, other, next, size);
    const pairRatio = ratioOfPair(a, b, c, largestMagnitude(column, next, size), restOfOther);
    const otherRatio = abs(c) / max(restOfOther, abs(b));
    column[partner] = other[j] = b;
    if (otherRatio > ratio && otherRatio >= max(threshold, min(pairRatio, GOOD_RATIO))) {
      column.from(next).copy(other.from(next), size - next);
      return takeSingle(partner, c, otherRatio);
    }
    if (pairRatio > ratio && pairRatio >= threshold) return takePair(j, partner, a, b, c, pairRatio);
  }
  if (ratio > 0 && ratio >= threshold) takeSingle(j, a, ratio);
}

/** The reciprocal of a bound on the multipliers of [a b; b c], or zero if its determinant suffers cancellation. */
function ratioOfPair(a: f64, b: f64, c: f64, restOfFirst: f64, restOfSecond: f64): f64 {
  const determinant = abs(a * c - b * b);
  if (!(determinant > 0.5 * b * b)) return 0;
  const first = abs(c) * restOfFirst + abs(b) * restOfSecond;
  return determinant / max(first, abs(b) * restOfFirst + abs(a) * restOfSecond);
}

/** Exchanges rows and columns p ≤ q, in the front and in the panel up to the column for `lastLoaded`. */
function exchange(p: i32, q: i32, lastLoaded: i32): void {
  if (p == q) return;
  const row = front.rows[p];
  front.rows[p] = front.rows[q];
  front.rows[q] = row;
  for (let k = panelStart; k <= lastLoaded; k++) panelColumn(k).swap(p, q);
  for (let k = 0; k < p; k++) front.column(k).swap(p, q);
  exchangeTracks(p, q);
  // Column p is about to be overwritten with multipliers, so it is only moved out.
  const leaving = front.column(p);
  for (let k = p + 1; k < q; k++) front.column(k)[q] = leaving[k];
  front.column(q)[q] = leaving[p];
  front
    .column(q)
    .from(q + 1)
    .copy(leaving.from(q + 1), front.size - q - 1);
}

function recordPivot(inverseDiagonal: f64, inverseSubdiagonal: f64): void {
  state.pivotRow[step] = front.rows[next++];
  state.inverseDiagonal[step] = inverseDiagonal;
  state.inverseSubdiagonal[step] = inverseSubdiagonal;
  step++;
}

function takeZero(j: i32): void {
  const row = front.rows[j];
  exchange(next, j, next);
  const rest = front.size - next;
  front.column(next).from(next).clear(rest);
  panelColumn(next).from(next).clear(rest);
  largestZeroNoise = max(largestZeroNoise, diagonalNoise(next));
  state.zeroRows[state.zeroCount] = state.order[row];
  state.zeroCount++;
  recordPivot(0, 0);
}

function takeSingle(j: i32, pivot: f64, ratio: f64): void {
  if (ratio < weakestRatio) weakestRatio = ratio;
  if (j != next) exchange(next, j, next);
  const size = front.size;
  const column = panelColumn(next);
  const multipliers = front.column(next);
  const inverse = 1 / pivot;
  for (let i = size - 2; i > next; i -= 2) multipliers.setPair(i, f64x2.mul(column.pair(i), f64x2.splat(inverse)));
  if (next + 1 < size) multipliers[next + 1] = column[next + 1] * inverse;
  trackPivot(front.rows[next], next, multipliers, column, next + 1, size);
  if (pivot < 0) state.negativeCount++;
  recordPivot(inverse, 0);
}

function takePair(j: i32, partner: i32, a: f64, b: f64, c: f64, ratio: f64): void {
  if (ratio < weakestRatio) weakestRatio = ratio;
  exchange(next, j, next + 1);
  exchange(next + 1, partner == next ? j : partner, next + 1);
  const size = front.size;
  const first = panelColumn(next);
  const second = panelColumn(next + 1);
  const firstMultipliers = front.column(next);
  const secondMultipliers = front.column(next + 1);
  const determinant = a * c - b * b;
  const inverseA = c / determinant;
  const inverseB = -b / determinant;
  const inverseC = a / determinant;
  firstMultipliers[next + 1] = 0;
  for (let i = next + 2; i < size; i++) {
    firstMultipliers[i] = first[i] * inverseA + second[i] * inverseB;
    secondMultipliers[i] = first[i] * inverseB + second[i] * inverseC;
  }
  trackCoupling(next, b);
  trackPivot(front.rows[next], next, firstMultipliers, first, next + 2, size);
  trackPivot(front.rows[next + 1], next + 1, secondMultipliers, second, next + 2, size);
  state.negativeCount += determinant < 0 ? 1 : a < 0 ? 2 : 0;
  recordPivot(inverseA, inverseB);
  recordPivot(inverseC, 0);
}
