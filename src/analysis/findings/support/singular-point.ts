import { multiplyTransposed, type SparseMatrix } from '../../../linalg/sparse.ts';
import {
  addScaled,
  clamp,
  dot,
  multiplyEntries,
  normInf,
  scale,
  subtract,
  type Vector,
} from '../../../linalg/vector.ts';
import { nearbyPoint, rowTermSizes } from '../../../model/sizes.ts';
import { relativeLength } from '../../lagrangian.ts';
import type { Inquiry } from './inquiry.ts';
import { indicesWhere } from './outputs.ts';

export interface SingularPoint {
  rows: number[];
  bounds: number[];
  /** From the run's last point, relative to the variables' sizes. */
  distance: number;
  /** Whether the objective pulls away from it. If not, zero multipliers would do. */
  isPulled: boolean;
}

const step = 1e-5;

/**
 * Where no multipliers exist, the iterates stop a little short of the singular point, with huge ones. Then
 * φ = Σ yᵢ (cᵢ − limitᵢ) has a stationary point close by, at which it is zero too, as far as the solve can tell.
 */
export function nearSingularPoint({ model, x, sizes, point, verdict }: Inquiry): SingularPoint | undefined {
  const { activeRows, activeBounds, multipliers } = verdict;
  if (!activeRows.some(Boolean)) return undefined;
  const changeTowards = (other: Vector): SparseMatrix | undefined => {
    const { pattern, values } = model.jacobian(other);
    if (pattern !== point.jacobian.pattern) return undefined;
    return { pattern, values: scale(1 / step, subtract(values, point.jacobian.values)) };
  };
  const generic = changeTowards(nearbyPoint(model, x, sizes, step, 1));
  if (!generic) return undefined;
  const [rowSizes, bends] = [point.jacobian, generic].map((matrix) => rowTermSizes(matrix, sizes));
  const shares = multipliers.map((y, i) => (activeRows[i] === 0 ? 0 : Math.abs(y) * Math.max(rowSizes[i], bends[i])));
  const largest = normInf(shares);
  if (!(largest > 100 * normInf(multiplyEntries(point.gradient, sizes)))) return undefined;

  const y = multipliers.map((value, i) => (shares[i] > 1e-3 * largest ? value : 0));
  const slope = multiplyTransposed(point.jacobian, y);
  const steepest = slope.map((value, j) => (activeBounds[j] === 0 ? value * sizes[j] ** 2 : 0));
  const length = relativeLength(steepest, sizes);
  if (!(length > 0 && length < Infinity)) return undefined;
  const direction = scale(1 / length, steepest);
  const change = changeTowards(clamp(addScaled(x, step, direction), model.lower, model.upper));
  const curvature = change ? Math.abs(dot(multiplyTransposed(change, y), direction)) : 0;
  const distance = dot(slope, direction) / curvature;
  let gap = 0;
  y.forEach((value, i) => {
    const limit = activeRows[i] > 0 ? model.rowUpper[i] : model.rowLower[i];
    if (value !== 0) gap += Math.abs(value) * (Math.abs(point.constraints[i] - limit) + 1e-16 * rowSizes[i]);
  });
  if (!(distance <= 3e-3 && curvature * distance ** 2 <= 20 * gap)) return undefined;
  return {
    rows: indicesWhere(y.length, (i) => shares[i] >= 0.01 * largest),
    bounds: indicesWhere(x.length, (j) => activeBounds[j] !== 0 && Math.abs(slope[j]) * sizes[j] >= 0.01 * largest),
    isPulled: dot(point.gradient, direction) < -0.1 * dot(slope, direction),
    distance,
  };
}
