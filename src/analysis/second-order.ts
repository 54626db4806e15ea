import { add, clamp, dot, type Vector } from '../linalg/vector.ts';
import { evaluateAt, hasFiniteDerivatives, hasFiniteValues } from '../model/evaluated.ts';
import { alongBentValley } from './bent-valley.ts';
import type { Verdict } from './evidence.ts';
import type { FeasibilityTest } from './feasibility.ts';
import { lagrangianAt, relativeLength, type Lagrangian } from './lagrangian.ts';
import { belowLevelGround } from './level-ground.ts';
import { curvesDownFreely, extendStep, findEscape, type Neighbourhood } from './probes.ts';
import { QuadraticModel } from './quadratic-model.ts';

export interface Allowance {
  tolerance: number;
  acceptable: number;
  /** The objective's size, less any constant that the run has shown it to hold. */
  level: number;
  /** What the objective has fallen by since the start. */
  fallen: number;
  /** In the objective's values. */
  noise: number;
  /** The point's own relative violation. */
  violation: number;
}

type Outcome = Pick<Verdict, 'status' | 'negativeCurvature'> & {
  distance: number;
  /** Newton's step, and what it gains. */
  step: Vector;
  decrease: number;
  better?: Vector;
  isDoubtful?: boolean;
};

/** For a feasible point with a small first-order error: whether it is a minimum, a saddle or neither. */
export function secondOrderVerdict(
  lagrangian: Lagrangian,
  feasibility: FeasibilityTest,
  allowance: Allowance,
  checkpoint: () => void,
): Outcome {
  const { level, noise, violation } = allowance;
  const tolerance = Math.max(allowance.tolerance, 1e-8);
  const near = Math.sqrt(tolerance);
  const rounding = roundingError(lagrangian);
  const negligible = Math.max(1e-2 * tolerance * level, 1e-8 * rounding, 10 * noise);
  const quadratic = new QuadraticModel(lagrangian, checkpoint);
  const { step, decrease } = quadratic.newtonStep();
  const distance = relativeLength(step, lagrangian.sizes);
  const short: Outcome = { status: 'feasible', distance, step, decrease };
  if (!(distance <= near || decrease <= negligible)) return short;

  const allowedViolation = Math.max(2 * violation, 1e-10);
  const around: Neighbourhood = {
    lagrangian,
    quadratic,
    feasibility,
    allowedViolation,
    noise: 10 * noise + rounding,
  };
  // Tiny variables make every step look short, so an objective that is not heading for zero must have settled too.
  const size = Math.abs(lagrangian.point.objective);
  if (decrease > Math.max(0.1 * near * size, around.noise) && size > 10 * decrease) return short;
  const flattest = quadratic.flattestDirection();
  const isDoubtful = flattest && curvesDownFreely(around, flattest);
  const escape =
    findEscape(around, flattest, decrease) ?? (flattest && alongBentValley(around, flattest, decrease, checkpoint));
  if (escape) {
    const { direction, curvature, better } = escape;
    return { status: 'saddle', distance, step, decrease, negativeCurvature: { direction, curvature }, better };
  }
  const lower = belowLevelGround(around, flattest, tolerance * level);
  if (lower) return { ...short, better: lower };
  if (dot(step, lagrangian.curve(step)) >= 0.25 * decrease) {
    const extended = extendStep(around, step);
    if (extended.length > near && extended.decrease > Math.max(negligible, 10 * decrease)) return short;
  }
  const isSettled =
    isLevel(lagrangian, decrease, allowance) || newtonConverges(lagrangian, step, allowance, near, checkpoint);

  return isSettled ? { status: 'optimal', distance, step, decrease, isDoubtful } : short;
}

/** Whether the slope is small even without the excuse of high curvature, or the objective is about to reach zero. */
function isLevel({ gain, cancelledScale, point }: Lagrangian, decrease: number, allowance: Allowance): boolean {
  const { acceptable, level, fallen, noise } = allowance;
  const isVanishing = Math.abs(point.objective) <= Math.min(100 * decrease, acceptable * fallen);
  return gain <= Math.max(acceptable * Math.max(level, cancelledScale), 1e6 * noise) || isVanishing;
}

/** On the wall of a curved valley Newton's step only reaches the floor. From a minimum's side, the next one is shorter still. */
function newtonConverges(
  from: Lagrangian,
  step: Vector,
  allowance: Allowance,
  near: number,
  checkpoint: () => void,
): boolean {
  const { model, sizes, multipliers } = from;
  const point = evaluateAt(model, clamp(add(from.point.x, step), model.lower, model.upper));
  if (!hasFiniteValues(point) || !hasFiniteDerivatives(point)) return false;
  const lagrangian = lagrangianAt(model, point, sizes, multipliers);
  const quadratic = new QuadraticModel(lagrangian, checkpoint);
  const next = quadratic.newtonStep();
  const distance = relativeLength(next.step, sizes);
  if (!(distance <= near || next.decrease <= 1e-2 * near ** 2 * allowance.level)) return false;
  if (isLevel(lagrangian, next.decrease, allowance)) return true;
  if (quadratic.isConvex) return distance <= Math.max(0.9 * relativeLength(step, sizes), near ** 2);
  return lagrangian.gain <= Math.min(1e-13 * lagrangian.scale, 1e-10 * allowance.fallen);
}

/** What rounding can do to the Lagrangian's value, given the terms that cancel in it. */
function roundingError({ point, terms, sizes }: Lagrangian): number {
  let total = Math.abs(point.objective);
  for (let j = 0; j < terms.length; j++) total += terms[j] * (point.x[j] ** 2 / sizes[j]);
  return 1e-14 * total;
}
