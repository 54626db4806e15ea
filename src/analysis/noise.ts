import { addScaled, subtract, type Vector } from '../linalg/vector.ts';
import type { Model } from '../model/model.ts';
import { nearbyPoint } from '../model/sizes.ts';

/**
 * The noise in the objective near x, from the fourth differences of nine close values (Moré and Wild, 2011).
 * Independent errors of size σ give fourth differences of size σ √70.
 */
export function objectiveNoise(model: Model, x: Vector, sizes: Vector): number {
  const span = subtract(nearbyPoint(model, x, sizes, 5e-5, 3), x);
  // The line starts off x, so that a kink at x is not taken for noise.
  let values = Array.from({ length: 9 }, (_, k) => model.objective(addScaled(x, (k + 2) / 10, span)));
  for (let order = 0; order < 4; order++) values = values.slice(1).map((value, k) => value - values[k]);
  const noise = Math.hypot(...values) / Math.sqrt(70 * values.length);
  return Number.isFinite(noise) ? noise : 0;
}

/** The objective's scale near a stationary point x, from its change over moves of a tenth of each variable's size. */
export function objectiveVariation(model: Model, x: Vector, sizes: Vector): number {
  const centre = model.objective(x);
  const changes = [1, 2, 3].map((seed) => Math.abs(model.objective(nearbyPoint(model, x, sizes, 0.1, seed)) - centre));
  return 200 * Math.max(0, ...changes.filter(Number.isFinite)) || Infinity;
}
