import { filled, type Vector } from '../../../linalg/vector.ts';
import type { SparseMatrix } from '../../../linalg/sparse.ts';
import { orUndefined } from '../../../model/derived.ts';
import { evaluateAt, hasFiniteDerivatives, hasFiniteValues, type Evaluated } from '../../../model/evaluated.ts';
import { withoutFixedVariables, type Reduction } from '../../../model/fixed-variables.ts';
import type { NamedModel } from '../../../model/model.ts';
import { sizesAt, typicalSizes } from '../../../model/sizes.ts';
import type { Finding, FindingCode } from '../../../protocol/results.ts';
import type { Evidence, Verdict } from '../../evidence.ts';
import { judge } from '../../verdict.ts';

/** Ends a check when the budget is spent or the user has pressed Stop. */
export class OutOfTime extends Error {}

/** Ends a check that could tell neither way. */
export class Inconclusive extends Error {}

/** A check yields its findings one by one, so that those before the deadline are kept. */
export type Check = (inquiry: Inquiry) => Iterable<Finding>;

/** The evidence, with what several checks need worked out once. */
export class Inquiry {
  /** Its functions watch the deadline, and are NaN where the user's code throws. */
  readonly model: NamedModel;
  readonly x: Vector;
  readonly run: Evidence['run'];
  readonly start: Vector;
  readonly typical: Vector;
  readonly sizes: Vector;
  readonly findings: Finding[] = [];
  /** Variables that a finding has shown to have no slope, which would otherwise also count as flat. */
  readonly idle = new Set<number>();
  /** A point that meets every limit, if the search for a conflict came upon one. */
  feasiblePoint?: Vector;
  /** A factor on violations, for a conflict so slight that helper solves would take it for none. */
  magnification = 1;
  private evaluated?: Evaluated;
  private judged?: Verdict;
  private reduced?: Reduction;

  /** @param smallUnits Typical sizes to use in place of those that the start suggests, in helper solves too. */
  constructor(
    readonly evidence: Evidence,
    readonly smallUnits?: Vector,
  ) {
    const { model, x, run } = evidence;
    this.model = watched(model, this.checkpoint);
    [this.x, this.run, this.start] = [x, run, run?.start ?? x];
    this.typical =
      smallUnits ?? run?.typical ?? typicalSizes({ start: this.start, lower: model.lower, upper: model.upper });
    this.sizes = sizesAt(x, this.typical);
    // No solve has called the functions yet, so an exception at this point is the user's to see.
    if (!run) this.evaluated = evaluateAt(model, x);
  }

  readonly checkpoint = (): void => {
    if (this.secondsLeft <= 0 || this.evidence.interrupted()) throw new OutOfTime();
  };

  get secondsLeft(): number {
    return (this.evidence.deadline - performance.now()) / 1000;
  }

  get succeeded(): boolean {
    return this.run?.verdict.status === 'optimal';
  }

  get failed(): boolean {
    return this.run !== undefined && !this.succeeded;
  }

  get isDifferenced(): boolean {
    return this.model.derivatives === 'finite-difference';
  }

  get point(): Evaluated {
    return (this.evaluated ??= evaluateAt(this.model, this.x));
  }

  /** A run's own is best, since its patterns already have a symbolic factorization. */
  get reduction(): Reduction {
    return (this.reduced ??= this.evidence.reduction ?? withoutFixedVariables(this.model));
  }

  get isDefined(): boolean {
    return hasFiniteValues(this.point) && hasFiniteDerivatives(this.point);
  }

  /** The run's verdict, or in `diagnose` the same judgement of the given point. */
  get verdict(): Verdict {
    if (this.run) return this.run.verdict;
    const { model, x, point, typical, checkpoint, isDifferenced: differenced } = this;
    const standard = { tolerance: 1e-8, typical, differenced, startObjective: point.objective, checkpoint };
    return (this.judged ??= judge(model, { x }, standard, point));
  }

  /** Whether a warning or an error with one of these codes has been found. */
  has(...codes: FindingCode[]): boolean {
    return this.findings.some(({ code, severity }) => severity !== 'note' && codes.includes(code));
  }
}

function watched(model: NamedModel, checkpoint: () => void): NamedModel {
  const probe = <T>(evaluate: (x: Vector) => T, otherwise: () => T): ((x: Vector) => T) => {
    const safely = orUndefined(evaluate, otherwise);
    return (x) => (checkpoint(), safely(x));
  };
  return {
    ...model,
    objective: probe(model.objective, () => NaN),
    gradient: probe(model.gradient, () => filled(model.variableCount, NaN)),
    constraints: probe(model.constraints, () => filled(model.rowCount, NaN)),
    jacobian: (x): SparseMatrix => (checkpoint(), model.jacobian(x)),
    hessian: (x, weight, multipliers): SparseMatrix => (checkpoint(), model.hessian(x, weight, multipliers)),
  };
}
