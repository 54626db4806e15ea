import type { Spectrum } from '../../linalg/dense-decompositions.ts';
import { combine, times, type Dense } from '../../linalg/dense.ts';
import { addScaled, dot, norm2, normInf, scale, type Vector } from '../../linalg/vector.ts';
import type { Details } from '../../protocol/results.ts';
import { dogleg, doubleDogleg, newtonStep } from './dogleg.ts';
import { exactStep, subspaceStep, zeroEigenvalue } from './exact-step.ts';
import type { Product, RegionStep } from './quadratic.ts';

/** The step for each radius at one iterate. `kind` is the branch, as Shultz, Schnabel and Byrd number it. */
export type StepForRadius = (radius: number) => RegionStep & { details?: Details };

export interface IndefiniteOptions {
  positiveDefiniteStep: 'subspace' | 'dogleg' | 'double-dogleg';
  /** κ */
  conditionLimit: number;
  /** ρ̄ */
  shiftMargin: number;
  hardCaseSign: 'repaired' | 'printed';
}

export type SpectralRule = 'optimal' | 'line-search' | 'dogleg-a' | 'dogleg-b' | 'simple-dogleg' | 'varied-optimal';

/** Branch (a) of the doglegs. */
export function positiveDefiniteSteps(
  g: Vector,
  multiply: Product,
  newton: Vector,
  form: IndefiniteOptions['positiveDefiniteStep'],
): StepForRadius {
  return (radius) => {
    if (norm2(newton) <= radius) return { step: newton, kind: 'a' };
    if (form === 'subspace') return { step: subspaceStep(g, multiply, [g, newton], radius).step, kind: 'a' };
    return { step: (form === 'dogleg' ? dogleg : doubleDogleg)(g, multiply, newton, radius).step, kind: 'a' };
  };
}

/** Lemma 4.3 (iii): r + ξq on the sphere, with ξ rᵀq ≥ 0, or ≤ 0 for `side` −1. q is a unit vector. */
function toSphere(r: Vector, q: Vector, radius: number, side = 1): { step: Vector; xi: number } {
  const along = dot(r, q);
  const xi =
    -along + side * (along >= 0 ? 1 : -1) * Math.sqrt(along * along + Math.max(0, radius * radius - dot(r, r)));
  return { step: addScaled(r, xi, q), xi };
}

/** Branch (b) of 5.3 and 5.5, for r = −(B + shift I)⁻¹g: `long` if r leaves the region, and r + ξq if not. */
export function shiftedSteps(
  r: Vector,
  shift: number,
  q: Vector,
  long: (radius: number) => Vector,
  side = 1,
): StepForRadius {
  return (radius) => {
    const details = { shift, shiftedLength: norm2(r) / radius };
    if (details.shiftedLength >= 1) return { step: long(radius), kind: 'bi', details };
    const { step, xi } = toSphere(r, q, radius, side);
    return { step, kind: 'bii', details: { ...details, xi } };
  };
}

/** The steps of (4.1) and Algorithms 5.1 to 5.5, from the whole spectrum of B. */
export function spectralSteps(
  rule: SpectralRule,
  g: Vector,
  matrix: Dense,
  spectrum: Spectrum,
  options: IndefiniteOptions,
): StepForRadius {
  const { values, vectors } = spectrum;
  const [lowest, v, size] = [values[0], vectors[0], normInf(values)];
  const multiply: Product = (w) => times(matrix, w);
  const components = times(vectors, g);
  const shiftedNewton = (shift: number, skip = -Infinity): Vector =>
    combine(
      vectors,
      components.map((c, i) => (values[i] <= skip ? 0 : -c / (values[i] + shift))),
    );
  const within =
    (other: Vector) =>
    (radius: number): Vector =>
      subspaceStep(g, multiply, [g, other], radius).step;
  const optimal = (radius: number): Vector => exactStep(g, spectrum, radius).step;
  // Cholesky keeps the small eigenvalues of a badly scaled B, which the spectrum loses.
  const newton = newtonStep(g, matrix);

  if (size === 0) return (radius) => ({ step: scale(-radius / (norm2(g) || 1), g), kind: 'b' });
  if (rule === 'line-search') return lineSearchSteps(values, v, shiftedNewton, options.conditionLimit);
  if (rule === 'optimal' || (rule === 'varied-optimal' && newton)) {
    return (radius) => {
      if (newton && norm2(newton) <= radius) return { step: newton, kind: 'a' };
      const { step, kind, multiplier } = exactStep(g, spectrum, radius);
      return { step, kind: newton ? 'a' : kind === 'hard case' ? 'bii' : 'bi', details: { shift: multiplier } };
    };
  }
  if (newton) return positiveDefiniteSteps(g, multiply, newton, options.positiveDefiniteStep);
  if (rule === 'simple-dogleg') return (radius) => ({ step: within(v)(radius), kind: 'b' });
  if (rule === 'dogleg-a') {
    const eigenspace = lowest + 100 * zeroEigenvalue * size;
    const orthogonal = components.every((c, i) => values[i] > eigenspace || Math.abs(c) <= 1e-10 * norm2(g));
    if (!orthogonal) return (radius) => ({ step: within(v)(radius), kind: 'bi' });
    return shiftedSteps(shiftedNewton(-lowest, eigenspace), -lowest, v, within(v));
  }
  const shift = Math.max(-(1 + options.shiftMargin) * lowest, 1e-8 * size);
  const r = shiftedNewton(shift);
  if (rule === 'dogleg-b') return shiftedSteps(r, shift, v, within(r));
  return shiftedSteps(r, shift, v, optimal, options.hardCaseSign === 'printed' ? -1 : 1);
}

/** Algorithm 5.1: the Newton direction of B, shifted if need be to the condition number κ. */
function lineSearchSteps(
  values: Vector,
  v: Vector,
  shiftedNewton: (shift: number) => Vector,
  kappa: number,
): StepForRadius {
  const [lowest, highest, size] = [values[0], values[values.length - 1], normInf(values)];
  const isWellConditioned = lowest > 0 && highest <= kappa * lowest;
  // No shift gives a multiple of I the condition number κ.
  const spread = highest - lowest < 1e-3 * size ? size : highest - lowest;
  const shift = isWellConditioned ? 0 : spread / (kappa - 1) - lowest;
  const r = shiftedNewton(shift);
  return (radius) => {
    const details = { shift, shiftedLength: norm2(r) / radius };
    const cut = scale(Math.min(1, 1 / details.shiftedLength), r);
    if (isWellConditioned) return { step: cut, kind: 'a', details };
    if (details.shiftedLength >= 1) return { step: cut, kind: 'bi', details };
    if (lowest >= 0) return { step: r, kind: 'bii', details };
    const { step, xi } = toSphere(r, v, radius);
    return { step, kind: 'biii', details: { ...details, xi } };
  };
}
