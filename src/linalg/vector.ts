export type Vector = Float64Array;

export function dot(a: Vector, b: Vector): number {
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
  let largest = 0;
  for (let i = 0; i < a.length; i++) {
    const size = Math.abs(a[i]);
    if (size > largest) largest = size;
    else if (size !== size) return NaN;
  }
  return largest;
}

export function distance(a: Vector, b: Vector): number {
  let total = 0;
  for (let i = 0; i < a.length; i++) total += (a[i] - b[i]) * (a[i] - b[i]);
  return Math.sqrt(total);
}

/** a + t b, as a new vector, or in `result`. */
export function addScaled(a: Vector, t: number, b: Vector, result: Vector = new Float64Array(a.length)): Vector {
  for (let i = 0; i < a.length; i++) result[i] = a[i] + t * b[i];
  return result;
}

/** target += t b. */
export function accumulate(target: Vector, t: number, b: Vector): void {
  for (let i = 0; i < target.length; i++) target[i] += t * b[i];
}

export function add(a: Vector, b: Vector): Vector {
  return addScaled(a, 1, b);
}

export function subtract(a: Vector, b: Vector): Vector {
  return addScaled(a, -1, b);
}

/** t a, as a new vector, or in `result`. */
export function scale(t: number, a: Vector, result: Vector = new Float64Array(a.length)): Vector {
  for (let i = 0; i < a.length; i++) result[i] = t * a[i];
  return result;
}

export function multiplyEntries(a: Vector, b: Vector): Vector {
  const result = new Float64Array(a.length);
  for (let i = 0; i < a.length; i++) result[i] = a[i] * b[i];
  return result;
}

export function allFinite(a: Vector): boolean {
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
