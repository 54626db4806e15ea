// A tiny variable is taken for zero, and judged by its typical size. These tests find the ones that deserve their own.
import { diagonalOf, magnitudesOf, multiply } from '../linalg/sparse.ts';
import { add, addScaled, clamp, dot, subtract, type Vector } from '../linalg/vector.ts';
import { unasked } from '../model/nearby.ts';
import { violationOf } from '../protocol/rows.ts';
import type { Lagrangian } from './lagrangian.ts';

/** Past this many variables and rows, a second solve would cost too much. */
const largestExamined = 1000;
/** Stands for zero, where a logarithm or a quotient would be undefined. */
const vanishing = 1e-20;
/** A bound such as 1e-12 stands for zero too. */
const leastBound = 1e-10;

/**
 * If the objective depends on a tiny variable's digits, as on those of a in a · exp(100), its size is its own.
 * Unless the objective is about to vanish, and all its digits with it.
 */
export function sizesOfDigits({ point, hessian }: Lagrangian, decrease: number, typical: Vector): Vector | undefined {
  const { x } = point;
  const level = Math.abs(point.objective);
  if (!hessian || level <= 100 * decrease) return undefined;
  const curvatures = diagonalOf(hessian);
  let finer: Vector | undefined;
  for (let j = 0; j < x.length; j++) {
    if (!(Math.abs(x[j]) < 1e-4 * typical[j])) continue;
    if (curvatures[j] * x[j] * x[j] > 1e-2 * level) (finer ??= typical.slice())[j] = Math.abs(x[j]);
  }
  return finer;
}

/**
 * Own sizes for the tiny variables that the objective's value rests on, if zero is not where they are heading.
 * From afar, (x − 1e-10)² cannot be told from x², so this looks at zero itself.
 * `stake` is the most that one of them does to the objective.
 */
export function sizesShortOfZero(
  lagrangian: Lagrangian,
  step: Vector,
  typical: Vector,
): { sizes: Vector; stake: number } | undefined {
  const { model, point, hessian } = lagrangian;
  if (!hessian || model.variableCount + model.rowCount > largestExamined) return undefined;
  const curvatures = diagonalOf(hessian);
  // A variable that stands at zero has only its step to show its size.
  const target = clamp(add(point.x, step), model.lower, model.upper);
  const reach = point.x.map((value, j) => (Math.abs(target[j]) > Math.abs(value) ? target[j] : value));
  const isTiny = (j: number): boolean => reach[j] !== 0 && Math.abs(reach[j]) < 1e-3 * typical[j];
  const effect = (value: number, j: number): number => Math.abs(point.gradient[j] * value) + curvatures[j] * value ** 2;
  const stake = reach.reduce((most, value, j) => (isTiny(j) ? Math.max(most, effect(value, j)) : most), 0);
  if (!(stake > 1e-4 * Math.abs(point.objective))) return undefined;

  const [zero, far] = [vanishing, 1].map((share) =>
    clamp(
      point.x.map((value, j) => (isTiny(j) ? share * reach[j] : value)),
      model.lower,
      model.upper,
    ),
  );
  // What is left to do in the other variables, or is lost in their rounding, moves the tiny ones' best place too.
  const errors = point.x.map((value, j) => (isTiny(j) ? 0 : 10 * Math.abs(step[j]) + 1e-14 * Math.abs(value)));
  const isOnTinyBound = zero.some(
    (value, j) => isTiny(j) && Math.abs(value) > leastBound * typical[j] && value !== far[j],
  );
  if (!isOnTinyBound && !leadsAway(lagrangian, curvatures, { zero, way: subtract(far, zero), errors }))
    return undefined;
  return { sizes: typical.map((size, j) => (isTiny(j) ? Math.abs(reach[j]) : size)), stake };
}

/** Whether a row rules out zero, or the objective falls from there along the way, as its slope says. */
function leadsAway(
  { model, point, cancelled }: Lagrangian,
  curvatures: Vector,
  { zero, way, errors }: { zero: Vector; way: Vector; errors: Vector },
): boolean {
  const excused = multiply(magnitudesOf(point.jacobian), errors);
  const violations = (rows: Vector): Vector =>
    rows.map((value, i) => violationOf(value, model.rowLower[i], model.rowUpper[i]));
  const [here, atZero] = [point.constraints, model.constraints(zero)].map(violations);
  const exceeds = (some: Vector, others: Vector): boolean => some.some((one, i) => one > 1.1 * others[i] + excused[i]);
  if (exceeds(atZero, here)) return true;

  const slope = unasked(() => dot(model.gradient(zero), way)) ?? NaN;
  if (!(slope < 0)) return false;
  const blur = errors.reduce((total, error, j) => total + (cancelled[j] + curvatures[j] * error) * error, 0);
  const top = model.objective(zero);
  for (let t = 1; t > 0.1 * vanishing && -slope * t > blur; t /= 10) {
    const x = addScaled(zero, t, way);
    const share = (top - model.objective(x)) / (-slope * t);
    if (share > 0.4 && !exceeds(violations(model.constraints(x)), atZero)) return true;
  }
  return false;
}
