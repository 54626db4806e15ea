import type { Vector } from '../../linalg/vector.ts';
import type { BarrierProblem, Side } from './barrier-problem.ts';
import type { BoundMultipliers, MultiplierStep } from './bound-multipliers.ts';

/** The step for μ = 0, and how much of it the bounds allow. */
export interface Probe {
  dw: Vector;
  length: number;
  dz: MultiplierStep;
}

/** A probe that the bounds cut shorter than this predicts the second-order terms badly. */
const shortestProbe = 0.3;

/**
 * Mehrotra's corrector. The probe leaves the term Δdistance × Δz in each product distance × z, so the step should aim
 * that much below μ. Gives these terms, which use up the probe's dz, and the barrier gradient for the lower aims.
 */
export function correctorFor(
  { below, above }: BarrierProblem,
  w: Vector,
  { dw, dz, length }: Probe,
  plainGradient: Vector,
): { excess: BoundMultipliers; gradient: Vector } | undefined {
  if (Math.min(length, dz.length) < shortestProbe) return undefined;
  const gradient = plainGradient.slice();
  correctSide(below, w, dw, dz.zLower, gradient);
  correctSide(above, w, dw, dz.zUpper, gradient);
  return { excess: dz, gradient };
}

function correctSide({ indices, bounds, sign }: Side, w: Vector, dw: Vector, dz: Vector, gradient: Vector): void {
  for (let k = 0; k < indices.length; k++) {
    const j = indices[k];
    dz[j] *= sign * dw[j];
    gradient[j] += dz[j] / (w[j] - bounds[j]);
  }
}
