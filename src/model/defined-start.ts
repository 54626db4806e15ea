import { seededRandom } from '../linalg/random.ts';
import type { Vector } from '../linalg/vector.ts';
import { isDefinedAt } from './evaluated.ts';
import type { Model } from './model.ts';
import { sizesAt, typicalSizes } from './sizes.ts';

/** The start if the model is defined there; otherwise a point in the bounds where it is, looking near the start first. */
export function findDefinedStart(model: Model, checkpoint: () => void): Vector | undefined {
  if (isDefinedAt(model, model.start)) return model.start;
  for (const candidate of candidates(model)) {
    checkpoint();
    if (isDefinedAt(model, candidate)) return candidate;
  }
  return undefined;
}

function* candidates(model: Model): Generator<Vector> {
  const { start, lower, upper } = model;
  const sizes = sizesAt(start, typicalSizes(model));
  const random = seededRandom(1);
  const inside = (entry: (value: number, size: number) => number): Vector =>
    start.map((value, j) => {
      const margin = Math.min(1e-2 * sizes[j], 1e-2 * (upper[j] - lower[j]));
      return Math.min(Math.max(entry(value, sizes[j]), lower[j] + margin), upper[j] - margin);
    });

  yield inside((value) => value);
  for (const radius of [1e-2, 1e-1, 0.5, 1, 3, 10, 100, 1e4]) {
    // Moves with one sign find the domain of many logarithms or roots at once, which random moves would not.
    yield inside((value, size) => value + radius * size * (0.5 + 0.5 * random()));
    yield inside((value, size) => value - radius * size * (0.5 + 0.5 * random()));
    yield inside((value) => value / (1 + radius));
    yield inside((value, size) => (value > 0 ? value : radius * size * (0.5 + 0.5 * random())));
    for (let attempt = 0; attempt < 10; attempt++) {
      yield inside((value, size) => value + radius * size * (2 * random() - 1));
    }
  }
  for (const size of [1, 0.1, 1e-3, 1e-6]) yield inside(() => size * (0.5 + 0.5 * random()));
}
