import type { SparseMatrix } from '../linalg/sparse.ts';
import type { Vector } from '../linalg/vector.ts';

/**
 * An objective f, always minimized, and constraint rows c, with their derivatives.
 * Where one is undefined the result holds NaN or an infinity; nothing throws for that.
 * Vectors are values: nobody writes to one after passing it in or getting it back.
 */
export interface Functions {
  objective(x: Vector): number;
  gradient(x: Vector): Vector;
  constraints(x: Vector): Vector;
  /** One row for each constraint. The pattern is the same object until the code takes another branch. */
  jacobian(x: Vector): SparseMatrix;
  /** The lower triangle of objectiveWeight ∇²f + Σ multipliers[i] ∇²cᵢ. Its structure is built on first use. */
  hessian(x: Vector, objectiveWeight: number, multipliers: Vector): SparseMatrix;
  /** A cheap upper estimate of the Hessian's stored entries, so that a huge dense one is never built. */
  hessianEntries(): number;
}
