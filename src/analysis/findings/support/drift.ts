// The search for a ray, onward from where a run ended, along which the objective goes on improving.
import { addScaled, clamp, equal, normInf, subtract, type Vector } from '../../../linalg/vector.ts';
import { evaluateAt } from '../../../model/evaluated.ts';
import { sizesAt } from '../../../model/sizes.ts';
import { FeasibilityTest } from '../../feasibility.ts';
import { noiseAtPoint } from '../../noise.ts';
import type { Inquiry } from './inquiry.ts';
import { levelSetAnywhere } from './minimum.ts';
import { indicesWhere } from './outputs.ts';
import { fadesOut } from '../../tail.ts';
import { listOf, short } from './wording.ts';

export interface Drift {
  variables: number[];
  /** How much better the objective is `reach` steps on; 0 if that is lost in rounding. */
  gain: number;
  reach: number;
  isEndless: boolean;
  /** Whether the objective gets worse before it gets better. */
  risesFirst: boolean;
}

interface Ray {
  step: Vector;
  /** Where the run would have been without its moves along the ray. */
  origin: Vector;
}

const [nearSteps, farSteps] = [
  [1e-3, 0.01, 0.03, 0.1, 0.3],
  [1, 10, 1e3, 1e6],
];

export function growths({ x, start, typical }: Inquiry): Vector {
  const sizes = sizesAt(start, typical);
  return x.map((value, j) => Math.abs(value - start[j]) / sizes[j]);
}

export function journeys({ model, start, x }: Inquiry, variables: number[]): string {
  return listOf(variables, (j) => `${model.variableLabel(j)} went from ${short(start[j])} to ${short(x[j])}`);
}

export function isOpen({ model }: Inquiry, j: number, move: number): boolean {
  return move > 0 ? model.upper[j] === Infinity : model.lower[j] === -Infinity;
}

export function meetsRows({ model, typical }: Inquiry, at: Vector): boolean {
  if (model.rowCount === 0) return true;
  return new FeasibilityTest(model, evaluateAt(model, at), sizesAt(at, typical)).error(1e-12) <= 1e-12;
}

export function findDrift(inquiry: Inquiry): Drift | undefined {
  const tried: Vector[] = [];
  for (const ray of rays(inquiry)) {
    if (!(normInf(ray.step) > 0) || tried.some((step) => equal(step, ray.step))) continue;
    tried.push(ray.step);
    const drift = follow(inquiry, ray);
    if (drift) return drift;
  }
  return undefined;
}

/** The way that the run came, and then the parts of it that meet no curvature, since other variables may have settled. */
function* rays(inquiry: Inquiry): Generator<Ray> {
  const { x, start, sizes, point, reduction } = inquiry;
  const growth = growths(inquiry);
  const largest = normInf(growth);
  if (!(largest >= 3)) return;
  const whole = subtract(x, start);
  const ray = (moves: Vector, isKept: (j: number) => boolean, way = moves): Ray => {
    const step = moves.map((move, j) => (isKept(j) && isOpen(inquiry, j, move) ? move : 0));
    return { step, origin: x.map((value, j) => (step[j] === 0 ? value : value - way[j])) };
  };
  yield ray(whole, (j) => growth[j] >= 0.3 * largest);
  yield ray(whole, (j) => growth[j] >= 1e-3 * largest);
  yield ray(x, (j) => growth[j] >= 1e-3 * largest, whole);

  const levelSet = inquiry.isDefined ? levelSetAnywhere(inquiry) : undefined;
  if (!levelSet) return;
  const curvatures = reduction.expandVector(levelSet.diagonal);
  for (const scale of [Math.abs(point.objective), levelSet.objectiveScale])
    yield ray(whole, (j) => growth[j] >= 1 && curvatures[j] * whole[j] ** 2 <= 1e-5 * scale);
  const flat = levelSet.flatPartOf(reduction.reduce(whole));
  if (!flat) return;
  const part = reduction.expandVector(flat);
  const least = 1e-9 * normInf(part.map((move, j) => move / sizes[j]));
  yield ray(part, (j) => Math.abs(part[j]) >= least * sizes[j]);
}

