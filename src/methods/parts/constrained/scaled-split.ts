import { symmetricEigen, type Spectrum } from '../../../linalg/dense-decompositions.ts';
import { combine, restrict, times, type Dense } from '../../../linalg/dense.ts';
import { multiplyEntries, norm2, normInf, type Vector } from '../../../linalg/vector.ts';
import type { Details } from '../../../protocol/results.ts';
import { exactStep } from '../exact-step.ts';
import { predictedDecrease, predictionAlong, type Box, type Prediction } from '../quadratic.ts';
import { scaledHessian } from './coleman-li.ts';
import { lagrangianSlope } from './point.ts';
import { rowSpace } from './row-space.ts';
import type { WeightedPoint } from './weighted-multipliers.ts';

/** A step in two parts, each within the radius: one along the linearized rows, and one towards them. */
export interface SplitStep {
  split: ScaledSplit;
  horizontal: Vector;
  vertical: Vector;
  /** The scaled model along the horizontal part. */
  along: Prediction;
  columns: Details;
}

/** Zhu's subproblems (S̄ₖ) and (2.9) at one point and one scaling, ready for any radius. */
export interface ScaledSplit {
  weights: Vector;
  /** b: the norm of the scaled Hessian. */
  norm: number;
  /** ψ: the norm of the Jacobian's pseudo-inverse, in the vertical step's variables. */
  inverseNorm: number;
  /** ‖Pḡ‖ */
  stationarity: number;
  /** Every step has ‖s / scale‖ ≤ radius. */
  region(radius: number): { radius: number; scale: Vector };
  step(radius: number): SplitStep;
}

export function scaledSplit(
  point: WeightedPoint,
  hessian: Dense,
  weights: Vector,
  scalesVertical: boolean,
): ScaledSplit {
  const roots = weights.map(Math.sqrt);
  const space = rowSpace(point.jacobian, roots);
  // A variable whose weight was cut needs the curvature that goes with it, or Newton's step would still cross the bound.
  const pull = lagrangianSlope(point, space.multipliers(multiplyEntries(roots, point.g)));
  const curvature = point.curvature.map((usual, i) =>
    weights[i] < point.weights[i] ? Math.max(usual, Math.abs(pull[i])) : usual,
  );
  const matrix = scaledHessian(hessian, roots, curvature);
  const curve = (v: Vector): Vector => times(matrix, v);
  const verticalSpace = scalesVertical ? space : rowSpace(point.jacobian);
  const basis = space.nullSpace();
  // The Lagrangian's gradient has the same projection as the objective's, with less to cancel.
  const gradient = multiplyEntries(roots, point.residual);
  const reducedGradient = times(basis, gradient);
  const reduced: Spectrum = symmetricEigen(restrict(basis, curve));
  const split: ScaledSplit = {
    weights,
    norm: Math.max(normInf(symmetricEigen(matrix).values), 1e-8),
    inverseNorm: verticalSpace.rank > 0 ? 1 / verticalSpace.leastSingularValue : 0,
    stationarity: norm2(reducedGradient),
    region: (radius) =>
      scalesVertical
        ? { radius: Math.SQRT2 * radius, scale: roots }
        : { radius: 2 * radius, scale: roots.map((root) => Math.max(root, 1)) },
    step(radius) {
      const found = exactStep(reducedGradient, reduced, radius);
      const level = combine(basis, found.step, roots.length);
      const normal = verticalSpace.normalStep(point.c, radius);
      const along = predictionAlong(gradient, curve, level);
      return {
        split,
        horizontal: multiplyEntries(roots, level),
        vertical: scalesVertical ? multiplyEntries(roots, normal) : normal,
        along,
        columns: {
          kind: found.kind,
          regionMultiplier: found.multiplier,
          horizontalNorm: norm2(level),
          verticalNorm: norm2(normal),
          horizontalSlope: along.slope,
          horizontalDecrease: predictedDecrease(along),
          rankDeficit: point.c.length - space.rank,
        },
      };
    },
  };
  return split;
}

/**
 * A variable beside a bound keeps a large weight while its gradient points away, yet the step may still push it there
 * and jam. This gives the weights with each such variable's cut to its distance, or undefined if there is none.
 */
export function unjammedWeights(x: Vector, d: Vector, weights: Vector, { lower, upper }: Box): Vector | undefined {
  const cut = weights.map((weight, i) => {
    const gap = d[i] < 0 ? x[i] - lower[i] : upper[i] - x[i];
    return gap < 0.1 * Math.abs(d[i]) ? Math.min(gap, weight) : weight;
  });
  return cut.some((weight, i) => weight < weights[i]) ? cut : undefined;
}
