import { identity, times, type Dense } from '../../linalg/dense.ts';
import { accumulate, addScaled, dot, norm2, scale, type Vector } from '../../linalg/vector.ts';
import type { Product } from './quadratic.ts';

/**
 * A positive definite B that learns from steps. The plain, modified and damped forms differ only in the
 * `change` that they pass: y itself, or one of the functions below.
 */
export interface QuasiNewton {
  multiply: Product;
  /** Makes B step = change, and says whether it did: a pair without positive curvature is skipped. */
  update(step: Vector, change: Vector): boolean;
}

/** Whether the angle between s and y has a cosine above `leastCosine`. */
function hasCurvature(step: Vector, change: Vector, leastCosine: number): boolean {
  return dot(step, change) > leastCosine * norm2(step) * norm2(change);
}

/** B⁺ = B − aaᵀ + bbᵀ with a = Bs / √(sᵀBs) and b = y / √(sᵀy). This is either, from Bs or y; undefined if the root is. */
function updateVector(step: Vector, image: Vector): Vector | undefined {
  const curvature = dot(step, image);
  return curvature > 0 && curvature < Infinity ? scale(1 / Math.sqrt(curvature), image) : undefined;
}

/** BFGS from `diagonal` times I. `matrix` is updated in place. */
export function denseBfgs(size: number, diagonal = 1, leastCosine = 1e-8): QuasiNewton & { matrix: Dense } {
  const matrix = identity(size, diagonal);
  return {
    matrix,
    multiply: (v) => times(matrix, v),
    update(step, change) {
      const a = updateVector(step, times(matrix, step));
      const b = updateVector(step, change);
      if (!a || !b || !hasCurvature(step, change, leastCosine)) return false;
      matrix.forEach((row, i) => {
        for (let j = 0; j < size; j++) row[j] += b[i] * b[j] - a[i] * a[j];
      });
      return true;
    },
  };
}

export interface LimitedBfgsOptions {
  /** How many pairs are kept. */
  memory: number;
  /** Starts from γI with γ = yᵀy / sᵀy of the newest pair, in place of I. */
  scaled?: boolean;
  /** Keeps each a as first computed, so that B is no longer a BFGS matrix once a pair is dropped. */
  stored?: boolean;
}

/** γ, the vectors b and the vectors a. */
export interface LowRankTerms {
  diagonal: number;
  added: Vector[];
  removed: Vector[];
}

/** B = γI + Σ bbᵀ − aaᵀ over the latest pairs, never formed. */
export function limitedBfgs({ memory, scaled, stored }: LimitedBfgsOptions): QuasiNewton & { terms(): LowRankTerms } {
  let pairs: { step: Vector; a: Vector; b: Vector }[] = [];
  let diagonal = 1;
  const multiply = (v: Vector): Vector => {
    const result = scale(diagonal, v);
    for (const { a, b } of pairs) {
      accumulate(result, dot(b, v), b);
      accumulate(result, -dot(a, v), a);
    }
    return result;
  };
  const append = (step: Vector, b: Vector): void => {
    const a = updateVector(step, multiply(step));
    pairs = a ? [...pairs, { step, a, b }].slice(-memory) : [];
  };
  return {
    multiply,
    terms: () => ({ diagonal, added: pairs.map(({ b }) => b), removed: pairs.map(({ a }) => a) }),
    update(step, change) {
      const b = updateVector(step, change);
      if (!b || !hasCurvature(step, change, 1e-8)) return false;
      if (scaled) diagonal = dot(b, b);
      if (!stored) {
        const kept = pairs.slice(Math.max(0, pairs.length + 1 - memory));
        pairs = [];
        for (const pair of kept) append(pair.step, pair.b);
      }
      append(step, b);
      return pairs.length > 0;
    },
  };
}

/** Powell's damping: y moved towards Bs until sᵀy ≥ 0.2 sᵀBs. */
export function dampedChange(step: Vector, change: Vector, multiply: Product): Vector {
  const image = multiply(step);
  const modelled = dot(step, image);
  const measured = dot(step, change);
  if (measured >= 0.2 * modelled) return change;
  const weight = (0.8 * modelled) / (modelled - measured);
  return addScaled(scale(weight, change), 1 - weight, image);
}

/** Li and Fukushima's modification, y + ‖g‖ s, with the gradient from before the step. */
export function shiftedChange(step: Vector, change: Vector, gradient: Vector): Vector {
  return addScaled(change, norm2(gradient), step);
}

/** Zhang, Deng and Chen's θ = 6 (f − f⁺) + 3 (g + g⁺)ᵀs: what sᵀy lacks of the curvature at the new point. */
export function secantDefect(step: Vector, before: { f: number; g: Vector }, after: { f: number; g: Vector }): number {
  let slopes = 0;
  for (let i = 0; i < step.length; i++) slopes += (before.g[i] + after.g[i]) * step[i];
  return 6 * (before.f - after.f) + 3 * slopes;
}
