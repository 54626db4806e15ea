import type { Spectrum } from '../../linalg/dense-decompositions.ts';
import { combine } from '../../linalg/dense.ts';
import { norm2, type Vector } from '../../linalg/vector.ts';
import { spectralCoordinates, type ExactStep } from './exact-step.ts';

/** Zhu's modified gradient path (2.7): the model's steepest-descent flow, up to the time at which it leaves the ball. */
export function gradientPathStep(
  gradient: Vector,
  spectrum: Spectrum,
  radius: number,
): Omit<ExactStep, 'multiplier'> & { time: number } {
  const { values, components } = spectralCoordinates(gradient, spectrum);
  const coordinatesAt = (t: number): Vector =>
    components.map((c, i) => (c === 0 ? 0 : c * (values[i] === 0 ? -t : Math.expm1(-values[i] * t) / values[i])));

  const end = coordinatesAt(Infinity);
  const endLength = norm2(end);
  if (endLength <= radius) {
    if (values[0] < 0) end[0] = radius * Math.sqrt(1 - (endLength / radius) ** 2);
    return { step: combine(spectrum.vectors, end), kind: values[0] < 0 ? 'hard case' : 'newton', time: Infinity };
  }

  const isInside = (t: number): boolean => norm2(coordinatesAt(t)) <= radius;
  let high = Math.max(Math.min(radius / norm2(gradient), Number.MAX_VALUE), Number.MIN_VALUE);
  while (isInside(high)) high *= 2;
  let low = high / 2;
  while (low > 0 && low < Infinity && !isInside(low)) [low, high] = [low / 2, low];
  for (let halvings = 0; halvings < 53; halvings++) {
    const middle = (low + high) / 2;
    if (isInside(middle)) low = middle;
    else high = middle;
  }
  return { step: combine(spectrum.vectors, coordinatesAt(low)), kind: 'boundary', time: low };
}
