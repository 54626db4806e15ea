import { addScaled, equal, subtract, type Vector } from '../../../linalg/vector.ts';
import type { Model } from '../../../model/model.ts';
import type { Box } from '../quadratic.ts';
import { colemanLi, settledColemanLi, type Scaling } from './coleman-li.ts';
import { lagrangianSlope, pointAt, type Point } from './point.ts';
import { rowSpace } from './row-space.ts';

interface WeightedMultipliers extends Scaling {
  multipliers: Vector;
  /** r = ∇f + Jᵀ multipliers */
  residual: Vector;
  /** √Σ weights r², which is 0 just where the first-order conditions on the box hold to rounding. */
  stationarity: number;
}

export type WeightedPoint = Point & WeightedMultipliers;

/** x with λ(x) of Zhu's (2.4), or undefined where the model is. */
export function weightedPoint(model: Model, x: Vector, guess: Vector): WeightedPoint | undefined {
  const point = pointAt(model, x);
  return point && { ...point, ...weightedMultipliers(point, model, guess) };
}

/**
 * Least-squares multipliers in Coleman and Li's norm. The weights depend on the signs of r, and so on the multipliers:
 * the consistent pair minimizes the convex Σ weights(r) r², found here by damped Newton steps from `guess`.
 */
function weightedMultipliers(point: Point, box: Box, guess: Vector): WeightedMultipliers {
  const at = (multipliers: Vector): WeightedMultipliers => {
    const residual = lagrangianSlope(point, multipliers);
    const { weights } = settledColemanLi(point.x, residual, box);
    const squared = residual.reduce((total, r, i) => total + weights[i] * r * r, 0);
    return { ...colemanLi(point.x, residual, box), multipliers, residual, stationarity: Math.sqrt(squared) };
  };
  let current = at(guess);
  for (let round = 0; round < 30; round++) {
    const roots = current.weights.map(Math.sqrt);
    let next = at(rowSpace(point.jacobian, roots).multipliers(point.g.map((slope, i) => roots[i] * slope)));
    if (equal(next.weights, current.weights)) return next;
    const change = subtract(next.multipliers, current.multipliers);
    for (let t = 0.5; !(next.stationarity < current.stationarity); t /= 2) {
      if (t < 1e-12) return current;
      next = at(addScaled(current.multipliers, t, change));
    }
    current = next;
  }
  return current;
}
