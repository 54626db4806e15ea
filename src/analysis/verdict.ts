import { allFinite, normInf, type Vector } from '../linalg/vector.ts';
import { counted } from '../model/counted.ts';
import { withoutExceptions } from '../model/derived.ts';
import { evaluateAt, hasFiniteDerivatives, hasFiniteValues, type Evaluated } from '../model/evaluated.ts';
import type { Iterate, Model } from '../model/model.ts';
import { rowTermSizes, sizesAt } from '../model/sizes.ts';
import type { Status } from '../protocol/results.ts';
import { activityOf, sides } from './activity.ts';
import { hasUnreachedLimit } from './asymptotes.ts';
import type { Verdict } from './evidence.ts';
import { FeasibilityTest } from './feasibility.ts';
import { kktBreakdown } from './kkt.ts';
import { lagrangianAt, type Lagrangian } from './lagrangian.ts';
import { hasLinearConflict } from './linear-conflict.ts';
import { estimateMultipliers, withValidSigns } from './multipliers.ts';
import { objectiveNoise, objectiveVariation } from './noise.ts';
import { secondOrderVerdict } from './second-order.ts';
import { sizesOfDigits, sizesShortOfZero } from './tiny-variables.ts';

/** What a point is judged by. Every test is a ratio that no factor on the objective or on a row can change. */
export interface Standard {
  tolerance: number;
  /** From `typicalSizes`. */
  typical: Vector;
  /** The objective where the solve began; what it has fallen by gives it a scale. */
  startObjective: number;
  /** Whether derivatives are finite differences, whose noise limits the tolerance. */
  differenced: boolean;
  checkpoint(): void;
}

export interface Judgement extends Verdict {
  /** The first-order error relative to the terms that cancel in it, and the tolerance that noise allows for it. */
  error: number;
  tolerance: number;
  /** The relative violation. */
  violation: number;
  /** The relative length of the step to the second-order model's minimum; infinite if it was not needed. */
  distance: number;
  /** For a saddle or a plateau: a better feasible point. */
  better?: Vector;
  /** For an optimum: the Lagrangian curves down there, though no better point was found. */
  isDoubtful?: boolean;
  /** For an optimum: typical sizes, to suit a solution that is tiny but not zero, by which it is none. */
  finerSizes?: Vector;
}

/** A point is optimal if its errors are within 100 times the tolerance, and no stricter than this. */
export function acceptableError(tolerance: number): number {
  return Math.max(1e-6, Math.min(100 * tolerance, Math.max(tolerance, 1e-3)));
}

/** Relative to the change in f over a unit step, a central difference magnifies noise by about this much. */
const noiseMagnification = 5e5;

/**
 * Says what a point is: feasibility, then the first-order conditions, then the distance to the minimum of the
 * second-order model, then a search for a way down. docs/verdict.md gives the reasons.
 */
