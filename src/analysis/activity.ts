import type { Vector } from '../linalg/vector.ts';
import type { Verdict } from './evidence.ts';
import type { Lagrangian } from './lagrangian.ts';

type Activity = Pick<Verdict, 'activeRows' | 'activeBounds' | 'multipliers' | 'boundMultipliers'>;

/** Decides which limits are active, and clears the multipliers that an interior method leaves on the others. */
export function activityOf(lagrangian: Lagrangian): Activity {
  const { model, point, sizes, rowSizes, residual, scale } = lagrangian;
  const bounds = sides(point.x, model.lower, model.upper, sizes, (j) => -residual[j], scale);
  const rows = sides(
    point.constraints,
    model.rowLower,
    model.rowUpper,
    rowSizes,
    (i) => lagrangian.multipliers[i],
    scale,
  );
  const isTrace = (y: number, i: number): boolean => Math.abs(y) * rowSizes[i] <= 1e-8 * scale;
  return {
    activeRows: rows,
    activeBounds: bounds,
    multipliers: lagrangian.multipliers.map((y, i) => (rows[i] === 0 && isTrace(y, i) ? 0 : y)),
    boundMultipliers: residual.map((r, j) => (bounds[j] * r < 0 ? -r : 0)),
  };
}

/** A limit is active if it is touched or crossed, or if it is close and its multiplier outweighs its slack. */
export function sides(
  values: Vector,
  lower: Vector,
  upper: Vector,
  sizes: Vector,
  multiplier: (index: number) => number,
  scale: number,
): Int8Array {
  const active = new Int8Array(values.length);
  for (let i = 0; i < values.length; i++) {
    const side = lower[i] === upper[i] || upper[i] - values[i] < values[i] - lower[i] ? 1 : -1;
    const slack = side > 0 ? upper[i] - values[i] : values[i] - lower[i];
    const weight = (side * multiplier(i) * sizes[i]) / scale;
    const reach = Math.max(1e-7, Math.min(1e-3, 100 * weight) || 0);
    if (lower[i] === upper[i] || slack <= reach * Math.min(sizes[i], upper[i] - lower[i])) active[i] = side;
  }
  return active;
}
