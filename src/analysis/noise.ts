import { addScaled, subtract, type Vector } from '../linalg/vector.ts';
import type { Model } from '../model/model.ts';
import { nearbyPoint } from '../model/sizes.ts';

/** About as far as finite differences reach, relative to the variables' sizes. */
const differencingSpan = 5e-5;

/** The noise in the objective at the points that finite differences around x visit. */
export function objectiveNoise(model: Model, x: Vector, sizes: Vector): number {
  return noiseIn(valuesBeside(model, x, sizes, differencingSpan));
}

/**
 * The noise in the objective at x itself. Noise grows with the value, so in a narrow valley the line is shortened
 * until it no longer climbs the wall or follows its bends.
 */
export function noiseAtPoint(model: Model, x: Vector, sizes: Vector): number {
  const centre = model.objective(x);
  const shortened = (units: Vector): { noise: number; isLevel: boolean } => {
    let noise = 0;
    for (let span = differencingSpan; span > 1e-14; span /= 50) {
      const values = valuesBeside(model, x, units, span);
      // Coarsely rounded values stop moving over a short line.
      noise = noiseIn(values) || noise;
      const climbs = values.some((value) => Math.abs(value - centre) > Math.abs(centre));
      // Noise looks the same in differences of every order, while the function's own shape dies away.
      const showsShape = noiseIn(values, 3) > 6 * noiseIn(values, 5);
      if (!climbs && !showsShape) return { noise, isLevel: true };
    }
    return { noise, isLevel: false };
  };
  const { noise, isLevel } = shortened(sizes);
  // Even the shortest line is long for a variable that has become tiny.
  const own = x.map(Math.abs);
  return isLevel || !own.some((size, j) => size < 0.01 * sizes[j]) ? noise : shortened(own).noise;
}

/** Nine values on a line that starts off x, so that a kink at x is not taken for noise. */
function valuesBeside(model: Model, x: Vector, sizes: Vector, fraction: number): number[] {
  const span = subtract(nearbyPoint(model, x, sizes, fraction, 3), x);
  return Array.from({ length: 9 }, (_, k) => model.objective(addScaled(x, (k + 2) / 10, span)));
}

/** Independent errors of size σ give k-th differences of size σ √C(2k, k) (Moré and Wild, 2011). */
function noiseIn(values: number[], order = 4): number {
  let binomial = 1;
  for (let k = 1; k <= order; k++) {
    values = values.slice(1).map((value, at) => value - values[at]);
    binomial = (binomial * (4 * k - 2)) / k;
  }
  const noise = Math.hypot(...values) / Math.sqrt(binomial * values.length);
  return Number.isFinite(noise) ? noise : 0;
}

/** The objective's scale near a stationary point x, from its change over moves of a tenth of each variable's size. */
export function objectiveVariation(model: Model, x: Vector, sizes: Vector): number {
  const centre = model.objective(x);
  const changes = [1, 2, 3].map((seed) => Math.abs(model.objective(nearbyPoint(model, x, sizes, 0.1, seed)) - centre));
  return 200 * Math.max(0, ...changes.filter(Number.isFinite)) || Infinity;
}
