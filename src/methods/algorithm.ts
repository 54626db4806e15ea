import type { Vector } from '../linalg/vector.ts';
import type { Iterate, Model } from '../model/model.ts';
import type { Details, Outcome, StopReason } from '../protocol/results.ts';

/** One trial step. `x` and `objective` are the iterate after it, so a rejected or invalid step repeats them. */
export interface Step extends Iterate {
  outcome: Outcome;
  objective: number;
  /** Length of the step taken, or of the one refused. */
  stepNorm: number;
  /** Shared names, which the views plot: radius, ratio, penalty, barrier, reference, stepLength, kind, phase. */
  details: Details;
  /** The point first tried, where that is not `x`: a refused point, or the full step before backtracking. */
  trial?: Vector;
  /** The region that the step was taken in, around the previous iterate: ‖s / scale‖ ≤ radius. */
  region?: { radius: number; scale?: Vector };
  /**
   * The method's model of the objective at a fraction t of the way to `trial ?? x`:
   * f + slope u + curvature u² / 2, where u = t / (1 − horizon t).
   */
  prediction?: { slope: number; curvature: number; horizon?: number };
  /** The paper's own stopping test at `x`. It is met when value ≤ threshold. */
  paperTest?: { name: string; value: number; threshold: number };
}

/** Why a method cannot go on. Convergence and limits are for the driver to decide. */
export interface Ending {
  reason: Extract<StopReason, 'stalled' | 'locally-infeasible' | 'diverging' | 'evaluation-error'>;
  message: string;
}

/** Yields the start, then every trial step, for as long as it can make progress. */
export type Steps = Generator<Step, Ending, void>;

export interface Context {
  /** The accuracy that the driver wants, for inner tolerances. */
  tolerance: number;
  /** Whether the driver stops on `Step.paperTest`. */
  stopping: 'kkt' | 'paper';
  /** Multipliers of an earlier run, for a warm start at `model.start`. */
  warm?: Omit<Iterate, 'x'>;
  /** Throws when time is up or the user stops the solve. Evaluations call it; so should long inner loops. */
  checkpoint(): void;
}

/** The values that an option may take. */
export type OptionRule =
  | { oneOf: readonly (string | boolean)[] }
  | { min?: number; max?: number; above?: number; below?: number; integer?: boolean };

export interface Algorithm<Options extends object = object> {
  defaults: Required<Options>;
  rules: { [K in keyof Required<Options>]: OptionRule };
  /** Methods without second derivatives get more iterations by default. */
  usesHessian?: boolean;
  /** Whether it has its own sparse stand-in for a Hessian that is too large to build. */
  hasLimitedMemoryForm?: boolean;
  /** Whether the driver starts the method again from a better point when it reaches a saddle. */
  restartsAtSaddles?: boolean;
  /** Largest count of variables plus rows that a dense method can finish. */
  sizeLimit?: number;
  /** The paper's own iteration limit, used with `stopping: 'paper'`. */
  paperIterationLimit?: number;
  /** Says what is wrong with a combination of options. */
  checkOptions?(options: Required<Options>): string | undefined;
  /** Says why a model of the right class still cannot be taken. */
  refuse?(model: Model, options: Required<Options>): string | undefined;
  /** The model has no fixed variables, and its start is within the bounds, with finite values and first derivatives. */
  steps(model: Model, options: Required<Options>, context: Context): Steps;
}

/** An algorithm with its options chosen: the `method` option of `solve`. */
export interface Method {
  readonly id: string;
  readonly label: string;
}
