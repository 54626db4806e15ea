import type { Dense } from '../../linalg/dense.ts';
import { addScaled, dot, norm2, scale, subtract, type Vector } from '../../linalg/vector.ts';
import { newtonStep } from './dogleg.ts';
import { cauchyStep, positiveRoot, type Product, type RegionStep } from './quadratic.ts';
import type { Point } from './walk.ts';

/**
 * A dogleg for the conic model gᵀw + wᵀBw / 2, where w = s / (1 − aᵀs) and a is the `horizon`.
 * In w the region is the convex set ‖w‖ ≤ radius (1 + aᵀw). It needs ‖a‖ radius < 1.
 */
export function conicDogleg(
  g: Vector,
  curvature: { matrix: Dense; multiply: Product },
  horizon: Vector,
  radius: number,
): RegionStep {
  const fits = (w: Vector): boolean => norm2(w) <= radius * (1 + dot(horizon, w));
  const found = (w: Vector, kind: string): RegionStep => ({ step: scale(1 / (1 + dot(horizon, w)), w), kind });

  const newton = newtonStep(g, curvature.matrix);
  if (newton && fits(newton)) return found(newton, 'newton');
  const cauchy = cauchyStep(g, curvature.multiply, Infinity);
  if (cauchy.kind === 'gradient' || !fits(cauchy.step)) return { step: scale(-radius / norm2(g), g), kind: 'gradient' };
  if (!newton) return found(cauchy.step, 'cauchy');

  const from = cauchy.step;
  const leg = subtract(newton, from);
  const [p, q] = [radius * (1 + dot(horizon, from)), radius * dot(horizon, leg)];
  const t = positiveRoot(dot(leg, leg) - q * q, dot(from, leg) - p * q, dot(from, from) - p * p);
  return found(addScaled(from, Math.min(t, 1), leg), 'dogleg');
}

/** Davidon (1980): the horizon, and the y for B's update, with which the new model matches f and g at the old point. */
export function conicInterpolation(
  step: Vector,
  before: Point,
  after: Point,
): { beta: number; horizon: Vector; change: Vector } {
  const fall = before.f - after.f;
  const slope = dot(before.g, step);
  const discriminant = fall * fall - slope * dot(after.g, step);
  const root = (fall + Math.sqrt(discriminant)) / -slope;
  // A fall that is mostly rounding says nothing about the horizon.
  const isReliable = Math.abs(fall) > 1e-12 * Math.abs(before.f);
  const beta = isReliable && discriminant > 0 && root > 0 && root < Infinity ? root : 1;
  return {
    beta,
    horizon: scale(beta === 1 ? 0 : (beta - 1) / slope, before.g),
    change: addScaled(scale(beta, after.g), -(beta ** 3), before.g),
  };
}
