import { addScaled, clamp, type Vector } from '../../../linalg/vector.ts';
import type { NamedModel } from '../../../model/model.ts';
import { outputsAt } from './outputs.ts';

/** Each output's slope along a direction, from its values on one side. */
export interface MeasuredSlopes {
  slopes: Vector;
  /** What truncation, rounding and noise may have done to each. NaN if a value was undefined. */
  errors: Vector;
  /** Second derivatives, roughly. */
  bends: Vector;
}

/** Uneven, so that rounding inside the function does not repeat itself. */
const fractions = [1, 0.61, 0.33, 0.14];

/** Extrapolates four difference quotients to a step of zero. The estimates from each pair of them give the error. */
export function measureSlopes(
  model: NamedModel,
  { x, values, rounding }: { x: Vector; values: Vector; rounding: Vector },
  direction: Vector,
  step: number,
): MeasuredSlopes {
  const steps = fractions.map((fraction) => fraction * step);
  const samples = steps.map((t) => outputsAt(model, clamp(addScaled(x, t, direction), model.lower, model.upper)));
  const [slopes, errors, bends] = [0, 1, 2].map(() => new Float64Array(values.length));
  for (let i = 0; i < values.length; i++) {
    const quotient = (k: number): number => (samples[k][i] - values[i]) / steps[k];
    const rate = (k: number): number => (quotient(k) - quotient(k + 1)) / (steps[k] - steps[k + 1]);
    const estimate = (k: number): number => quotient(k) - steps[k] * rate(k);
    const [coarse, middle, fine] = [estimate(0), estimate(1), estimate(2)];
    slopes[i] = fine;
    errors[i] = Math.abs(fine - middle) + Math.abs(middle - coarse) + rounding[i] / steps[3];
    bends[i] = 2 * Math.abs(rate(0));
  }
  return { slopes, errors, bends };
}
