import { addScaled, clamp, normInf, type Vector } from '../linalg/vector.ts';
import type { Evaluated } from '../model/evaluated.ts';
import type { Model } from '../model/model.ts';
import { rowTermSizes } from '../model/sizes.ts';
import { fadesOut } from './tail.ts';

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
    // A loop in the user's code may take as much longer as the way is extended.
    if (fadesAlong(model, point, way, i, 4)) return true;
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

/**
 * Whether a row's violation dies away along the way from the start and beyond x, and does not end at a point, as that of
 * a hinge does. It has to fall by 30% whenever the way is quadrupled, out to `farthest` times its length.
 */
export function fadesAlong(
  model: Model,
  { x, constraints }: Evaluated,
  way: Vector,
  row: number,
  farthest: number,
): boolean {
  const from = x.map((value, j) => (way[j] === 0 ? value : model.start[j]));
  let slightest = Infinity;
  // Negative where the row holds with room to spare.
  const excessAt = (share: number): number => {
    const value = model.constraints(clamp(addScaled(from, share, way), model.lower, model.upper))[row];
    const excess = Math.max(model.rowLower[row] - value, value - model.rowUpper[row]);
    if (excess > 0 && excess < slightest) slightest = excess;
    return excess;
  };
  const first = excessAt(0);
  if (!(first > 0 && first < Infinity)) return false;
  // The noise in a row that levels off by cancellation grows with its terms.
  const noise = 1e-15 * first * Math.max(1, farthest * normInf(way));
  for (let share = 2 ** -40; share < 1; share *= share < 2 ** -8 ? 16 : 2)
    if (!(excessAt(share) >= -noise)) return false;
  let [reach, last] = [1, excessAt(1)];
  while (last > 0 && reach < farthest) {
    const before = last;
    for (let doublings = 0; doublings < 2 && last > 0; doublings++) {
      const next = excessAt((reach *= 2));
      if (!(next >= -noise && next <= last + noise)) return false;
      last = next;
    }
    if (last >= 0.7 * before) return false;
  }
  if (last > 0) return true;
  // A tail that a branch cuts off drops to its limit by more than rounding.
  return fadesOut(excessAt, reach, 0, 0) && slightest <= noise + 1e-15 * Math.abs(constraints[row]);
}
