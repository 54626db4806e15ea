import { seededRandom } from '../linalg/random.ts';
import type { Vector } from '../linalg/vector.ts';
import type { Model } from './model.ts';

/** An open side reaches this many times max(1, |start|) from the start. */
const reach = 5;

/** A Latin hypercube over the bounds: each variable's range is cut into `count` parts, and each part is used once. */
export function* spreadStarts({ start, lower, upper }: Model, count: number, seed: number): Generator<Vector> {
  const random = seededRandom(seed);
  const parts = Array.from(start, () => Int32Array.from({ length: count }, (_, k) => k));
  for (let k = 0; k < count; k++) {
    yield start.map((given, j) => {
      const centre = Math.min(Math.max(given, lower[j]), upper[j]);
      const span = reach * Math.max(1, Math.abs(centre));
      const from = lower[j] > -Infinity ? lower[j] : centre - span;
      const to = upper[j] < Infinity ? upper[j] : centre + span;
      const pick = k + Math.floor(random() * (count - k));
      const part = parts[j][pick];
      parts[j][pick] = parts[j][k];
      return from + ((to - from) * (part + random())) / count;
    });
  }
}
