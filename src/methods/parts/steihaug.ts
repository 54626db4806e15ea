import { accumulate, addScaled, dot, multiplyEntries, scale, type Vector } from '../../linalg/vector.ts';
import { distanceToBox, distanceToSphere, type Box, type Product, type RegionStep } from './quadratic.ts';

export interface SteihaugOptions {
  /** Ends when √(rᵀPr) has fallen to this fraction of its first value. @default 1e-8 */
  tolerance?: number;
  /** @default twice the number of variables */
  maxSteps?: number;
  /** The region is ‖s / scale‖ ≤ radius. An entry may be zero where the preconditioner's is. */
  scale?: Vector;
  /** The diagonal of P, which multiplies each residual. A zero keeps that entry out of the step. */
  preconditioner?: Vector;
  /** Takes the place of P for the first residual alone. */
  firstPreconditioner?: Vector;
  /** Limits on the step itself, around zero. */
  box?: Box;
  checkpoint?: () => void;
}

export interface SteihaugStep extends RegionStep {
  /** Why it ended. */
  kind: 'converged' | 'negative curvature' | 'radius' | 'bound' | 'step limit';
  /** Products with B. */
  steps: number;
  /** The entry that reached the box, or -1. */
  blocking: number;
}

/** Steihaug's truncated conjugate gradients for min gᵀs + sᵀBs / 2 within a region and a box. */
export function steihaug(
  gradient: Vector,
  multiply: Product,
  radius: number,
  options: SteihaugOptions = {},
): SteihaugStep {
  const { tolerance = 1e-8, maxSteps = 2 * gradient.length, scale: widths, preconditioner, box } = options;
  const precondition = (r: Vector, diagonal?: Vector): Vector => (diagonal ? multiplyEntries(diagonal, r) : r);
  const inRegion = (v: Vector): Vector => (widths ? v.map((entry, i) => (entry === 0 ? 0 : entry / widths[i])) : v);

  const step = new Float64Array(gradient.length);
  const residual = scale(-1, gradient);
  let direction: Vector = precondition(residual, options.firstPreconditioner ?? preconditioner).slice();
  let size = dot(residual, direction);
  const target = tolerance ** 2 * size;

  for (let steps = 0; ; steps++) {
    if (!(size > target)) return { step, kind: 'converged', steps, blocking: -1 };
    if (steps >= maxSteps) return { step, kind: 'step limit', steps, blocking: -1 };
    options.checkpoint?.();
    const bent = multiply(direction);
    const curvature = dot(direction, bent);
    const toSphere = distanceToSphere(inRegion(step), inRegion(direction), radius);
    const toBox = box ? distanceToBox(step, direction, box) : { t: Infinity, index: -1 };
    const room = Math.min(toSphere, toBox.t);
    if (!(curvature > 0) || size / curvature > room) {
      const blocking = toBox.t < toSphere ? toBox.index : -1;
      const kind = !(curvature > 0) ? 'negative curvature' : blocking < 0 ? 'radius' : 'bound';
      return { step: addScaled(step, room, direction), kind, steps: steps + 1, blocking };
    }
    accumulate(step, size / curvature, direction);
    accumulate(residual, -size / curvature, bent);
    const preconditioned = precondition(residual, preconditioner);
    const nextSize = dot(residual, preconditioned);
    direction = addScaled(preconditioned, nextSize / size, direction);
    size = nextSize;
  }
}
