import type { Vector } from '../../linalg/vector.ts';
import type { BarrierProblem, Duals, Side } from './barrier-problem.ts';

export type BoundMultipliers = Pick<Duals, 'zLower' | 'zUpper'>;
type Anchored = BoundMultipliers & { w: Vector };
export type MultiplierStep = BoundMultipliers & { length: number };

/** κ_Σ of equation (16): how far a multiplier may stray from μ / distance. */
const stray = 1e10;

/** The multipliers on the central path, μ / distance. */
export function centralMultipliers(problem: BarrierProblem, w: Vector, mu: number): BoundMultipliers {
  const [zLower, zUpper] = [new Float64Array(w.length), new Float64Array(w.length)];
  for (const j of problem.below.indices) zLower[j] = mu / (w[j] - problem.lower[j]);
  for (const j of problem.above.indices) zUpper[j] = mu / (problem.upper[j] - w[j]);
  return { zLower, zUpper };
}

/**
 * Equation (12) for the step dw from w, and the longest part of it that keeps the multipliers positive (15b).
 * With `excess`, each bound's product aims that much below μ.
 */
export function multiplierStep(
  problem: BarrierProblem,
  from: Anchored,
  dw: Vector,
  mu: number,
  tau: number,
  excess?: BoundMultipliers,
): MultiplierStep {
  const { below, above } = problem;
  const [zLower, zUpper] = [problem.vectorFor(below), problem.vectorFor(above)];
  if (excess && below.indices.length > 0) zLower.set(excess.zLower);
  if (excess && above.indices.length > 0) zUpper.set(excess.zUpper);
  const length = stepOnSide(below, from.w, dw, from.zLower, zLower, mu, tau, 1);
  return { zLower, zUpper, length: stepOnSide(above, from.w, dw, from.zUpper, zUpper, mu, tau, length) };
}

/** Turns dz from each bound's excess into its step, and shortens `longest` as far as this side needs. */
function stepOnSide(
  { indices, bounds, sign }: Side,
  w: Vector,
  dw: Vector,
  z: Vector,
  dz: Vector,
  mu: number,
  tau: number,
  longest: number,
): number {
  let length = +longest;
  for (let k = 0; k < indices.length; k++) {
    const j = indices[k];
    const change = (mu - dz[j] - sign * z[j] * dw[j]) / (sign * (w[j] - bounds[j])) - z[j];
    dz[j] = change;
    if (length * change < -tau * z[j]) length = (-tau * z[j]) / change;
  }
  return length;
}

/** The multipliers at the new point `w`, reached along dw, with the safeguard (16). */
export function advanceMultipliers(
  problem: BarrierProblem,
  from: Anchored,
  dw: Vector,
  w: Vector,
  mu: number,
  tau: number,
  excess?: BoundMultipliers,
): MultiplierStep {
  const step = multiplierStep(problem, from, dw, mu, tau, excess);
  advanceSide(problem.below, w, from.zLower, step.zLower, step.length, mu);
  advanceSide(problem.above, w, from.zUpper, step.zUpper, step.length, mu);
  return step;
}

/** The new multipliers take the place of dz. */
function advanceSide({ indices, bounds }: Side, w: Vector, z: Vector, dz: Vector, length: number, mu: number): void {
  for (let k = 0; k < indices.length; k++) {
    const j = indices[k];
    const central = mu / Math.abs(w[j] - bounds[j]);
    dz[j] = Math.min(Math.max(z[j] + length * dz[j], central / stray), central * stray);
  }
}

/** The mean of distance × multiplier, at a step of the given lengths along dw and dz. */
export function meanComplementarity(
  { below, above, boundCount }: BarrierProblem,
  from: Anchored,
  step = { dw: from.w, length: 0, dz: { zLower: from.zLower, zUpper: from.zUpper, length: 0 } },
): number {
  const { dw, length, dz } = step;
  const total =
    productsOnSide(below, from.w, dw, length, from.zLower, dz.zLower, dz.length) +
    productsOnSide(above, from.w, dw, length, from.zUpper, dz.zUpper, dz.length);
  return total / boundCount;
}

function productsOnSide(
  { indices, bounds }: Side,
  w: Vector,
  dw: Vector,
  length: number,
  z: Vector,
  dz: Vector,
  dualLength: number,
): number {
  let total = 0;
  for (let k = 0; k < indices.length; k++) {
    const j = indices[k];
    total += Math.abs(w[j] + length * dw[j] - bounds[j]) * (z[j] + dualLength * dz[j]);
  }
  return total;
}
