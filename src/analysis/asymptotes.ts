import { addScaled, clamp, normInf, type Vector } from '../linalg/vector.ts';
import type { Evaluated } from '../model/evaluated.ts';
import type { Model } from '../model/model.ts';
import { rowTermSizes } from '../model/sizes.ts';

const mostExamined = 10;

/**
 * Whether some row only seems to hold, because it nears its limit without ever reaching it, as in exp(x) ≤ 0 or
 * tanh(x) ≥ 1. Far enough out, the tolerance, rounding or an underflow hides what is missing.
 */
export function hasUnreachedLimit(model: Model, point: Evaluated, sizes: Vector): boolean {
  const { rowLower, rowUpper } = model;
  if (model.rowCount === 0) return false;
  const slopes = rowTermSizes(point.jacobian, sizes);
  // Only a sieve, which lets through every slope that rounding could account for.
  const unit = Math.max(1, 1e-3 * normInf(sizes));
  let examined = 0;
  for (let i = 0; i < slopes.length && examined < mostExamined; i++) {
    const value = point.constraints[i];
    const limit = value - rowLower[i] < rowUpper[i] - value ? rowLower[i] : rowUpper[i];
    const excess = Math.max(rowLower[i] - value, value - rowUpper[i]);
    const isLevelAtLimit = excess >= 0 && slopes[i] <= 1e3 * excess + 1e-12 * Math.max(unit, Math.abs(limit));
    const way = isLevelAtLimit ? openWay(model, point, i) : undefined;
    if (!way) continue;
    examined++;
    if (fadesAlong(model, point.x, way, i)) return true;
  }
  return false;
}

/** How the row's variables have moved since the start, as far as no bound stops them from going on. */
function openWay({ start, lower, upper }: Model, { x, jacobian }: Evaluated, row: number): Vector | undefined {
  const { rowStart, columns } = jacobian.pattern;
  let way: Vector | undefined;
  for (const j of columns.subarray(rowStart[row], rowStart[row + 1])) {
    const move = x[j] - start[j];
    if (move !== 0 && !Number.isFinite(move > 0 ? upper[j] : lower[j])) (way ??= new Float64Array(x.length))[j] = move;
  }
  return way;
}

/** Whether the violation dies away along the way and beyond x, and does not end at a point, as that of a hinge does. */
function fadesAlong(model: Model, x: Vector, way: Vector, row: number): boolean {
  const from = x.map((value, j) => (way[j] === 0 ? value : model.start[j]));
  // Negative where the row holds with room to spare.
  const excessAt = (share: number): number => {
    const value = model.constraints(clamp(addScaled(from, share, way), model.lower, model.upper))[row];
    return Math.max(model.rowLower[row] - value, value - model.rowUpper[row]);
  };
  const first = excessAt(0);
  if (!(first > 0 && first < Infinity)) return false;
  const [violated, met] = [[0], [] as number[]];
  for (let share = 2 ** -40, least = Infinity; share <= 2 ** 20; share *= share < 2 ** -8 ? 16 : 2) {
    const excess = excessAt(share);
    if (share > 1 && !Number.isFinite(excess)) break;
    // The noise in a row that levels off by cancellation grows with its terms.
    const noise = 1e-15 * first * Math.max(1, share * normInf(way));
    if (!(excess >= -noise) || (share > 1 && excess > least + noise)) return false;
    if (share >= 1) least = excess;
    (excess > 0 && met.length === 0 ? violated : met).push(share);
  }
  if (met.length === 0) return excessAt(violated.at(-1)!) < 0.5 * excessAt(1);

  let [before, after] = [violated.at(-1)!, met[0]];
  while (after - before > 1e-6 * after && after > 1e-300) {
    const middle = (before + after) / 2;
    if (excessAt(middle) > 0) before = middle;
    else after = middle;
  }
  const [near, far] = [1e-4, 1e-2].map((back) => excessAt((1 - back) * before));
  return far <= 1e-13 * first || (far <= 1e-6 * first && far < 10 * Math.max(near, excessAt(before)));
}
