import { multiply } from '../../../linalg/sparse.ts';
import { add, addScaled, dot, equal, norm2, scale, subtract, type Vector } from '../../../linalg/vector.ts';
import type { Model } from '../../../model/model.ts';
import { predictedDecrease } from '../quadratic.ts';
import { interiorPoint } from './interior.ts';
import { normalDecrease } from './merit.ts';
import type { SplitStep } from './scaled-split.ts';
import { weightedPoint, type WeightedPoint } from './weighted-multipliers.ts';

/** Fletcher's merit function along a step d, with secants of λ(x) in place of its derivative, after Powell and Yuan. */
export interface FletcherLine {
  /** x + t d, or undefined where the model is. The rest need a t at which it is defined. */
  at(t: number): WeightedPoint | undefined;
  /** L of Zhu's (2.13): how fast λ changes. */
  lipschitz(t: number): number;
  /** φ′(t) of (2.12) */
  slope(t: number, penalty: number): number;
  /** −Pred of (2.16) for the step t d. */
  decrease(t: number, penalty: number): number;
  /** The same for d itself, which may leave the bounds, with the secants taken at t. */
  fullDecrease(t: number, penalty: number): number;
}

/** `horizontalLimit` is the longest multiple of the horizontal part that stays inside the bounds. */
export function fletcherLine(
  model: Model,
  from: WeightedPoint,
  step: SplitStep,
  horizontalLimit: number,
): FletcherLine {
  const { x, c, multipliers, residual } = from;
  const { horizontal, vertical, along } = step;
  const d = add(horizontal, vertical);
  const change = multiply(from.jacobian, d);

  const seen: { x: Vector; point?: WeightedPoint }[] = [{ x, point: from }];
  const at = (t: number, direction = d): WeightedPoint | undefined => {
    const to = interiorPoint(x, t, direction, model);
    let found = seen.find((known) => equal(known.x, to));
    if (!found) seen.push((found = { x: to, point: weightedPoint(model, to, multipliers) }));
    return found.point;
  };
  const secant = (t: number, direction = d): Vector =>
    scale(1 / t, subtract(at(t, direction)!.multipliers, multipliers));
  // Where the horizontal part alone leads to an undefined point, the secant along d stands in.
  const horizontalSecant = (t: number): Vector => {
    const shorter = Math.min(t, horizontalLimit);
    return c.length > 0 && at(shorter, horizontal) ? secant(shorter, horizontal) : secant(t);
  };
  const decrease = (t: number, penalty: number, length: number, horizontalLength: number): number =>
    predictedDecrease(along, horizontalLength) +
    (horizontalLength * length * dot(horizontalSecant(t), change)) / 2 -
    length * dot(secant(t), addScaled(c, length / 2, change)) +
    penalty * normalDecrease(c, scale(length, change));

  return {
    at: (t) => at(t),
    lipschitz: (t) =>
      Math.max(norm2(secant(t)) / norm2(d), norm2(horizontalSecant(t)) / (norm2(horizontal) || Infinity)),
    slope: (t, penalty) => dot(residual, d) + dot(secant(t), c) + 2 * penalty * dot(c, change),
    decrease: (t, penalty) => decrease(t, penalty, t, Math.min(t, horizontalLimit)),
    fullDecrease: (t, penalty) => decrease(t, penalty, 1, 1),
  };
}
