import type { Vector } from '../vector.ts';

/** How many eigenvalues have each sign. */
export interface Inertia {
  positive: number;
  negative: number;
  zero: number;
}

/** The solver needs no word on which rows are constraints: it reads what it needs from the values that it factors. */
export interface SolverHints {
  /** Called every few milliseconds of a long ordering; it may throw to abandon the work. */
  checkpoint?: () => void;
}

export interface FactorOptions {
  /** Threshold u of the pivot test, in (0, 0.5]: larger is more stable and fills more. @default 1e-8 */
  pivotThreshold?: number;
  /**
   * Stops as soon as more pivots than this are negative. `negative` and `zero` are then those seen so far, `positive`
   * is 0, and nothing can be solved. With 0, this is a quick test of definiteness.
   */
  mostNegative?: number;
  /** Called at the start and then every few milliseconds; it may throw to abandon the work. */
  checkpoint?: () => void;
}

export interface RefinedSolution {
  solution: Vector;
  /** ‖b − A x‖∞ / (‖A‖∞ ‖x‖∞ + ‖b‖∞) of the equilibrated system, after refinement; infinite if x is not finite. */
  backwardError: number;
}

/** LDLᵀ for one pattern: the ordering and symbolic phase are done once, and `factor` may be called many times. */
export interface SymmetricSolver {
  /** Predicted by the symbolic phase, so that a caller can refuse work that is too large. */
  readonly factorEntries: number;
  readonly factorFlops: number;
  /**
   * Equilibrates and factors. A pivot that rounding could account for is counted as zero, and its part of a solution is
   * zero. If a value is not finite, all pivots count as zero and solutions are NaN. Throws `FactorTooLargeError` rather
   * than use more than 2 GiB.
   */
  factor(values: Vector, options?: FactorOptions): Inertia;
  /** Indices of the rows that gave zero pivots in the latest factorization. */
  zeroPivots(): number[];
  solve(rightSide: Vector): Vector;
  /** Solves with iterative refinement against the values last factored, to a backward error of 1e-15 by default. */
  solveRefined(rightSide: Vector, tolerance?: number): RefinedSolution;
}
