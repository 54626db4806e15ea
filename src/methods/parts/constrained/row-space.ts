import { fullQr, singularValues } from '../../../linalg/dense-decompositions.ts';
import { combine, identity, times, toDense, type Dense } from '../../../linalg/dense.ts';
import type { SparseMatrix } from '../../../linalg/sparse.ts';
import { multiplyEntries, type Vector } from '../../../linalg/vector.ts';
import { exactStep } from '../exact-step.ts';
import type { Point } from './point.ts';

/** A Jacobian J, split into the span of its rows and its null space. Dependent rows are dropped, by an SVD. */
export interface RowSpace {
  rank: number;
  /** The least singular value that counts towards the rank; 0 if there is none. */
  leastSingularValue: number;
  /** An orthonormal basis Z, with J Z = 0. */
  nullSpace(): Dense;
  /** The shortest λ that minimizes ‖gradient + Jᵀλ‖. */
  multipliers(gradient: Vector): Vector;
  /** The shortest s that minimizes ‖c + J s‖. */
  newtonStep(c: Vector): Vector;
  /** The same within ‖s‖ ≤ radius. */
  normalStep(c: Vector, radius: number): Vector;
}

const rankCutoff = 1e-12;

/** With `columnScale`, of J diag(columnScale). */
export function rowSpace(jacobian: SparseMatrix, columnScale?: Vector): RowSpace {
  const { rowCount, columnCount } = jacobian.pattern;
  const found = singularValues(toDense(jacobian).map((row) => (columnScale ? multiplyEntries(row, columnScale) : row)));
  const values = found.values.filter((value) => value > rankCutoff * found.values[0]);
  const rank = values.length;
  const left = found.left.slice(0, rank);
  const right = found.right.slice(0, rank);
  const divided = (v: Vector): Vector => v.map((entry, i) => -entry / values[i]);
  const newtonStep = (c: Vector): Vector => combine(right, divided(times(left, c)), columnCount);
  let basis: Dense | undefined;
  return {
    rank,
    leastSingularValue: values.at(-1) ?? 0,
    nullSpace: () => (basis ??= rank === columnCount ? [] : fullQr(right, columnCount).nullSpace),
    multipliers: (gradient) => combine(left, divided(times(right, gradient)), rowCount),
    newtonStep,
    normalStep(c, radius) {
      // In the singular vectors' coordinates JᵀJ is diagonal. A spectrum ascends, so the order is reversed.
      const spectrum = { values: values.map((value) => value * value).reverse(), vectors: identity(rank).reverse() };
      return combine(right, exactStep(multiplyEntries(values, times(left, c)), spectrum, radius).step, columnCount);
    },
  };
}

/** A point with its rows' span and its least-squares multipliers. */
export interface SplitPoint extends Point {
  space: RowSpace;
  multipliers: Vector;
}

export function withLeastSquares(point: Point | undefined): SplitPoint | undefined {
  if (!point) return undefined;
  const space = rowSpace(point.jacobian);
  return { ...point, space, multipliers: space.multipliers(point.g) };
}
