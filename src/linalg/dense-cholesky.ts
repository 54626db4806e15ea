import type { Dense } from './dense.ts';
import type { Vector } from './vector.ts';

/** Either a solver for a positive definite A, or a direction z with zᵀ A z at or below the pivot floor. */
export type Cholesky = { solve(rightSide: Vector): Vector } | { solve?: undefined; direction: Vector };

/** Factors A = matrix + shift I. Written here because ml-matrix does not say where a factorization failed. */
export function cholesky(matrix: Dense, shift = 0, pivotFloor = 0): Cholesky {
  const lower: Dense = [];
  for (let i = 0; i < matrix.length; i++) {
    const row = matrix[i].slice(0, i + 1);
    forward(lower, row);
    let pivot = row[i] + shift;
    for (let k = 0; k < i; k++) pivot -= row[k] * row[k];
    if (!(pivot > pivotFloor)) {
      // z = (−A₁₁⁻¹ b, 1, 0, …) has zᵀ A z = pivot.
      const direction = new Float64Array(matrix.length);
      for (let k = 0; k < i; k++) direction[k] = -row[k];
      direction[i] = 1;
      return { direction: backward(lower, direction) };
    }
    row[i] = Math.sqrt(pivot);
    lower.push(row);
  }
  return { solve: (rightSide) => backward(lower, forward(lower, rightSide.slice())) };
}

/** Overwrites the leading entries of x with L⁻¹ x. */
function forward(lower: Dense, x: Vector): Vector {
  for (let i = 0; i < lower.length; i++) {
    const row = lower[i];
    let total = x[i];
    for (let k = 0; k < i; k++) total -= row[k] * x[k];
    x[i] = total / row[i];
  }
  return x;
}

/** Overwrites the leading entries of x with L⁻ᵀ x. */
function backward(lower: Dense, x: Vector): Vector {
  for (let i = lower.length - 1; i >= 0; i--) {
    const row = lower[i];
    const value = (x[i] /= row[i]);
    for (let k = 0; k < i; k++) x[k] -= row[k] * value;
  }
  return x;
}
