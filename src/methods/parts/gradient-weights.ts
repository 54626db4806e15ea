import { cholesky } from '../../linalg/dense-cholesky.ts';
import { times, type Dense } from '../../linalg/dense.ts';
import { addScaled, filled, gather, scale, subtract, type Vector } from '../../linalg/vector.ts';
import { distanceToBox } from './quadratic.ts';

const total = (v: Vector): number => v.reduce((sum, entry) => sum + entry, 0);

/**
 * Shi and Shen's (SP): min −cᵀβ + βᵀHβ / 2 with 0 ≤ β ≤ upper and Σβ ≥ upper[0], for H ⪰ 0.
 * A primal active-set method from (upper[0], 0, …), so every iterate is feasible and no worse than that.
 */
export function gradientWeights(c: Vector, hessian: Dense, upper: Vector): { weights: Vector; sumActive: boolean } {
  const box = { lower: filled(c.length, 0), upper };
  let weights: Vector = upper.map((limit, i) => (i === 0 ? limit : 0));
  const free = new Set<number>();
  let sumActive = false;

  for (let pivots = 0; pivots < 20 * c.length; pivots++) {
    const { move, price } = subspaceMove(hessian, subtract(times(hessian, weights), c), [...free], sumActive);
    const toBox = distanceToBox(weights, move, box);
    const toSum = !sumActive && total(move) < 0 ? Math.max(0, total(weights) - upper[0]) / -total(move) : Infinity;
    weights = addScaled(weights, Math.min(1, toBox.t, toSum), move);
    if (toSum < 1 && toSum <= toBox.t) sumActive = true;
    else if (toBox.t < 1) {
      weights[toBox.index] = move[toBox.index] > 0 ? upper[toBox.index] : 0;
      free.delete(toBox.index);
    } else {
      const slopes = subtract(times(hessian, weights), c);
      const gains = slopes.map((slope, i) => (free.has(i) ? 0 : weights[i] > 0 ? slope - price : price - slope));
      const release = gains.indexOf(Math.max(...gains));
      if (Math.max(gains[release], -price) <= 1e-11 * c[0]) break;
      if (-price > gains[release]) sumActive = false;
      else free.add(release);
    }
  }
  return { weights, sumActive };
}

/** The move to the minimizer over the free weights, keeping their sum if that is active, and the sum's multiplier. */
function subspaceMove(
  hessian: Dense,
  slopes: Vector,
  free: number[],
  keepSum: boolean,
): { move: Vector; price: number } {
  const move = new Float64Array(slopes.length);
  // Gradients are often dependent. A slightly heavier diagonal picks one of the minimizers.
  const block = free.map((i, row) =>
    gather(hessian[i], free).map((entry, column) => (row === column ? entry * (1 + 1e-12) : entry)),
  );
  const { solve } = cholesky(block);
  if (!solve) return { move, price: 0 };
  let part = scale(-1, solve(gather(slopes, free)));
  let price = 0;
  if (keepSum && free.length > 0) {
    const response = solve(filled(free.length, 1));
    price = -total(part) / total(response);
    part = addScaled(part, price, response);
    part[0] = -total(part.subarray(1));
  }
  free.forEach((i, k) => (move[i] = part[k]));
  return { move, price };
}
