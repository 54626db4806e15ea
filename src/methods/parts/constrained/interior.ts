import { addScaled, type Vector } from '../../../linalg/vector.ts';
import type { Model } from '../../../model/model.ts';
import { deriveModel } from '../../../model/derived.ts';
import type { Box } from '../quadratic.ts';

/** A start on a bound moves inside by `fraction` of the bound's size (at least 1), or of the range if that is less. */
export function withInteriorStart(model: Model, fraction: number): Model {
  const { lower, upper } = model;
  const start = model.start.map((value, i) => {
    const inset = (bound: number): number => fraction * Math.min(Math.max(1, Math.abs(bound)), upper[i] - lower[i]);
    const moved =
      value <= lower[i] ? lower[i] + inset(lower[i]) : value >= upper[i] ? upper[i] - inset(upper[i]) : value;
    return moved > lower[i] && moved < upper[i] ? moved : (lower[i] + upper[i]) / 2;
  });
  return deriveModel(model, { start });
}

/** The least gap that we keep to a bound: a unit or two in its last place, and never so small that its square is 0. */
function leastGapAt(bound: number): number {
  return Math.max(Number.EPSILON * Math.abs(bound), 1e-150);
}

/** x + t direction for a step that is interior in exact arithmetic. An entry that rounds onto a bound is kept off it. */
export function interiorPoint(x: Vector, t: number, direction: Vector, { lower, upper }: Box): Vector {
  return addScaled(x, t, direction).map((value, i) => {
    if (lower[i] > -Infinity && value < x[i]) return Math.max(value, Math.min(x[i], lower[i] + leastGapAt(lower[i])));
    if (upper[i] < Infinity && value > x[i]) return Math.min(value, Math.max(x[i], upper[i] - leastGapAt(upper[i])));
    return value;
  });
}

/** The fraction of the way to a bound that a step takes. It tends to 1 as steps shorten, which keeps the local rate. */
export function fractionToBoundary(least: number, stepLength: number): number {
  return Math.min(Math.max(least, 1 - stepLength), 1 - 1e-12);
}

/** The least distance from x to a bound. */
export function boundGap(x: Vector, { lower, upper }: Box): number {
  return x.reduce((least, value, i) => Math.min(least, value - lower[i], upper[i] - value), Infinity);
}
