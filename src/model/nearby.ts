import { GraphTooLarge } from '../autodiff/graph.ts';
import { seededRandom } from '../linalg/random.ts';
import type { Vector } from '../linalg/vector.ts';
import { Interruption } from './model.ts';
import type { Box } from './variables.ts';

/** How large variable i is taken to be at the given value: its own size, or near zero that of its start. */
export function sizeOf({ start, lower, upper }: Box, i: number, value: number): number {
  const typical = Math.min(Math.abs(start[i]) || 1, 1, upper[i] - lower[i]);
  return Math.max(Math.abs(value), typical);
}

/** A step of about `fraction` of each variable's size, in a seeded direction, that keeps x inside the bounds. */
export function nearbyPoint(box: Box, x: Vector, fraction: number, seed = 1): Vector {
  const random = seededRandom(seed);
  return x.map((value, i) => {
    const above = Math.max(box.upper[i] - value, 0);
    const below = Math.max(value - box.lower[i], 0);
    const size = fraction * sizeOf(box, i, value) * (0.5 + random() / 2);
    const prefersUp = random() < 0.5;
    const up = Math.min(above, below) >= size ? prefersUp : above > below;
    return up ? value + Math.min(size, above / 2) : value - Math.min(size, below / 2);
  });
}

/** Calls the user's code at a point that no method asked for, where an exception is not the user's to see. */
export function unasked<T>(evaluate: () => T): T | undefined {
  try {
    return evaluate();
  } catch (error) {
    if (error instanceof GraphTooLarge || error instanceof Interruption) throw error;
    return undefined;
  }
}
