// Kernels of vector-bank.ts and long-vectors.ts in src/linalg. Every length is a multiple of four, so that no loop has a remainder.
import { Reals, sumOfLanes } from './memory';

export function dot(length: i32, a: Reals, b: Reals): f64 {
  let first = f64x2.splat(0);
  let second = first;
  for (let i = 0; i < length; i += 4) {
    first = f64x2.add(first, f64x2.mul(a.pair(i), b.pair(i)));
    second = f64x2.add(second, f64x2.mul(a.pair(i + 2), b.pair(i + 2)));
  }
  return sumOfLanes(first) + sumOfLanes(second);
}

export function accumulateAndDot(length: i32, target: Reals, t: f64, v: Reals, other: Reals): f64 {
  const factor = f64x2.splat(t);
  let first = f64x2.splat(0);
  let second = first;
  for (let i = 0; i < length; i += 4) {
    const low = f64x2.add(target.pair(i), f64x2.mul(factor, v.pair(i)));
    const high = f64x2.add(target.pair(i + 2), f64x2.mul(factor, v.pair(i + 2)));
    target.setPair(i, low);
    target.setPair(i + 2, high);
    first = f64x2.add(first, f64x2.mul(low, other.pair(i)));
    second = f64x2.add(second, f64x2.mul(high, other.pair(i + 2)));
  }
  return sumOfLanes(first) + sumOfLanes(second);
}

export function accumulate(length: i32, target: Reals, t: f64, v: Reals): void {
  const factor = f64x2.splat(t);
  for (let i = 0; i < length; i += 4) {
    target.setPair(i, f64x2.add(target.pair(i), f64x2.mul(factor, v.pair(i))));
    target.setPair(i + 2, f64x2.add(target.pair(i + 2), f64x2.mul(factor, v.pair(i + 2))));
  }
}

export function scale(length: i32, target: Reals, t: f64): void {
  const factor = f64x2.splat(t);
  for (let i = 0; i < length; i += 4) {
    target.setPair(i, f64x2.mul(factor, target.pair(i)));
    target.setPair(i + 2, f64x2.mul(factor, target.pair(i + 2)));
  }
}

export function clamp(length: i32, target: Reals, lower: Reals, upper: Reals): void {
  for (let i = 0; i < length; i += 2) {
    target.setPair(i, f64x2.min(f64x2.max(target.pair(i), lower.pair(i)), upper.pair(i)));
  }
}

/** The largest |v[i]|, or NaN if any is. */
export function normInf(length: i32, v: Reals): f64 {
  let first = f64x2.splat(0);
  let second = first;
  let unordered = first;
  for (let i = 0; i < length; i += 4) {
    const low = v.pair(i);
    const high = v.pair(i + 2);
    // `max` would keep a NaN by itself, but takes several instructions.
    first = f64x2.pmax(first, f64x2.abs(low));
    second = f64x2.pmax(second, f64x2.abs(high));
    unordered = v128.or(unordered, v128.or(f64x2.ne(low, low), f64x2.ne(high, high)));
  }
  const largest = f64x2.pmax(first, second);
  return v128.any_true(unordered) ? NaN : max(f64x2.extract_lane(largest, 0), f64x2.extract_lane(largest, 1));
}

/** target[i] *= max(|sizes[i]|, floors[i]) */
export function multiplyBySizes(length: i32, target: Reals, sizes: Reals, floors: Reals): void {
  for (let i = 0; i < length; i += 2) {
    target.setPair(i, f64x2.mul(target.pair(i), f64x2.pmax(floors.pair(i), f64x2.abs(sizes.pair(i)))));
  }
}

export function multiplyEntries(length: i32, target: Reals, factors: Reals): void {
  for (let i = 0; i < length; i += 2) target.setPair(i, f64x2.mul(target.pair(i), factors.pair(i)));
}

export function weightedSquares(length: i32, weights: Reals, v: Reals): f64 {
  let total = f64x2.splat(0);
  for (let i = 0; i < length; i += 2) {
    total = f64x2.add(total, f64x2.mul(f64x2.mul(weights.pair(i), v.pair(i)), v.pair(i)));
  }
  return sumOfLanes(total);
}

/** Gilbert and Lemaréchal (1989): resize the diagonal to fit the pair, then keep the diagonal of its BFGS update. */
export function updateInverseDiagonal(
  length: i32,
  diagonal: Reals,
  step: Reals,
  change: Reals,
  curvature: f64,
  resize: f64,
): void {
  const zero = f64x2.splat(0);
  const one = f64x2.splat(1);
  let total = zero;
  for (let i = 0; i < length; i += 2) {
    total = f64x2.add(total, f64x2.div(f64x2.mul(step.pair(i), step.pair(i)), diagonal.pair(i)));
  }
  const overModelled = f64x2.splat(1 / sumOfLanes(total));
  const overResize = f64x2.splat(1 / resize);
  const overCurvature = f64x2.splat(1 / curvature);
  const epsilon = f64x2.splat(f64.EPSILON);
  const infinity = f64x2.splat(Infinity);
  for (let i = 0; i < length; i += 2) {
    const old = diagonal.pair(i);
    const direct = f64x2.div(one, old);
    const share = f64x2.mul(f64x2.mul(f64x2.mul(step.pair(i), step.pair(i)), direct), overModelled);
    const kept = f64x2.mul(f64x2.mul(f64x2.pmax(f64x2.sub(one, share), epsilon), direct), overResize);
    const entry = f64x2.div(one, f64x2.add(kept, f64x2.mul(f64x2.mul(change.pair(i), change.pair(i)), overCurvature)));
    diagonal.setPair(i, v128.bitselect(entry, old, v128.and(f64x2.gt(entry, zero), f64x2.lt(entry, infinity))));
  }
}
