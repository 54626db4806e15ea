// Tells a pivot that is small from one that is rounding error. No fixed tolerance can: interior-point matrices have
// exact pivots of 1e-20, and a dependent row may leave one of 1e-12.
//
// Each row carries the sum of the magnitudes that went into its diagonal, and two probes. The probes are entries of
// L⁻¹ z for random z scaled by the roots of those sums, so their squares estimate how far earlier errors are amplified.
import { Ints, Reals, reals } from '../memory';
import { state } from './state';

const ROUNDING: f64 = 16 * f64.EPSILON;
/** However ill-conditioned the rows before it, a pivot that has cancelled less than this is kept. */
const LEAST_CANCELLATION: f64 = 1e-9;
/** Off the diagonal of an equilibrated matrix. A diagonal built from such entries is about its square. */
const NEGLIGIBLE_ENTRY: f64 = 1e-13;
const NEGLIGIBLE_DIAGONAL: f64 = 1e-28;

/** Three numbers a row: the two probes, then the sum. */
let tracks = changetype<Reals>(0);

export function startTracking(): void {
  tracks = reals(3 * state.size);
  tracks.clear(3 * state.size);
}

export function diagonalMagnitude(row: i32): f64 {
  return tracks[3 * row + 2];
}

export function trackDiagonal(row: i32, value: f64): void {
  tracks[3 * row + 2] += abs(value);
}

function diagonalNoise(row: i32): f64 {
  const track = tracks.from(3 * row);
  const amplified = ROUNDING * (track[2] + track[0] * track[0] + track[1] * track[1]);
  const cap = LEAST_CANCELLATION * track[2];
  return (amplified < cap ? amplified : cap) + NEGLIGIBLE_DIAGONAL;
}

/** The diagonal entry of `row`, or zero if rounding could account for it. */
export function significantDiagonal(row: i32, value: f64): f64 {
  return abs(value) > diagonalNoise(row) ? value : 0;
}

/** Whether rounding could account for all of `column[from .. to)`, which belongs to `row`. */
export function isNoiseColumn(row: i32, column: Reals, rows: Ints, from: i32, to: i32): bool {
  const noise = diagonalNoise(row);
  for (let i = from; i < to; i++) {
    const size = abs(column[i]);
    if (size > NEGLIGIBLE_ENTRY && size * size > noise * diagonalNoise(rows[i])) return false;
  }
  return true;
}

/** Records the elimination of `rows[pivot]`: `multipliers` is its column of L, and `column` that of L D. */
export function trackPivot(rows: Ints, pivot: i32, multipliers: Reals, column: Reals, from: i32, to: i32): void {
  const all = tracks;
  const row = rows[pivot];
  let bits = (row + 1) * 0x2c1b3c6d;
  bits = (bits ^ (bits >>> 15)) * 0x297a2d39;
  const random = f64x2((bits >> 16) as f64, (((bits ^ (bits >>> 16)) << 16) >> 16) as f64);
  const probes = f64x2.add(all.pair(3 * row), f64x2.mul(random, f64x2.splat(Math.sqrt(all[3 * row + 2]) / 16384)));
  for (let i = from; i < to; i++) {
    const track = all.from(3 * rows[i]);
    const multiplier = multipliers[i];
    track.setPair(0, f64x2.sub(track.pair(0), f64x2.mul(probes, f64x2.splat(multiplier))));
    track[2] += abs(multiplier * column[i]);
  }
}
