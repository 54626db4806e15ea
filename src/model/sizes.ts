import { seededRandom } from '../linalg/random.ts';
import type { SparseMatrix } from '../linalg/sparse.ts';
import type { Vector } from '../linalg/vector.ts';
import type { Model } from './model.ts';

/** What counts as "of order one" for each variable when it is near zero: 1, or less if its start or range is smaller. */
export function typicalSizes({ start, lower, upper }: Pick<Model, 'start' | 'lower' | 'upper'>): Vector {
  const sizes = new Float64Array(start.length);
  for (let j = 0; j < start.length; j++) {
    sizes[j] = Math.min(1, Math.abs(start[j]) || 1, Math.max(Math.abs(lower[j]), Math.abs(upper[j])) || 1);
  }
  return sizes;
}

export function sizesAt(x: Vector, typical: Vector): Vector {
  const sizes = new Float64Array(x.length);
  for (let j = 0; j < x.length; j++) sizes[j] = Math.max(Math.abs(x[j]), typical[j]);
  return sizes;
}

/** Each row's largest |entry × size of its variable|. */
export function rowTermSizes({ pattern, values }: SparseMatrix, sizes?: Vector): Vector {
  const { rowCount, rowStart, columns } = pattern;
  const result = new Float64Array(rowCount);
  for (let i = 0; i < rowCount; i++) {
    let largest = 0;
    for (let k = rowStart[i]; k < rowStart[i + 1]; k++) {
      const term = Math.abs(sizes ? values[k] * sizes[columns[k]] : values[k]);
      if (term > largest) largest = term;
    }
    result[i] = largest;
  }
  return result;
}

/** A seeded point whose entries differ from x by between a half and all of `fraction × size`, strictly inside the bounds. */
export function nearbyPoint(model: Model, x: Vector, sizes: Vector, fraction: number, seed: number): Vector {
  const random = seededRandom(seed);
  const moved = new Float64Array(x.length);
  for (let j = 0; j < x.length; j++) {
    const length = fraction * sizes[j] * (0.5 + 0.5 * random());
    const below = 0.5 * (x[j] - model.lower[j]);
    const above = 0.5 * (model.upper[j] - x[j]);
    const goesUp = random() < 0.5 ? above >= Math.min(length, below) : below < Math.min(length, above);
    moved[j] = goesUp ? x[j] + Math.min(length, above) : x[j] - Math.min(length, below);
  }
  return moved;
}
