import type { Vector } from '../../linalg/vector.ts';

export interface Backtracking {
  /** The merit at step length t. A value that is not finite fails the test. */
  value(t: number): number;
  /** The largest value that passes at t, called after `value(t)`: for Armijo's test, reference + c t slope. */
  ceiling(t: number): number;
  /** The search gives up below this length. */
  shortest: number;
  /** @default 1 */
  first?: number;
  /** `value(first)`, where it is known already. */
  firstValue?: number;
  /** The factor between lengths, or a function of the length and value that failed. @default 0.5 */
  shrink?: number | ((t: number, value: number) => number);
}

export interface Found {
  t: number;
  value: number;
  /** Lengths that failed. */
  backtracks: number;
}

/** The first length that passes, or undefined. */
export function backtrack({
  value,
  ceiling,
  shortest,
  first = 1,
  firstValue,
  shrink = 0.5,
}: Backtracking): Found | undefined {
  for (let t = first, backtracks = 0; t >= shortest && t > 0 && t < Infinity; backtracks++) {
    const merit = (backtracks === 0 ? firstValue : undefined) ?? value(t);
    if (Number.isFinite(merit) && merit <= ceiling(t)) return { t, value: merit, backtracks };
    t *= typeof shrink === 'number' ? shrink : shrink(t, merit);
  }
  return undefined;
}

/** A `shrink` that moves to the minimizer of the parabola through the start and the failed point, within limits. */
export function interpolatingShrink(
  start: number,
  slope: number,
  least = 0.1,
  most = 0.5,
): (t: number, value: number) => number {
  return (t, value) => {
    const factor = (0.5 * t * slope) / (start + t * slope - value);
    return factor > least ? Math.min(factor, most) : least;
  };
}

/** The length below which x + t direction is x to rounding. An entry at zero counts as 1e-16 of the largest, or of 1. */
export function shortestLength(x: Vector, direction: Vector): number {
  let largest = 0;
  for (let i = 0; i < x.length; i++) largest = Math.max(largest, Math.abs(x[i]));
  const floor = 1e-16 * (largest || 1);
  let speed = 0;
  for (let i = 0; i < x.length; i++) speed = Math.max(speed, Math.abs(direction[i]) / Math.max(Math.abs(x[i]), floor));
  return Number.EPSILON / 2 / speed;
}
