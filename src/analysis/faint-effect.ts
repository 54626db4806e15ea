import { multiply, type SparseMatrix } from '../linalg/sparse.ts';
import { addScaled, norm2, scale, subtract, type Vector } from '../linalg/vector.ts';
import type { Model } from '../model/model.ts';
import { unasked } from '../model/nearby.ts';
import { sizesAt, typicalSizes } from '../model/sizes.ts';
import { relativeLength } from './lagrangian.ts';

/**
 * Whether the faint change in the residuals that an inexact Jacobian predicts along a direction is real. A difference
 * along the direction itself, with a step of its own, repeats a real effect but not the Jacobian's errors.
 */
export function isEffectReal(model: Model, x: Vector, jacobian: SparseMatrix, direction: Vector): boolean {
  const step = scale(3e-5 / relativeLength(direction, sizesAt(x, typicalSizes(model))), direction);
  const [ahead, behind] = [1, -1].map((sign) => addScaled(x, sign, step));
  const isInside = (at: Vector): boolean => at.every((value, j) => model.lower[j] <= value && value <= model.upper[j]);
  if (!isInside(ahead) || !isInside(behind)) return false;
  const predicted = multiply(jacobian, subtract(ahead, behind));
  const measured = unasked(() => subtract(model.residuals!.values(ahead), model.residuals!.values(behind)));
  return measured !== undefined && norm2(subtract(measured, predicted)) < 0.1 * norm2(predicted);
}
