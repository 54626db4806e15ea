import type { Vector } from '../../linalg/vector.ts';
import type { BarrierProblem, Duals } from './barrier-problem.ts';

type BoundMultipliers = Pick<Duals, 'zLower' | 'zUpper'>;

/** κ_Σ of equation (16): how far a multiplier may stray from μ / distance. */
const stray = 1e10;

/** The multipliers on the central path, μ / distance. */
export function centralMultipliers(problem: BarrierProblem, w: Vector, mu: number): BoundMultipliers {
  const [zLower, zUpper] = [new Float64Array(w.length), new Float64Array(w.length)];
  for (const j of problem.withLower) zLower[j] = mu / (w[j] - problem.lower[j]);
  for (const j of problem.withUpper) zUpper[j] = mu / (problem.upper[j] - w[j]);
  return { zLower, zUpper };
}

/** Equation (12) for the step dw from w, and the longest part of it that keeps the multipliers positive (15b). */
export function multiplierStep(
  { lower, upper, withLower, withUpper }: BarrierProblem,
  from: BoundMultipliers & { w: Vector },
  dw: Vector,
  mu: number,
  tau: number,
): BoundMultipliers & { length: number } {
  const { w } = from;
  let length = 1;
  const side = (indices: Int32Array, bounds: Vector, z: Vector, sign: number): Vector => {
    const dz = new Float64Array(w.length);
    for (let k = 0; k < indices.length; k++) {
      const j = indices[k];
      dz[j] = (mu - sign * z[j] * dw[j]) / (sign * (w[j] - bounds[j])) - z[j];
      if (length * dz[j] < -tau * z[j]) length = (-tau * z[j]) / dz[j];
    }
    return dz;
  };
  const zLower = side(withLower, lower, from.zLower, 1);
  const zUpper = side(withUpper, upper, from.zUpper, -1);
  return { zLower, zUpper, length };
}

/** The multipliers at the new point `w`, reached along dw, with the safeguard (16). */
export function advanceMultipliers(
  problem: BarrierProblem,
  from: BoundMultipliers & { w: Vector },
  dw: Vector,
  w: Vector,
  mu: number,
  tau: number,
): BoundMultipliers & { length: number } {
  const step = multiplierStep(problem, from, dw, mu, tau);
  const side = (indices: Int32Array, bounds: Vector, z: Vector, dz: Vector): void => {
    for (let k = 0; k < indices.length; k++) {
      const j = indices[k];
      const central = mu / Math.abs(w[j] - bounds[j]);
      dz[j] = Math.min(Math.max(z[j] + step.length * dz[j], central / stray), central * stray);
    }
  };
  side(problem.withLower, problem.lower, from.zLower, step.zLower);
  side(problem.withUpper, problem.upper, from.zUpper, step.zUpper);
  return step;
}

/** The mean of distance × multiplier, at a step of the given lengths along dw and dz. */
export function meanComplementarity(
  { lower, upper, withLower, withUpper, boundCount }: BarrierProblem,
  { w, zLower, zUpper }: BoundMultipliers & { w: Vector },
  step?: { dw: Vector; length: number; dz: BoundMultipliers & { length: number } },
): number {
  const side = (indices: Int32Array, bounds: Vector, z: Vector, dz: Vector | undefined): number => {
    let total = 0;
    for (let k = 0; k < indices.length; k++) {
      const j = indices[k];
      total += step
        ? Math.abs(w[j] + step.length * step.dw[j] - bounds[j]) * (z[j] + step.dz.length * dz![j])
        : Math.abs(w[j] - bounds[j]) * z[j];
    }
    return total;
  };
  return (
    (side(withLower, lower, zLower, step?.dz.zLower) + side(withUpper, upper, zUpper, step?.dz.zUpper)) / boundCount
  );
}
