import { emptyPattern, type SparseMatrix } from '../linalg/sparse.ts';
import { filled, type Vector } from '../linalg/vector.ts';
import { deriveModel } from './derived.ts';
import type { Model } from './model.ts';
import { sizeOf } from './nearby.ts';
import type { Box } from './variables.ts';

/** One variable's slopes at one step size. */
interface Estimate {
  slopes: Vector;
  /** What rounding in the values may contribute to each slope. */
  noise: Vector;
  /** Whether the values hardly moved, so that the step may be too short. */
  faint: boolean;
}

/**
 * The derivatives of `values` by each variable in turn, to second order and from points inside the bounds only.
 * A fixed variable is never moved, and its column is not visited.
 *
 * @param precision The relative error of `values`, whose cube root is the best relative step (Nocedal and Wright, 8.1).
 */
export function forEachColumn(
  values: (x: Vector) => Vector,
  x: Vector,
  box: Box,
  visit: (variable: number, slopes: Vector) => void,
  precision = Number.EPSILON,
): void {
  const centre = values(x);
  for (let j = 0; j < x.length; j++) {
    if (box.lower[j] === box.upper[j]) continue;
    const moved = (to: number): Vector => {
      const point = x.slice();
      point[j] = to;
      return values(point);
    };
    const line = { at: x[j], lower: Math.min(box.lower[j], x[j]), upper: Math.max(box.upper[j], x[j]), centre, moved };
    const estimate = (size: number): Estimate => estimateSlopes(line, Math.cbrt(precision) * size, precision);
    visit(j, bestSlopes(estimate, Math.abs(x[j]), sizeOf(box, j, x[j]), Math.max(1, Math.abs(box.start[j]))));
  }
}

/** Differences never move a fixed variable. Where its multiplier would rest on them, that is NaN. */
export function withUnmeasuredAsNaN(model: Model, multipliers: Vector, boundMultipliers: Vector): Vector {
  if (!model.hasDifferencedTerm?.(multipliers)) return boundMultipliers;
  return boundMultipliers.map((value, j) => (model.lower[j] === model.upper[j] ? NaN : value));
}

/**
 * For when there is no time for differences. The NaN gradient keeps a point from being judged optimal, and the empty
 * Jacobian lends a violation no excuse.
 */
export function withoutDerivatives(model: Model): Model {
  const { rowCount, variableCount } = model;
  const none: SparseMatrix = { pattern: emptyPattern(rowCount, variableCount), values: new Float64Array(0) };
  return deriveModel(model, { gradient: () => filled(variableCount, NaN), jacobian: () => none });
}

/** Near zero a variable's value says little about its scale, so there the step is put to the test. */
function bestSlopes(estimate: (size: number) => Estimate, own: number, usual: number, wide: number): Vector {
  const { slopes, noise, faint } = estimate(usual);
  if (faint && usual < 0.01 * wide) {
    const longer = estimate(wide).slopes;
    return slopes.map((slope, i) => (Math.abs(longer[i] - slope) <= noise[i] ? longer[i] : slope));
  }
  if (faint || own === 0 || own >= 0.01 * usual) return slopes;
  const shorter = estimate(own);
  const gap = (i: number): number => Math.abs(shorter.slopes[i] - slopes[i]);
  const isSuspect = (i: number): boolean => shorter.slopes[i] !== 0 && !(gap(i) <= shorter.noise[i]);
  if (!slopes.some((_slope, i) => isSuspect(i))) return slopes;
  // Rounding inside the function would not give the same slope at two steps in an irrational ratio.
  const again = estimate(own * Math.SQRT2).slopes;
  const isConfirmed = (i: number): boolean => !(100 * Math.abs(again[i] - shorter.slopes[i]) >= gap(i));
  return slopes.map((slope, i) => (isSuspect(i) && isConfirmed(i) ? shorter.slopes[i] : slope));
}

interface Line {
  at: number;
  lower: number;
  upper: number;
  centre: Vector;
  moved(to: number): Vector;
}

/** Central where there is room, and one-sided near a bound or where the function is undefined on one side. */
function estimateSlopes(line: Line, step: number, precision: number): Estimate {
  const { at, lower, upper, centre, moved } = line;
  const oneSided = (sign: number): Estimate => {
    const far = sign > 0 ? Math.min(at + 2 * step, upper) : Math.max(at - 2 * step, lower);
    const near = at + (far - at) / 2;
    return fitParabola(centre, near - at, moved(near), far - at, moved(far), precision);
  };
  const [above, below] = [at + step, at - step];
  if (above > upper || below < lower) return oneSided(upper - at > at - lower ? 1 : -1);
  const [ahead, behind] = [moved(above), moved(below)];
  const isLost = (side: Vector): boolean => side.some((v, i) => !Number.isFinite(v) && Number.isFinite(centre[i]));
  if (isLost(ahead) !== isLost(behind)) return oneSided(isLost(ahead) ? -1 : 1);
  return fitParabola(centre, above - at, ahead, below - at, behind, precision);
}

/** The slope at 0 of the parabola through (0, f0), (s, fs) and (t, ft). */
function fitParabola(f0: Vector, s: number, fs: Vector, t: number, ft: Vector, precision: number): Estimate {
  // Bounds that are neighbouring doubles leave no point between them.
  const slope = (i: number): number =>
    s === 0 || s === t
      ? (ft[i] - f0[i]) / t
      : ((fs[i] - f0[i]) / s) * (t / (t - s)) - ((ft[i] - f0[i]) / t) * (s / (t - s));
  return {
    slopes: f0.map((_value, i) => slope(i)),
    noise: f0.map((value) => (8 * precision * Math.abs(value)) / Math.abs(s)),
    faint: f0.every(
      (value, i) => Math.abs(fs[i] - value) + Math.abs(ft[i] - value) <= 4e4 * precision * Math.abs(value),
    ),
  };
}
