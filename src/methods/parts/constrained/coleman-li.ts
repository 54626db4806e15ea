import type { Dense } from '../../../linalg/dense.ts';
import type { Vector } from '../../../linalg/vector.ts';
import type { Box } from '../quadratic.ts';

/** Coleman and Li's scaling, in which the first-order conditions on a box read `weights` ∘ gradient = 0. */
export interface Scaling {
  /** The distance to the bound that −gradient points at, or 1 where that bound is infinite. */
  weights: Vector;
  /** gradient ∘ ∂weights/∂x: |gradient| where the weight is a distance, and otherwise 0. */
  curvature: Vector;
}

function distanceAhead(x: Vector, gradient: Vector, { lower, upper }: Box, i: number): number {
  return gradient[i] < 0 ? upper[i] - x[i] : x[i] - lower[i];
}

export function colemanLi(x: Vector, gradient: Vector, box: Box): Scaling {
  const distances = x.map((_, i) => distanceAhead(x, gradient, box, i));
  return {
    weights: distances.map((distance) => (distance < Infinity ? distance : 1)),
    curvature: distances.map((distance, i) => (distance < Infinity ? Math.abs(gradient[i]) : 0)),
  };
}

/** The same, but a variable within rounding of its bound weighs 0: it can come no nearer, and would only block steps. */
export function settledColemanLi(x: Vector, gradient: Vector, box: Box): Scaling {
  const { weights, curvature } = colemanLi(x, gradient, box);
  const settled = (i: number): boolean =>
    curvature[i] > 0 && weights[i] <= Math.max(4 * Number.EPSILON * Math.abs(x[i]), 1e-140);
  return { weights: weights.map((weight, i) => (settled(i) ? 0 : weight)), curvature };
}

/** −gradient at each bound that it presses on. A bound further than 1 gets none, which leaves the smaller residual. */
export function boundMultipliers(x: Vector, gradient: Vector, box: Box): Vector {
  return gradient.map((slope, i) => (distanceAhead(x, gradient, box, i) < 1 ? -slope : 0));
}

/** step / widths, the step in a scaled region's own coordinates. An entry of no width does not move. */
export function unscaled(step: Vector, widths?: Vector): Vector {
  return widths ? step.map((entry, i) => (entry === 0 ? 0 : entry / widths[i])) : step;
}

/** diag(roots) H diag(roots) + diag(curvature): the Hessian in the scaled variables, where roots = √weights. */
export function scaledHessian(hessian: Dense, roots: Vector, curvature: Vector): Dense {
  return hessian.map((row, i) => row.map((entry, j) => roots[i] * roots[j] * entry + (i === j ? curvature[i] : 0)));
}