export function judge(
  given: Model,
  iterate: Iterate,
  standard: Standard,
  point = evaluateAt(given, iterate.x),
): Judgement {
  const model = counted(withoutExceptions(given), { objective: 0, gradient: 0, hessian: 0 }, standard.checkpoint);
  const sizes = sizesAt(point.x, standard.typical);
  if (!hasFiniteValues(point)) return unexamined('undefined', model, iterate, point, standard);
  const acceptable = acceptableError(standard.tolerance);
  const feasibility = new FeasibilityTest(model, point, sizes);
  const violation = feasibility.error(standard.tolerance);
  const isMet = violation <= acceptable && feasibility.strictError(acceptable) <= acceptable;
  if (!isMet || hasUnreachedLimit(model, point, sizes))
    return unexamined('infeasible', model, iterate, point, standard);
  if (!hasFiniteDerivatives(point)) return { ...unexamined('feasible', model, iterate, point, standard), violation };
  if (violation > Math.max(standard.tolerance, 1e-8) && hasLinearConflict(model, point, sizes, standard))
    return unexamined('infeasible', model, iterate, point, standard);

  const fallen = standard.startObjective - point.objective || 0;
  const level = Math.min(Math.abs(point.objective), 100 * Math.abs(fallen));
  const noise = standard.differenced ? objectiveNoise(model, point.x, sizes) : 0;
  const errorOf = ({ gain, scale }: Lagrangian): number => (gain === 0 ? 0 : gain / Math.max(scale, 1e-4 * level));
  const lagrangian = bestLagrangian(model, point, sizes, iterate, standard, (one) => errorOf(one) / acceptable);
  // Noise also inflates differenced curvature, so it is set against what the values themselves do nearby.
  const blur =
    noise === 0
      ? 0
      : (noiseMagnification * noise) / Math.min(lagrangian.scale, objectiveVariation(model, point.x, sizes));
  const tolerance = Math.max(standard.tolerance, Math.min(1e-3, blur));
  const activity = activityOf(lagrangian);
  const judgement: Judgement = {
    ...activity,
    status: 'feasible',
    x: point.x,
    objective: point.objective,
    constraints: point.constraints,
    kkt: kktBreakdown(model, { x: point.x, ...activity }, point).largest,
    error: blur > 1e-2 ? Math.max(blur, errorOf(lagrangian)) : errorOf(lagrangian),
    tolerance,
    violation,
    distance: Infinity,
  };
  if (!(judgement.error <= acceptableError(tolerance))) return judgement;
  if (model.variableCount === 0) return { ...judgement, status: 'optimal', distance: 0 };

  const allowance = { tolerance, acceptable: acceptableError(tolerance), level, fallen, noise, violation };
  const { step, decrease, ...outcome } = secondOrderVerdict(lagrangian, feasibility, allowance, standard.checkpoint);
  if (outcome.status !== 'optimal') return { ...judgement, ...outcome };
  const judgedBy = (typical?: Vector): Judgement | undefined =>
    typical && judge(given, iterate, { ...standard, typical }, point);
  const byDigits = judgedBy(sizesOfDigits(lagrangian, decrease, standard.typical));
  // At such sizes a probe's gain may be a step in the rounding of a sum with larger terms, so it proves no saddle.
  if (byDigits?.status === 'feasible') return byDigits;
  const tiny = sizesShortOfZero(lagrangian, step, standard.typical);
  // In a solution that fades, as 2⁻ⁱ does, some entry is always tiny. It is enough that those that count are settled.
  const isRough = tiny && decrease > 1e-6 * Math.max(Math.abs(point.objective), tiny.stake);
  const finer = isRough || model.rowCount > 0 ? judgedBy(tiny?.sizes)?.status : undefined;
  const isUnsettled = finer === 'infeasible' || (finer === 'feasible' && isRough);
  return { ...judgement, ...outcome, ...(isUnsettled && { finerSizes: tiny!.sizes }) };
}

/** The method's multipliers are only a first guess: a point is stationary if any multipliers make it so. */
function bestLagrangian(
  model: Model,
  point: Evaluated,
  sizes: Vector,
  { multipliers }: Iterate,
  standard: Standard,
  excess: (lagrangian: Lagrangian) => number,
): Lagrangian {
  const none = new Float64Array(model.rowCount);
  const isUsable = multipliers && allFinite(multipliers) && normInf(point.gradient) > 0;
  const given = lagrangianAt(
    model,
    point,
    sizes,
    isUsable ? withValidSigns(model, point.constraints, multipliers) : none,
  );
  if (model.rowCount === 0 || excess(given) <= 1) return given;
  const estimated = lagrangianAt(model, point, sizes, estimateMultipliers(model, point, sizes, standard.checkpoint));
  return excess(estimated) < excess(given) ? estimated : given;
}

/** A verdict on a point whose optimality was not looked into. */
export function unexamined(
  status: Status,
  model: Model,
  iterate: Iterate,
  point: Evaluated,
  standard: Standard,
): Judgement {
  const { x, objective, constraints } = point;
  const { variables, rows, largest } = kktBreakdown(model, iterate, point);
  const sizes = sizesAt(x, standard.typical);
  const activeBounds = sides(x, model.lower, model.upper, sizes, () => 0, 1);
  return {
    ...{ status, x, objective, constraints, kkt: largest, activeBounds },
    activeRows: sides(constraints, model.rowLower, model.rowUpper, rowTermSizes(point.jacobian, sizes), () => 0, 1),
    multipliers: rows.multipliers,
    boundMultipliers: variables.multipliers,
    ...{ error: Infinity, tolerance: standard.tolerance, violation: Infinity, distance: Infinity },
  };
}
