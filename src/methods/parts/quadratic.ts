import { dot, norm2, scale, type Vector } from '../../linalg/vector.ts';

/** v ↦ B v, for a symmetric B. */
export type Product = (v: Vector) => Vector;

/** The model gᵀs + sᵀBs / 2 along one step: `slope` is gᵀs and `curvature` is sᵀBs. It is a `Step.prediction`. */
export interface Prediction {
  slope: number;
  curvature: number;
}

/** A solution of a trust-region subproblem. `kind` is its trace column. */
export interface RegionStep {
  step: Vector;
  kind: string;
}

export function predictionAlong(gradient: Vector, multiply: Product, step: Vector): Prediction {
  return { slope: dot(gradient, step), curvature: dot(step, multiply(step)) };
}

/** How far the model falls over a fraction t of the step. */
export function predictedDecrease({ slope, curvature }: Prediction, t = 1): number {
  return -t * (slope + (t * curvature) / 2);
}

/** The larger root of a t² + 2 b t + c with c ≤ 0, without cancellation. */
export function positiveRoot(a: number, b: number, c: number): number {
  const root = Math.sqrt(Math.max(0, b * b - a * c));
  return Math.max(0, b > 0 ? -c / (b + root) : (root - b) / a);
}

/** The t ≥ 0 at which ‖from + t direction‖ = radius, from inside the ball. */
export function distanceToSphere(from: Vector, direction: Vector, radius: number): number {
  const length = norm2(direction);
  const inside = Math.min(1, norm2(from) / radius);
  // In units of the radius and of the direction's length, so that no square overflows.
  return (positiveRoot(1, dot(from, direction) / length / radius, (inside - 1) * (inside + 1)) * radius) / length;
}

export interface Box {
  lower: Vector;
  upper: Vector;
}

/** The largest t that keeps from + t direction in the box, with the entry that blocks it; Infinity and -1 if none does. */
export function distanceToBox(from: Vector, direction: Vector, { lower, upper }: Box): { t: number; index: number } {
  let t = Infinity;
  let index = -1;
  for (let i = 0; i < from.length; i++) {
    if (direction[i] === 0) continue;
    const room = ((direction[i] > 0 ? upper[i] : lower[i]) - from[i]) / direction[i];
    if (room < t) [t, index] = [Math.max(0, room), i];
  }
  return { t, index };
}

/** The model's minimizer along −g within the ball. */
export function cauchyStep(gradient: Vector, multiply: Product, radius: number): RegionStep {
  const length = norm2(gradient);
  if (length === 0) return { step: gradient, kind: 'cauchy' };
  const direction = scale(-1 / length, gradient);
  const curvature = dot(direction, multiply(direction));
  if (length < curvature * radius) return { step: scale(length / curvature, direction), kind: 'cauchy' };
  return { step: scale(radius, direction), kind: 'gradient' };
}
