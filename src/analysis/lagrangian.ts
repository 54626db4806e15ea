import { identity } from '../linalg/dense.ts';
import { fullPattern, magnitudesOf, multiplySymmetric, type SparseMatrix } from '../linalg/sparse.ts';
import { addScaled, allFinite, clamp, subtract, type Vector } from '../linalg/vector.ts';
import { hasUsableHessian, lagrangianGradient, type Evaluated } from '../model/evaluated.ts';
import type { Model } from '../model/model.ts';
import { nearbyPoint, rowTermSizes } from '../model/sizes.ts';
import { slackOf } from './kkt.ts';

/** The Lagrangian around a point, for one choice of multipliers. */
export interface Lagrangian {
  model: Model;
  point: Evaluated;
  sizes: Vector;
  rowSizes: Vector;
  multipliers: Vector;
  /** ∇f + Jᵀ multipliers */
  residual: Vector;
  /** For each variable, the size of the terms in its residual, and of the change in it as the variables move by their size. */
  terms: Vector;
  /** The first-order part of `terms` that cancels, and its largest entry times its variable's size. */
  cancelled: Vector;
  cancelledScale: number;
  /** The largest of `terms` times its variable's size: the objective's scale here, which no constant added to it changes. */
  scale: number;
  /** The most that moving one variable, or releasing one row, could gain to first order. */
  gain: number;
  /** Absent where it is too large or too costly to build. */
  hessian?: SparseMatrix;
  /** The Hessian times a direction. */
  curve(direction: Vector): Vector;
}

const largestDifferencedHessian = 40;

export function lagrangianAt(model: Model, point: Evaluated, sizes: Vector, multipliers: Vector): Lagrangian {
  const { x, constraints, jacobian } = point;
  const residual = lagrangianGradient(point, multipliers);
  const residualAt = (other: Vector): Vector =>
    lagrangianGradient({ gradient: model.gradient(other), jacobian: model.jacobian(other) }, multipliers);

  const product = (direction: Vector): Vector => differencedProduct(model, x, sizes, direction, residualAt);

  let hessian: SparseMatrix | undefined;
  if (hasUsableHessian(model)) hessian = model.hessian(x, 1, multipliers);
  else if (x.length <= largestDifferencedHessian) hessian = fromProducts(x.length, product);
  if (hessian && !allFinite(hessian.values)) hessian = undefined;
  const terms = hessian
    ? multiplySymmetric(magnitudesOf(hessian), sizes)
    : probedTerms(model, x, sizes, residual, residualAt);
  const { rowStart, columns } = jacobian.pattern;
  const rowSizes = rowTermSizes(jacobian, sizes);
  const cancelled = new Float64Array(x.length);
  let gain = 0;
  for (let i = 0; i < constraints.length; i++) {
    const y = multipliers[i];
    for (let k = rowStart[i]; k < rowStart[i + 1]; k++) cancelled[columns[k]] += Math.abs(y * jacobian.values[k]);
    const slack = slackOf(y, constraints[i], model.rowLower[i], model.rowUpper[i]);
    gain = Math.max(gain, Math.abs(y) * Math.min(slack, rowSizes[i]));
  }
  let scale = 0;
  let cancelledScale = 0;
  for (let j = 0; j < x.length; j++) {
    terms[j] += cancelled[j] + Math.abs(point.gradient[j]);
    cancelled[j] = Math.max(0, cancelled[j] + Math.abs(point.gradient[j]) - Math.abs(residual[j]));
    cancelledScale = Math.max(cancelledScale, cancelled[j] * sizes[j]);
    scale = Math.max(scale, terms[j] * sizes[j]);
    const slack = slackOf(-residual[j], x[j], model.lower[j], model.upper[j]);
    gain = Math.max(gain, Math.abs(residual[j]) * Math.min(slack, sizes[j]));
  }

  const curve = (direction: Vector): Vector => (hessian ? multiplySymmetric(hessian, direction) : product(direction));
  return {
    model,
    point,
    sizes,
    rowSizes,
    multipliers,
    residual,
    terms,
    cancelled,
    cancelledScale,
    scale,
    gain,
    hessian,
    curve,
  };
}

/** A column at a time, so that a slow black box can be stopped between them. */
function fromProducts(size: number, product: (direction: Vector) => Vector): SparseMatrix {
  const columns = identity(size).map(product);
  const entries = columns.flatMap((column, i) => columns.slice(0, i + 1).map((other, j) => (column[j] + other[i]) / 2));
  return { pattern: fullPattern(size, size, true), values: Float64Array.from(entries) };
}

function probedTerms(
  model: Model,
  x: Vector,
  sizes: Vector,
  residual: Vector,
  residualAt: (x: Vector) => Vector,
): Vector {
  const fraction = 1e-4;
  const terms = new Float64Array(x.length);
  for (const seed of [1, 2]) {
    const nearby = residualAt(nearbyPoint(model, x, sizes, fraction, seed));
    for (let j = 0; j < x.length; j++) {
      const change = Math.abs(nearby[j] - residual[j]) / fraction;
      if (change > terms[j] && change < Infinity) terms[j] = change;
    }
  }
  return terms;
}

/** A central difference of gradients; at a bound, one side stays put. */
function differencedProduct(
  model: Model,
  x: Vector,
  sizes: Vector,
  direction: Vector,
  residualAt: (x: Vector) => Vector,
): Vector {
  const length = relativeLength(direction, sizes);
  if (length === 0) return direction;
  const h = (model.exactHessian ? 1e-6 : 1e-4) / length;
  const centre = x.map((value, j) => {
    const reach = Math.abs(h * direction[j]);
    return Math.min(Math.max(value, model.lower[j] + reach), model.upper[j] - reach);
  });
  const [ahead, behind] = [h, -h].map((t) =>
    residualAt(clamp(addScaled(centre, t, direction), model.lower, model.upper)),
  );
  return subtract(ahead, behind).map((change) => (Number.isFinite(change) ? change / (2 * h) : 0));
}

/** The largest entry of a direction relative to its variable's size. */
export function relativeLength(direction: Vector, sizes: Vector): number {
  let length = 0;
  for (let j = 0; j < sizes.length; j++) length = Math.max(length, Math.abs(direction[j]) / sizes[j]);
  return length;
}
