import type { Functions } from '../autodiff/functions.ts';
import type { Expressions } from '../autodiff/graph.ts';
import type { SparseMatrix } from '../linalg/sparse.ts';
import type { Vector } from '../linalg/vector.ts';
import type { DerivativeSource, Finding, SourceLocation } from '../protocol/results.ts';
import type { Point, Tensor, Variables } from './definition.ts';

/** For least squares, where the objective is the plain sum of the squares of `values`. */
export interface Residuals {
  readonly count: number;
  values(x: Vector): Vector;
  jacobian(x: Vector): SparseMatrix;
}

/** All that a method sees: min f(x) with rowLower ≤ c(x) ≤ rowUpper and lower ≤ x ≤ upper. Absent limits are infinite. */
export interface Model extends Functions {
  readonly variableCount: number;
  readonly rowCount: number;
  readonly start: Vector;
  readonly lower: Vector;
  readonly upper: Vector;
  readonly rowLower: Vector;
  readonly rowUpper: Vector;
  /** False for black boxes, whose `hessian` comes from differences of gradients or a quasi-Newton update. */
  readonly exactHessian: boolean;
  /** Whether one graph holds everywhere. Otherwise a point far away may send a loop round for ever. */
  readonly hasFixedCost?: boolean;
  readonly residuals?: Residuals;
  /** Whether the Lagrangian with these multipliers has a term whose slopes are finite differences. */
  hasDifferencedTerm?(multipliers: Vector): boolean;
}

/**
 * A point with its multipliers, signed so that ∇f + Jᵀ multipliers + boundMultipliers = 0 at a solution:
 * positive against an upper limit, negative against a lower one. Absent ones are estimated by the analysis.
 */
export interface Iterate {
  x: Vector;
  multipliers?: Vector;
  boundMultipliers?: Vector;
}

/** The consecutive entries that one name covers. */
export interface Group {
  name: string;
  offset: number;
  size: number;
  /** Where a constraint was written. */
  location?: SourceLocation;
}

/** A model in the user's own units, with the names and the source behind it. Its functions are own properties. */
export interface NamedModel extends Model {
  readonly name: string;
  /** The user's objective is `sense * objective(x)`: -1 under `maximize`. */
  readonly sense: 1 | -1;
  readonly hasObjective: boolean;
  readonly derivatives: DerivativeSource;
  readonly variableGroups: readonly Group[];
  readonly rowGroups: readonly Group[];
  /** From an .nl file's starting duals, signed as in `Iterate`. */
  readonly startMultipliers?: Vector;
  /** What building the model had to report, such as the reason for finite differences. */
  readonly notes: readonly Finding[];
  /** Which derivatives are the user's own, and so may be wrong. */
  readonly supplied?: { gradient: boolean; rows: readonly number[] };
  /** Where the objective was written. */
  readonly objectiveLocation?: SourceLocation;
  variableLabel(index: number): string;
  rowLabel(index: number): string;
  toPoint(x: Vector): Point<Variables>;
  /** `start` with the given variables replaced. A wrong name or shape is an error that names `field`. */
  fromPoint(point: Record<string, Tensor | undefined>, field: string): Vector;
  /** The graph that holds at x; undefined for a black box. */
  expressions(x: Vector): Expressions | undefined;
  /** Checks the graph against the user's own code on plain numbers at x, and throws `TraceLost` if they differ. */
  verify(x: Vector): void;
}

/** An exception of ours that passes through a model's functions, and so must not be taken for the user's. */
export class Interruption extends Error {}

/** Thrown by a traced model that turns out not to match the user's code. The solve goes on with `fallback`. */
export class TraceLost extends Interruption {
  constructor(readonly fallback: NamedModel) {
    super('The traced model does not match the code.');
  }
}

/** A model derived from another, with the way back. */
export interface Reformulation {
  model: Model;
  toOriginal(iterate: Iterate): Iterate;
}
