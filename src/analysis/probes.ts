import { seededRandom } from '../linalg/random.ts';
import { multiply } from '../linalg/sparse.ts';
import { add, addScaled, allFinite, clamp, dot, norm2, scale, type Vector } from '../linalg/vector.ts';
import type { FeasibilityTest } from './feasibility.ts';
import { relativeLength, type Lagrangian } from './lagrangian.ts';

import type { Bend, QuadraticModel } from './quadratic-model.ts';

/** What the probes work with. A quadratic model can mislead, so they ask the functions themselves. */
export interface Neighbourhood {
  lagrangian: Lagrangian;
  quadratic: QuadraticModel;
  feasibility: FeasibilityTest;
  /** The relative violation that still counts as feasible. */
  allowedViolation: number;
  /** Changes of the objective below this may be rounding or noise. */
  noise: number;
}

/**
 * Follows Newton's step for as long as the Lagrangian falls. Where curvature fades fast, as for x log x near 0
 * or x³, the step is short although the point is no minimum.
 */
export function extendStep({ lagrangian, noise }: Neighbourhood, step: Vector): { length: number; decrease: number } {
  const { model, point, sizes, multipliers } = lagrangian;
  const length = relativeLength(step, sizes);
  const reached = { length: 0, decrease: 0 };
  for (let t = 8; length > 0 && t * length < 0.1; t *= 8) {
    const x = clamp(addScaled(point.x, t, step), model.lower, model.upper);
    const rowChanges = addScaled(model.constraints(x), -1, point.constraints);
    const decrease = point.objective - model.objective(x) - dot(multipliers, rowChanges);
    if (!(decrease > reached.decrease - noise)) break;
    if (decrease > reached.decrease + noise) Object.assign(reached, { length: t * length, decrease });
  }
  return reached;
}

export interface Escape {
  /** Of unit length. */
  direction: Vector;
  curvature: number;
  /** A feasible point along the direction with a lower objective. */
  better: Vector;
}

/** Up to this many variables are each probed by themselves. */
const mostAxes = 30;

/** Looks for a point that is better by more than first-order terms explain. */
export function findEscape(
  around: Neighbourhood,
  flattest: Bend | undefined,
  newtonDecrease: number,
): Escape | undefined {
  return alongFlattest(around, flattest, newtonDecrease) ?? acrossAxes(around, newtonDecrease);
}

export function escapeTo(better: Vector, { direction, curvature }: Bend): Escape {
  const length = norm2(direction);
  return { direction: scale(1 / length, direction), curvature: curvature / length ** 2, better };
}

/** Derivatives see only one side of a kink, and nothing of x⁵. Many variables are moved all at once, and very little. */
function acrossAxes(around: Neighbourhood, newtonDecrease: number): Escape | undefined {
  const { model, sizes, hessian, curve } = around.lagrangian;
  if (!hessian || (sizes.length > mostAxes && model.rowCount > 0) || model.rowCount > 10 * mostAxes) return undefined;
  const random = seededRandom(3);
  const directions =
    sizes.length <= mostAxes
      ? Array.from(sizes, (size, j) => new Float64Array(sizes.length).fill(size, j, j + 1))
      : [sizes.map((size) => 1e-3 * size * (2 * random() - 1))];
  for (const forward of directions) {
    const curvature = dot(forward, curve(forward));
    if (curvature < 0) continue;
    for (const direction of [forward, scale(-1, forward)]) {
      const better = descendAlong(around, direction, curvature, newtonDecrease);
      if (better) return escapeTo(better, { direction, curvature });
    }
  }
  return undefined;
}

function alongFlattest(around: Neighbourhood, first: Bend | undefined, newtonDecrease: number): Escape | undefined {
  for (let round = 0; round < 4; round++) {
    const flattest = round === 0 ? first : around.quadratic.flattestDirection();
    if (!flattest) return undefined;
    const { curvature } = flattest;
    const sides = [flattest.direction, scale(-1, flattest.direction)]
      .map((direction) => ({ direction, ...blockers(around.lagrangian, direction) }))
      .sort((one, other) => one.weight - other.weight);
    for (const { direction } of sides) {
      const better = descendAlong(around, direction, curvature, newtonDecrease);
      if (better) return escapeTo(better, { direction, curvature });
      // Where the rows bend sharply, only a very short move can be brought back onto them.
      for (const share of around.quadratic.isIndefinite && curvature < 0 ? [1e-2, 1e-3, 1e-4] : []) {
        const close = descendAlong(around, scale(share, direction), share ** 2 * curvature, 0);
        if (close) return escapeTo(close, { direction, curvature });
      }
    }
    const isFlat = curvature <= 1e-6 * around.lagrangian.scale || around.lagrangian.sizes.length <= 50;
    if (!isFlat || sides[0].weight === 0) return undefined;
    around.quadratic.pin(sides[0].variables, sides[0].rows);
  }
  return undefined;
}

