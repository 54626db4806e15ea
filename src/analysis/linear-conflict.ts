import { kktSystemFor, zeroHessianFor } from '../linalg/kkt-system.ts';
import { multiply, multiplyTransposed } from '../linalg/sparse.ts';
import { add, dot, type Vector } from '../linalg/vector.ts';
import type { Evaluated } from '../model/evaluated.ts';
import type { Model } from '../model/model.ts';
import { unasked } from '../model/nearby.ts';
import { nearbyPoint, rowTermSizes } from '../model/sizes.ts';

/** At the default tolerance, this lets pass the conflicts left by data that are rounded to eight digits. */
const leeway = 3;
const mostRounds = 12;
/** The price of a move, beside that of a violation of the same relative size. */
const damping = 1e-10;

/**
 * Whether the linear rows and the bounds are proven to conflict by more than `leeway` times the tolerance. A slight violation is
 * excused as a solve's unfinished work, but no solve can finish this. The residuals of the least sum of squared
 * violations are the weights of a Farkas certificate, which is then checked by itself.
 */
export function hasLinearConflict(
  model: Model,
  point: Evaluated,
  sizes: Vector,
  standard: { tolerance: number; checkpoint(): void },
): boolean {
  const { checkpoint } = standard;
  const tolerance = leeway * Math.max(standard.tolerance, 1e-8);
  const { x, constraints, jacobian } = point;
  const { lower, upper, rowLower, rowUpper } = model;
  const rowSizes = rowTermSizes(jacobian, sizes).map((term, i) => Math.max(term, Math.abs(constraints[i])) || 1);
  const isLinear = linearRowsNear(model, point, sizes, rowSizes);
  const excessOf = (value: number, i: number): number => (isLinear[i] ? beyond(value, rowLower[i], rowUpper[i]) : 0);
  if (!constraints.some((value, i) => Math.abs(excessOf(value, i)) > tolerance * rowSizes[i])) return false;

  const hessian = zeroHessianFor(jacobian);
  const system = kktSystemFor({ hessian, jacobian });
  let move: Vector = new Float64Array(x.length);
  for (let round = 0; round < mostRounds; round++) {
    const rows = add(constraints, multiply(jacobian, move)).map(excessOf);
    const bounds = add(x, move).map((value, j) => beyond(value, lower[j], upper[j]));
    const isHeld = (i: number): boolean => rows[i] !== 0 || (isLinear[i] && rowLower[i] === rowUpper[i]);
    const primal = sizes.map((size, j) => (bounds[j] === 0 ? damping : 1) / size ** 2);
    const dual = rowSizes.map((size, i) => (isHeld(i) ? 1 : 1e30) * size ** 2);
    system.factor({ hessian, jacobian, primal, dual }, { checkpoint, pivotThreshold: 1e-4 });
    const solution = system.solve(
      bounds.map((excess, j) => -excess * primal[j]),
      rows.map((excess) => -excess),
    );
    move = add(move, solution.primal);
    const weights = solution.dual.map((y, i) =>
      isHeld(i) && Number.isFinite(y > 0 ? rowUpper[i] : rowLower[i]) ? y : 0,
    );
    if (provenViolation(model, point, sizes, weights) > tolerance * dot(weights.map(Math.abs), rowSizes)) return true;
    if (!rows.some((excess, i) => Math.abs(excess) > tolerance * rowSizes[i]) && !bounds.some(Boolean)) break;
  }
  return false;
}

/** The least that the weighted sum of the rows' violations can be, within the bounds and a move of the variables' sizes. */
function provenViolation(
  model: Model,
  { x, constraints, jacobian }: Evaluated,
  sizes: Vector,
  weights: Vector,
): number {
  let total = 0;
  weights.forEach((y, i) => {
    if (y !== 0) total += y * (constraints[i] - (y > 0 ? model.rowUpper[i] : model.rowLower[i]));
  });
  multiplyTransposed(jacobian, weights).forEach((slope, j) => {
    total -= Math.abs(slope) * Math.min(sizes[j], slope > 0 ? x[j] - model.lower[j] : model.upper[j] - x[j]);
  });
  return total;
}

/** Positive above the upper limit, and negative below the lower. */
function beyond(value: number, lower: number, upper: number): number {
  return value - Math.min(Math.max(value, lower), upper);
}

/** The rows whose slopes are the same some way off. */
function linearRowsNear(model: Model, { x, jacobian }: Evaluated, sizes: Vector, rowSizes: Vector): boolean[] {
  const other = unasked(() => model.jacobian(nearbyPoint(model, x, sizes, 0.1, 1)));
  if (other?.pattern !== jacobian.pattern) return [];
  const values = other.values.map((value, k) => (Number.isFinite(value) ? value - jacobian.values[k] : Infinity));
  return Array.from(rowTermSizes({ ...other, values }, sizes), (change, i) => change <= 1e-9 * rowSizes[i]);
}
