import type { Model } from './model.ts';

const counts = new WeakMap<Model, number>();

/** How many variables have a bound. It makes one pass for each model. */
export function boundedCount(model: Model): number {
  let count = counts.get(model);
  if (count !== undefined) return count;
  const { lower, upper } = model;
  count = 0;
  for (let j = 0; j < lower.length; j++) if (lower[j] > -Infinity || upper[j] < Infinity) count++;
  counts.set(model, count);
  return count;
}
