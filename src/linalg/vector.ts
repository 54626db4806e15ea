import * as long from './long-vectors.ts';

export type Vector = Float64Array;

/** From this length on, a pass in WebAssembly repays the copying. */
const shortestLong = 128;

export function dot(a: Vector, b: Vector): number {
  if (a.length >= shortestLong) return long.dot(a, b);
  let total = 0;
  for (let i = 0; i < a.length; i++) total += a[i] * b[i];
  return total;
}

export function norm2(a: Vector): number {
  return Math.sqrt(dot(a, a));
}

export function norm1(a: Vector): number {
  let total = 0;
  for (let i = 0; i < a.length; i++) total += Math.abs(a[i]);
  return total;
}

/** NaN if any entry is NaN. */
export function normInf(a: Vector): number {
  if (a.length >= shortestLong) return long.normInf(a);
  let largest = 0;
  for (let i = 0; i < a.length; i++) {
    const size = Math.abs(a[i]);
    if (size > largest) largest = size;
    else if (size !== size) return NaN;
  }
  return largest;
}

/** The largest |slopes[i]| · max(|x[i]|, floors[i]), or NaN if any is. */
export function largestTerm(slopes: Vector, x: Vector, floors: Vector): number {
  if (slopes.length >= shortestLong) return long.largestTerm(slopes, x, floors);
  let largest = 0;
  for (let i = 0; i < slopes.length; i++) {
    const size = Math.abs(x[i]);
    largest = Math.max(largest, Math.abs(slopes[i]) * (size > floors[i] ? size : floors[i]));
  }
  return largest;
}

export function distance(a: Vector, b: Vector): number {
  if (a.length >= shortestLong) return Math.sqrt(long.squaredDistance(a, b));
  let total = 0;
  for (let i = 0; i < a.length; i++) total += (a[i] - b[i]) * (a[i] - b[i]);
  return Math.sqrt(total);
}

/** a + t b, as a new vector, or in `result`. */
export function addScaled(a: Vector, t: number, b: Vector, result: Vector = new Float64Array(a.length)): Vector {
  if (a.length >= shortestLong) return long.addScaled(a, t, b, result);
  for (let i = 0; i < a.length; i++) result[i] = a[i] + t * b[i];
  return result;
}

/** target += t b. */
export function accumulate(target: Vector, t: number, b: Vector): void {
  addScaled(target, t, b, target);
}

export function add(a: Vector, b: Vector): Vector {
  return addScaled(a, 1, b);
}

export function subtract(a: Vector, b: Vector): Vector {
  return addScaled(a, -1, b);
}

/** t a, as a new vector, or in `result`. */
export function scale(t: number, a: Vector, result: Vector = new Float64Array(a.length)): Vector {
  if (a.length >= shortestLong) return long.scale(t, a, result);
  for (let i = 0; i < a.length; i++) result[i] = t * a[i];
  return result;
}

export function multiplyEntries(a: Vector, b: Vector): Vector {
  const result = new Float64Array(a.length);
  if (a.length >= shortestLong) return long.multiplyEntries(a, b, result);
  for (let i = 0; i < a.length; i++) result[i] = a[i] * b[i];
  return result;
}

export function allFinite(a: Vector): boolean {
  if (a.length >= shortestLong) return long.normInf(a) < Infinity;
  for (let i = 0; i < a.length; i++) if (!Number.isFinite(a[i])) return false;
  return true;
}

export function equal(a: Vector, b: Vector): boolean {
  if (a === b) return true;
  if (a.length !== b.length) return false;
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return false;
  return true;
}

/** The nearest point of the box, as a new vector. */
export function clamp(x: Vector, lower: Vector, upper: Vector): Vector {
  const result = new Float64Array(x.length);
  if (x.length >= shortestLong) return long.clamp(x, lower, upper, result);
  for (let i = 0; i < x.length; i++) result[i] = Math.min(Math.max(x[i], lower[i]), upper[i]);
  return result;
}

export function gather(a: Vector, indices: ArrayLike<number>): Vector {
  const result = new Float64Array(indices.length);
  for (let i = 0; i < indices.length; i++) result[i] = a[indices[i]];
  return result;
}

export function filled(length: number, value: number): Vector {
  return new Float64Array(length).fill(value);
}