/** Where the multipliers are not unique, this is no proof of a way down. */
export function curvesDownFreely({ lagrangian, quadratic }: Neighbourhood, { direction, curvature }: Bend): boolean {
  return (
    quadratic.isIndefinite &&
    curvature < -1e-3 * lagrangian.scale &&
    [1, -1].some((sign) => blockers(lagrangian, scale(sign, direction)).weight === 0)
  );
}

/** The change over t times a direction that noise and the point's own small errors can account for. */
export function explainedGain(
  { lagrangian: { residual }, noise }: Neighbourhood,
  { direction, curvature }: Bend,
  t: number,
  newtonDecrease: number,
): number {
  let slope = 0;
  for (let j = 0; j < direction.length; j++) slope += Math.abs(residual[j] * direction[j]);
  return 2 * t * slope + 10 * newtonDecrease + noise + t * t * Math.max(0, curvature);
}

function descendAlong(
  around: Neighbourhood,
  direction: Vector,
  curvature: number,
  newtonDecrease: number,
): Vector | undefined {
  const { point } = around.lagrangian;
  let best: { x: Vector; decrease: number } | undefined;
  for (const t of [1e-3, 1e-2, 1e-1, 0.5]) {
    const explained = explainedGain(around, { direction, curvature }, t, newtonDecrease);
    const trial = feasibleTrial(around, addScaled(point.x, t, direction));
    if (trial && trial.decrease > Math.max(explained, best?.decrease ?? 0)) best = trial;
    // A rise, or nothing so far without negative curvature, means that anything farther out is another valley.
    else if (best || !trial || trial.decrease < -explained || (curvature >= 0 && t >= 1e-2)) break;
    else if (curvature > 0 && trial.decrease < -around.noise) break;
  }
  return best?.x;
}

/** Brings a point back onto the held rows, and measures what it gains if that makes it feasible. */
export function feasibleTrial(around: Neighbourhood, target: Vector): { x: Vector; decrease: number } | undefined {
  const { model, point, multipliers } = around.lagrangian;
  const drift = (values: Vector): Vector =>
    values.map((value, i) => (around.quadratic.holds(i) ? point.constraints[i] - value : 0));
  let x = clamp(target, model.lower, model.upper);
  let constraints = model.constraints(x);
  for (let round = 0; round < 5 && model.rowCount > 0; round++) {
    if (!allFinite(constraints)) return undefined;
    if (round > 0 && around.feasibility.error(around.allowedViolation, { x, constraints }) <= around.allowedViolation)
      break;
    const correction = around.quadratic.correction(drift(constraints));
    if (!allFinite(correction)) return undefined;
    x = clamp(add(x, correction), model.lower, model.upper);
    constraints = model.constraints(x);
  }
  if (!(around.feasibility.error(around.allowedViolation, { x, constraints }) <= around.allowedViolation))
    return undefined;
  const decrease = point.objective - model.objective(x);
  // What is gained by using up the tolerance on the rows does not count.
  const net = Math.min(decrease, decrease + dot(multipliers, drift(constraints)));
  return Number.isNaN(net) ? undefined : { x, decrease: net };
}

/** The inequalities that a short move along the direction would cross. */
function blockers(lagrangian: Lagrangian, direction: Vector): { variables: number[]; rows: number[]; weight: number } {
  const { model, point, sizes, rowSizes } = lagrangian;
  let weight = 0;
  const crossed = (values: Vector, changes: Vector, lower: Vector, upper: Vector, units: Vector): number[] => {
    const indices: number[] = [];
    for (let i = 0; i < values.length; i++) {
      const moved = values[i] + 1e-3 * changes[i];
      const isCrossed = changes[i] > 0 ? moved > upper[i] : moved < lower[i];
      if (!isCrossed || lower[i] === upper[i] || Math.abs(changes[i]) <= 1e-6 * units[i]) continue;
      indices.push(i);
      weight += (changes[i] / units[i]) ** 2;
    }
    return indices;
  };
  const variables = crossed(point.x, direction, model.lower, model.upper, sizes);
  const rows = crossed(
    point.constraints,
    multiply(point.jacobian, direction),
    model.rowLower,
    model.rowUpper,
    rowSizes,
  );
  return { variables, rows, weight };
}
