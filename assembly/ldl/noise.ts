// Tells a pivot that is small from one that is rounding error. No fixed tolerance can: interior-point matrices have
// exact pivots of 1e-20, and a dependent row may leave one of 1e-12.
//
// Each row carries the sum of the magnitudes that went into its diagonal, and two probes. The probes are entries of
// L⁻¹ z for random z scaled by the roots of those sums, so their squares estimate how far earlier errors are amplified.
import { Ints, Reals, reals } from '../memory';
import { state } from './state';

const ROUNDING: f64 = 64 * f64.EPSILON;
/** However ill-conditioned the rows before it, a pivot that has cancelled less than this is kept. */
const LEAST_CANCELLATION: f64 = 1e-7;
/** Off the diagonal of an equilibrated matrix. A diagonal built from such entries is about its square. */
const NEGLIGIBLE_ENTRY: f64 = 1e-13;
const NEGLIGIBLE_DIAGONAL: f64 = 1e-28;

/** By row of the matrix, three numbers each: the two probes, then the sum. */
let tracks = changetype<Reals>(0);
/** The same, by place in the front being eliminated. */
let firstProbe = changetype<Reals>(0);
let secondProbe = changetype<Reals>(0);
let magnitude = changetype<Reals>(0);

/** Off-diagonal entries below this are rounding error: they are too small to be a product of two of the matrix's own. */
export let leastEntry: f64 = 0;

export function startTracking(): void {
  const values = state.values;
  let smallest = Math.sqrt(8 * f64.EPSILON);
  for (let k = 0, end = state.columnStart[state.size]; k < end; k++) {
    const size = abs(values[k]);
    if (size < smallest && size > 0) smallest = size;
  }
  leastEntry = 0.5 * smallest * smallest;
  tracks = reals(3 * state.size);
  tracks.clear(3 * state.size);
  firstProbe = reals(state.size);
  secondProbe = reals(state.size);
  magnitude = reals(state.size);
}

export function trackDiagonal(row: i32, value: f64): void {
  tracks[3 * row + 2] += abs(value);
}

export function loadTracks(rows: Ints, size: i32): void {
  for (let i = 0; i < size; i++) {
    const track = tracks.from(3 * rows[i]);
    firstProbe[i] = track[0];
    secondProbe[i] = track[1];
    magnitude[i] = track[2];
  }
}

export function saveTracks(rows: Ints, from: i32, to: i32): void {
  for (let i = from; i < to; i++) {
    const track = tracks.from(3 * rows[i]);
    track[0] = firstProbe[i];
    track[1] = secondProbe[i];
    track[2] = magnitude[i];
  }
}

export function exchangeTracks(p: i32, q: i32): void {
  firstProbe.swap(p, q);
  secondProbe.swap(p, q);
  magnitude.swap(p, q);
}

/** How much rounding error the diagonal entry at place i may hold. */
export function diagonalNoise(i: i32): f64 {
  const amplified = ROUNDING * (magnitude[i] + firstProbe[i] * firstProbe[i] + secondProbe[i] * secondProbe[i]);
  const cap = LEAST_CANCELLATION * magnitude[i];
  return (amplified < cap ? amplified : cap) + NEGLIGIBLE_DIAGONAL;
}

/** The diagonal entry at place i, or zero if rounding could account for it. */
export function significantDiagonal(i: i32, value: f64): f64 {
  if (abs(value) > LEAST_CANCELLATION * magnitude[i] + NEGLIGIBLE_DIAGONAL) return value;
  return abs(value) > diagonalNoise(i) ? value : 0;
}

/** Whether rounding could account for entries `from .. to` of column j. */
export function isNoiseColumn(j: i32, column: Reals, from: i32, to: i32): bool {
  const noise = diagonalNoise(j);
  for (let i = from; i < to; i++) {
    const size = abs(column[i]);
    if (size > NEGLIGIBLE_ENTRY && size * size > noise * diagonalNoise(i)) return false;
  }
  return true;
}

/** Lets the probes feel the rounding of the off-diagonal entry of the 2 × 2 pivot at place `first`. */
export function trackCoupling(first: i32, entry: f64): void {
  magnitude[first] += abs(entry);
  magnitude[first + 1] += abs(entry);
}

/** Records the elimination of `row` at place `pivot`: `multipliers` is its column of L, and `column` that of L D. */
export function trackPivot(row: i32, pivot: i32, multipliers: Reals, column: Reals, from: i32, to: i32): void {
  const firsts = firstProbe;
  const seconds = secondProbe;
  const sums = magnitude;
  let bits = (row + 1) * 0x2c1b3c6d;
  bits = (bits ^ (bits >>> 15)) * 0x297a2d39;
  const unit = Math.sqrt(sums[pivot]) / 16384;
  const first = firsts[pivot] + unit * (bits >> 16);
  const second = seconds[pivot] + unit * (((bits ^ (bits >>> 16)) << 16) >> 16);
  let i = from;
  if (i < to && (to - i) & 1) {
    firsts[i] -= first * multipliers[i];
    seconds[i] -= second * multipliers[i];
    sums[i] += abs(column[i] * multipliers[i]);
    i++;
  }
  for (; i < to; i += 2) {
    const pair = multipliers.pair(i);
    firsts.setPair(i, f64x2.sub(firsts.pair(i), f64x2.mul(f64x2.splat(first), pair)));
    seconds.setPair(i, f64x2.sub(seconds.pair(i), f64x2.mul(f64x2.splat(second), pair)));
    sums.setPair(i, f64x2.add(sums.pair(i), f64x2.abs(f64x2.mul(column.pair(i), pair))));
  }
}
