import { cholesky } from '../../linalg/dense-cholesky.ts';
import { symmetricEigen } from '../../linalg/dense-decompositions.ts';
import { times, type Dense } from '../../linalg/dense.ts';
import { addScaled, dot, norm2, normInf, scale, subtract, type Vector } from '../../linalg/vector.ts';
import { cauchyStep, distanceToSphere, type Product, type RegionStep } from './quadratic.ts';

/** −B⁻¹g, or undefined unless B is positive definite. */
export function newtonStep(gradient: Vector, matrix: Dense): Vector | undefined {
  return cholesky(matrix).solve?.(scale(-1, gradient));
}

/** −(B + shift I)⁻¹g, where the shift is 0 for a positive definite B and otherwise −1.1 λ₁ + 1e-8 ‖B‖. */
export function shiftedNewtonStep(gradient: Vector, matrix: Dense): { step: Vector; shift: number } {
  const step = newtonStep(gradient, matrix);
  if (step) return { step, shift: 0 };
  const { values } = symmetricEigen(matrix);
  const shift = 1.1 * Math.max(0, -values[0]) + 1e-8 * normInf(values) || 1;
  return { step: cholesky(matrix, shift).solve?.(scale(-1, gradient)) ?? scale(-1 / shift, gradient), shift };
}

/**
 * Powell's dogleg, from the Cauchy step towards `newton`; kind is 'gradient', 'cauchy', 'dogleg' or 'newton'.
 * It stops at the leg's lowest point, which matters only when `newton` came from a shifted B.
 */
export function dogleg(gradient: Vector, multiply: Product, newton: Vector, radius: number): RegionStep {
  const cauchy = cauchyStep(gradient, multiply, radius);
  if (cauchy.kind === 'gradient') return cauchy;
  const leg = subtract(newton, cauchy.step);
  const bent = multiply(leg);
  const slope = dot(gradient, leg) + dot(cauchy.step, bent);
  const curvature = dot(leg, bent);
  const lowest = curvature > 0 ? -slope / curvature : Infinity;
  if (lowest >= 1 - 1e-6 && slope < 0 && norm2(newton) <= radius) return { step: newton, kind: 'newton' };
  if (!(slope < 0)) return cauchy;
  return {
    step: addScaled(cauchy.step, Math.min(lowest, distanceToSphere(cauchy.step, leg, radius)), leg),
    kind: 'dogleg',
  };
}

/** The dogleg for any symmetric B. */
export function denseDogleg(gradient: Vector, matrix: Dense, radius: number): RegionStep {
  return dogleg(gradient, (v) => times(matrix, v), shiftedNewtonStep(gradient, matrix).step, radius);
}

/** Dennis and Mei's double dogleg for a positive definite B, which bends towards the Newton step sooner. */
export function doubleDogleg(gradient: Vector, multiply: Product, newton: Vector, radius: number): RegionStep {
  const length = norm2(newton);
  if (length <= radius) return { step: newton, kind: 'newton' };
  const cauchy = cauchyStep(gradient, multiply, radius);
  if (cauchy.kind === 'gradient') return cauchy;
  const bend = 0.2 + (0.8 * dot(gradient, cauchy.step)) / dot(gradient, newton);
  if (bend * length <= radius) return { step: scale(radius / length, newton), kind: 'dogleg' };
  const leg = subtract(scale(bend, newton), cauchy.step);
  return { step: addScaled(cauchy.step, distanceToSphere(cauchy.step, leg, radius), leg), kind: 'dogleg' };
}