function follow(inquiry: Inquiry, ray: Ray): Drift | undefined {
  const { model, x, sizes, point, succeeded } = inquiry;
  const here = point.objective;
  const pointAt = (t: number): Vector => addScaled(x, t, ray.step);
  const far = [model.objective(pointAt(1))];
  // At a true minimum this is all that is spent. NaN goes on, since log(1 − p) and its like break down on a tail.
  if (far[0] - here > 1e-9 * Math.abs(here) + 1e-9 * Math.abs(model.objective(ray.origin) - here) && far[0] < Infinity)
    return undefined;
  far.push(...farSteps.slice(1).map((t) => model.objective(pointAt(t))));
  const near = nearSteps.map((t) => model.objective(pointAt(t)));
  const blur = 4 * Number.EPSILON * Math.abs(here) + 10 * noiseAtPoint(model, x, sizes);
  const moves = ray.step.map((move, j) => Math.abs(move) / sizes[j]);
  const least = 1e-6 * normInf(moves);
  const variables = indicesWhere(x.length, (j) => moves[j] > least);

  if (far.every((value, k) => value < (far[k - 1] ?? here) || value === -Infinity)) {
    if (!farSteps.every((t) => meetsRows(inquiry, pointAt(t)))) return undefined;
    const risesFirst = near.some((value) => value > here + blur);
    if (succeeded && !risesFirst && !isEarned(inquiry, ray, blur)) return undefined;
    const isEndless = far[2] - far[3] > 0.1 * (far[1] - far[2]);
    return { variables, gain: here - far[3], reach: 1e6, isEndless, risesFirst };
  }

  // A tail may reach its limit, by rounding or underflow. Rounding grows along the ray, so it is not followed far.
  const steps = [...nearSteps, ...farSteps.slice(0, 2)];
  const values = [...near, ...far.slice(0, 2)];
  let [limit, reach] = [here, 0];
  for (const [k, t] of steps.entries()) {
    if (!Number.isFinite(values[k])) break;
    if (values[k] > limit + (1 + t) * blur || !meetsRows(inquiry, pointAt(t))) return undefined;
    [limit, reach] = [Math.min(limit, values[k]), t];
  }
  if (reach < 0.1 || !isEarned(inquiry, ray, blur)) return undefined;
  // A cap far along the ray makes the best point a distant one, as good as this to the last digit.
  if (!farSteps.slice(2).every((t) => meetsRows(inquiry, pointAt(t)))) return undefined;
  const way = subtract(x, ray.origin);
  const valueAt = (t: number): number =>
    model.objective(t < 1 ? clamp(addScaled(ray.origin, t, way), model.lower, model.upper) : pointAt(t - 1));
  const rounding = (1 + reach) * blur;
  if (!fadesOut(valueAt, 1 + reach, limit, rounding)) return undefined;
  return { variables, gain: here - limit > rounding ? here - limit : 0, reach, isEndless: false, risesFirst: false };
}

/**
 * Whether the way along the ray gained more than rounding, and more than the last digits of the other variables could
 * have. In (x − 1)² / y the minimum is attained at any y, though with x a hair off 1 the value falls as y grows.
 */
function isEarned(inquiry: Inquiry, { step, origin }: Ray, blur: number): boolean {
  const { model, point, typical, reduction } = inquiry;
  const from = clamp(origin, model.lower, model.upper);
  const gain = model.objective(from) - point.objective;
  if (!(gain > 100 * blur)) return false;
  const [sizes, gradient] = [sizesAt(from, typical), model.gradient(from)];
  const isAlone = indicesWhere(step.length, (j) => step[j] !== 0).length === 1;
  const levelSet = inquiry.isDefined ? levelSetAnywhere(inquiry) : undefined;
  const curvatures = levelSet && reduction.expandVector(levelSet.diagonal);
  let unsettled = 0;
  from.forEach((value, j) => {
    let doubt = Math.min(1e-3 * sizes[j], Math.max(1e-6 * sizes[j], 0.6 * Math.abs(value)));
    // A variable may be small by its units, and yet settled to many digits.
    if (curvatures?.[j])
      doubt = Math.min(doubt, 1e-6 * Math.abs(value) + (1e4 * Math.abs(point.gradient[j])) / curvatures[j]);
    if (!isAlone || step[j] === 0) unsettled += Math.abs(gradient[j] - point.gradient[j]) * doubt || 0;
  });
  return gain >= unsettled;
}
