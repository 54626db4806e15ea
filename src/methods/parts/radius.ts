/** Keeps the squares of steps finite. */
export const largestRadius = 1e100;

export interface Bands {
  /** A ratio below this, or NaN, is poor. */
  low: number;
  /** A ratio from this up is good. */
  high: number;
  shrink: number;
  grow: number;
  max?: number;
}

/** The radius after a step: `shrink` × `shrinkFrom` if the ratio was poor, `grow` × radius if it was good. */
export function bandedRadius(
  radius: number,
  ratio: number,
  { low, high, shrink, grow, max = largestRadius }: Bands,
  shrinkFrom = radius,
): number {
  if (!(ratio >= low)) return shrink * shrinkFrom;
  return ratio >= high ? Math.min(grow * radius, max) : radius;
}

/** The rounding error to expect in a value of this size. */
export function roundingIn(value: number): number {
  return 10 * Number.EPSILON * Math.abs(value);
}

/** Actual over predicted decrease. Adding `noise` to both takes it to 1 where both are lost in rounding. */
export function decreaseRatio(actual: number, predicted: number, noise = 0): number {
  return (actual + noise) / (predicted + noise);
}
