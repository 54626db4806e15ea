/** One accepted step, as a curvature part sees it. */
export interface CurvatureUpdate {
  /** The new point, with all variables in one flat array. */
  x: number[];
  /** The new point less the old one. */
  step: number[];
  gradient: number[];
  /** The new gradient less the old one. */
  gradientChange: number[];
  /** The new objective less the old one. */
  objectiveChange: number;
}

/** Your own symmetric matrix B. It is called at the start of each solve, with the number of variables. */
export type CurvaturePart = (size: number) => {
  /** B v */
  multiply(v: number[]): number[];
  update?(accepted: CurvatureUpdate): void;
};

/** Your own step: an s with ‖s‖ ≤ radius that lowers gᵀs + sᵀBs / 2. `details` become columns of the trace. */
export type StepPart = (subproblem: {
  gradient: number[];
  radius: number;
  /** B v */
  multiply(v: number[]): number[];
  /** The rows of B, for up to 500 variables. */
  matrix(): number[][];
}) => number[] | { step: number[]; details?: Record<string, number | string> };

/** Your own reference value, from the objective at every iterate so far, newest last. It must not be below the newest. */
export type ReferencePart = (objectives: readonly number[]) => number;

/** Your own next radius. It is called after every trial step. */
export type RadiusPart = (trial: {
  radius: number;
  /** (reference − trial objective) / predicted decrease; NaN where the objective is undefined. */
  ratio: number;
  /** Whether the ratio passed. */
  accepted: boolean;
  /** The length of the trial step. */
  stepNorm: number;
  /** At the point where the next step begins. */
  gradientNorm: number;
}) => number;

/** The choices that make a trust-region method. Under `maximize`, every part sees the negated objective. */
export interface MethodParts {
  /** Names the method in outputs and comparisons. @default a list of the parts given */
  label?: string;
  /** The matrix B of the model. 'scalar' is a multiple of I. @default 'exact' */
  curvature?: 'exact' | 'bfgs' | 'damped-bfgs' | 'modified-bfgs' | 'limited-memory' | 'scalar' | CurvaturePart;
  /**
   * How the model is minimized in the region. All but 'conjugate-gradient' and 'cauchy' need a dense B.
   * @default 'exact', or 'conjugate-gradient' with limited-memory, scalar or your own curvature
   */
  step?: 'exact' | 'dogleg' | 'subspace' | 'gradient-path' | 'conjugate-gradient' | 'cauchy' | StepPart;
  /** The value that a trial point must improve on. @default 'monotone' */
  reference?: 'monotone' | 'max' | 'mean' | 'blend' | 'dai-zhang' | 'zhang-hager' | ReferencePart;
  /** After a poor ratio: solve again in a smaller region, or search along the step. @default 'shrink' */
  afterPoorStep?: 'shrink' | 'armijo' | 'wolfe';
  /**
   * 'banded' quarters the step's length below a ratio of 0.25, and doubles the radius from 0.75.
   * 'adaptive' applies those factors to c in c ‖g‖ ‖s‖ / ‖y‖. @default 'banded'
   */
  radius?: 'banded' | 'adaptive' | RadiusPart;
  /** How many earlier objectives 'max', 'mean', 'blend' and 'dai-zhang' look at. @default 5 */
  nonmonotoneMemory?: number;
  /** The weight of the past in 'blend' and 'zhang-hager'. @default 0.85 */
  weight?: number;
  /** How many pairs 'limited-memory' keeps. @default 5 */
  memory?: number;
  /** @default 1 */
  initialRadius?: number;
  /** The least ratio of an accepted step. @default 0.1 */
  acceptRatio?: number;
}

export type Parts = Required<Omit<MethodParts, 'label'>>;
