import type { Vector } from '../vector.ts';

/** How many eigenvalues have each sign. */
export interface Inertia {
  positive: number;
  negative: number;
  zero: number;
}

export interface FactorOptions {
  /** Threshold u of the pivot test, in (0, 0.5]: larger is more stable and fills more. @default 1e-8 */
  pivotThreshold?: number;
  /** Called between fronts of a long factorization; it may throw to abandon the work. */
  checkpoint?: () => void;
}

export interface RefinedSolution {
  solution: Vector;
  /** ‖b − A x‖∞ / (‖A‖∞ ‖x‖∞ + ‖b‖∞) of the equilibrated system, after refinement. */
  backwardError: number;
}

/** LDLᵀ for one pattern: the ordering and symbolic phase are done once, and `factor` may be called many times. */
export interface SymmetricSolver {
  /** Predicted by the symbolic phase, so that a caller can refuse work that is too large. */
  readonly factorEntries: number;
  readonly factorFlops: number;
  /** Equilibrates and factors. A zero pivot is counted in the inertia, and its part of a solution is zero. */
  factor(values: Vector, options?: FactorOptions): Inertia;
  /** Indices of the rows that gave zero pivots in the latest factorization. */
  zeroPivots(): number[];
  solve(rightSide: Vector): Vector;
  /** Solves with iterative refinement against the values last factored. */
  solveRefined(rightSide: Vector): RefinedSolution;
}
