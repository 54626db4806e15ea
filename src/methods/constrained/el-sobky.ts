import { symmetricEigen } from '../../linalg/dense-decompositions.ts';
import { combine, symmetricToDense, times, toDense, type Dense } from '../../linalg/dense.ts';
import { multiply, multiplyTransposed } from '../../linalg/sparse.ts';
import {
  accumulate,
  add,
  clamp,
  dot,
  multiplyEntries,
  norm1,
  norm2,
  normInf,
  scale,
  type Vector,
} from '../../linalg/vector.ts';
import type { Model } from '../../model/model.ts';
import type { Algorithm, Context, Ending, Step, Steps } from '../algorithm.ts';
import { boundMultipliers, scaledHessian, settledColemanLi } from '../parts/constrained/coleman-li.ts';
import { explainStall, noDescent, undefinedStart, watchProgress } from '../parts/constrained/endings.ts';
import { fractionToBoundary, interiorPoint, withInteriorStart } from '../parts/constrained/interior.ts';
import { lagrangianHessian, type LagrangianHessian } from '../parts/constrained/lagrangian-hessian.ts';
import {
  differentiate,
  excessOf,
  lagrangianSlope,
  pointAt,
  valuesAt,
  type Point,
  type Values,
} from '../parts/constrained/point.ts';
import { dogleg, newtonStep } from '../parts/dogleg.ts';
import { cauchyStep, distanceToBox, predictedDecrease, predictionAlong, type RegionStep } from '../parts/quadratic.ts';
import { bandedRadius, decreaseRatio } from '../parts/radius.ts';
import { averagingWeights, zhangHagerReference } from '../parts/reference.ts';
import { stalled } from '../parts/walk.ts';
import { elSobkyOptions, largestPenalty, type ElSobkyOptions } from './options/el-sobky.ts';

type Options = Required<ElSobkyOptions>;

/** El-Sobky, Abo-Elnaga and Ashry, "A nonmonotone trust region technique with active-set and interior-point methods". */
export const elSobky: Algorithm<ElSobkyOptions> = {
  ...elSobkyOptions,
  usesHessian: true,
  sizeLimit: 500,
  steps: (model, options, context) => steps(withInteriorStart(model, 0.01), options, context),
};

const escaped: Ending = {
  reason: 'diverging',
  message: 'The penalty function falls without limit outside the constraints. A larger initialPenalty may hold it.',
};

/** Algorithm 2.5. A step is reported once the next is known, since the paper's test looks at that one's length. */
function* steps(model: Model, options: Options, context: Context): Steps {
  const start = pointAt(model, model.start);
  if (!start) return yield* undefinedStart(model);
  const progress = watchProgress(start);
  const hessianAt = lagrangianHessian(model, options.curvature === 'bfgs' ? 'damped-bfgs' : 'exact');
  const bands = {
    low: options.acceptRatio,
    high: options.goodRatio,
    shrink: options.shrink,
    grow: options.grow,
    max: options.maxRadius,
  };
  const wanted = context.stopping === 'paper' ? options.feasibilityTolerance : 1e-4 * context.tolerance;
  const end = (ending: Ending): Ending => explainStall(ending, model, point, context.tolerance);

  const bottom = -1e30 * Math.max(1, Math.abs(start.f));
  let point: Point = start;
  let { initialRadius: radius, initialPenalty: penalty } = options;
  const average = zhangHagerReference(meritOf(model, start, penalty), averagingWeights(options.nonmonotoneWeight));
  let latest: Omit<Step, 'x' | 'objective'> = { outcome: 'start', stepNorm: 0, details: { radius, penalty } };
  let ending: Ending | undefined;
  let known: Subproblem | undefined;

  for (;;) {
    // Steps 2 and 3. Repaired, a step too short to help an infeasible point doubles the penalty and does not end the run.
    let found: RegionStep | undefined;
    while (!found) {
      if (known?.point !== point || known.penalty !== penalty)
        known = subproblem(model, point, penalty, hessianAt, options);
      found = dogleg(known.scaledGradient, known.curve, known.newton, radius);
      const violation = norm2(known.excess);
      const isIdle =
        norm2(found.step) <= options.stepTolerance && norm2(known.excessChange(found.step)) <= 0.1 * violation;
      if (options.stoppingTest === 'repaired' && isIdle && violation > wanted && penalty < largestPenalty) {
        [penalty, radius, found] = [2 * penalty, Math.max(radius, options.minRadius), undefined];
      }
    }
    const sub = known!;
    const { x, g } = point;
    const length = norm2(found.step);
    yield report(model, sub, found, latest, options);
    if (ending) return end(ending);
    if (penalty >= largestPenalty) return end(stalled(`The penalty has reached ${largestPenalty.toExponential()}.`));
    if (!(length > 0)) return end(noDescent);

    // Steps 4 to 6
    const { step, kind, tau, blocking, predicted } = damped(model, sub, found, radius, options);
    const s = multiplyEntries(sub.roots, step);
    const trial =
      options.damping === 'printed' ? clamp(add(x, s), model.lower, model.upper) : interiorPoint(x, 1, s, model);
    const merit = meritOf(model, point, penalty);
    if (options.referenceFloor === 'repaired') average.raise(merit);
    const reference = average.value();
    const values = valuesAt(model, trial);
    const meritThere = values ? meritOf(model, values, penalty) : NaN;
    const ratio = decreaseRatio(reference - meritThere, predicted, progress.noise(reference));
    const passes = ratio >= options.acceptRatio && predicted > 0;
    const next = passes ? differentiate(model, values) : undefined;
    // The right side of (2.25)
    const required = sub.violationSlope * Math.min(sub.violationSlope, radius);
    const activeChanges = next ? activeRows(model, next.c).filter((z, i) => z !== sub.active[i]).length : 0;
    latest = {
      outcome: next ? 'accepted' : values && !passes ? 'rejected' : 'invalid',
      stepNorm: norm2(s),
      trial: next ? undefined : trial,
      region: { radius, scale: sub.roots },
      prediction: predictionAlong(g, (v) => times(sub.hessian, v), s),
      details: {
        ...{ radius, ratio, penalty, reference, merit: meritThere, meritChange: meritThere - merit },
        ...{ kind, stepLength: tau, blocking, predicted, required, activeChanges },
      },
    };

    const before = radius;
    radius = bandedRadius(radius, next ? ratio : NaN, bands, length);
    if (!next) {
      ending = progress.rejected(before, radius);
      continue;
    }
    // Step 7, by Algorithm 2.4
    radius = Math.max(radius, options.minRadius);
    if (predicted < required) penalty *= 2;
    point = next;
    average.record(meritOf(model, next, penalty));
    const hasEscaped = meritThere < bottom && norm2(excessOf(model, next.c)) > options.feasibilityTolerance;
    ending = hasEscaped ? escaped : progress.idle(merit, meritThere, norm2(sub.scaledGradient) + norm2(sub.excess));
  }
}

/** The diagonal of Z in (2.1) */
function activeRows({ rowLower, rowUpper }: Model, c: Vector): Vector {
  return c.map((value, i) => (value <= rowLower[i] || value >= rowUpper[i] ? 1 : 0));
}

/** φ of (2.3) */
function meritOf(model: Model, { f, c }: Values, penalty: number): number {
  const excess = excessOf(model, c);
  return f + (penalty / 2) * dot(excess, excess);
}

/** (2.16) at one point and one penalty. A step d moves x by Y d. */
interface Subproblem {
  point: Point;
  penalty: number;
  /** Z P */
  excess: Vector;
  active: Vector;
  /** Y of (2.8) */
  roots: Vector;
  /** H of (2.12) */
  hessian: Dense;
  /** Y∇φ */
  scaledGradient: Vector;
  /** ‖Y∇P Z P‖ */
  violationSlope: number;
  newton: Vector;
  /** B d, by (2.15) */
  curve(d: Vector): Vector;
  /** Z ∇Pᵀ Y d */
  excessChange(d: Vector): Vector;
}

function subproblem(
  model: Model,
  point: Point,
  penalty: number,
  hessianAt: LagrangianHessian,
  options: Options,
): Subproblem {
  const { x, c, jacobian } = point;
  const excess = excessOf(model, c);
  const active = activeRows(model, c);
  const hessian = symmetricToDense(
    hessianAt(point, scale(options.constraintCurvature === 'printed' ? 0 : penalty, excess)),
  );
  const penalized = hessian.map((row) => row.slice());
  for (const row of toDense(jacobian).filter((_, i) => active[i])) {
    row.forEach((entry, j) => entry !== 0 && accumulate(penalized[j], penalty * entry, row));
  }
  const gradient = lagrangianSlope(point, scale(penalty, excess));
  const { weights, curvature } = settledColemanLi(x, gradient, model);
  const roots = weights.map(Math.sqrt);
  const matrix = scaledHessian(penalized, roots, curvature);
  const scaledGradient = multiplyEntries(roots, gradient);
  return {
    ...{ point, penalty, excess, active, roots, hessian, scaledGradient },
    violationSlope: norm2(multiplyEntries(roots, multiplyTransposed(jacobian, excess))),
    newton: newtonStep(scaledGradient, matrix) ?? mirroredNewtonStep(scaledGradient, matrix),
    curve: (d) => times(matrix, d),
    excessChange: (d) => multiplyEntries(active, multiply(jacobian, multiplyEntries(roots, d))),
  };
}

/** The paper has no Newton step unless B is positive definite. This one takes each eigenvalue's size. */
function mirroredNewtonStep(gradient: Vector, matrix: Dense): Vector {
  const { values, vectors } = symmetricEigen(matrix);
  const floor = 1e-14 * Math.max(1, normInf(values));
  return combine(
    vectors,
    times(vectors, gradient).map((part, i) => -part / Math.max(Math.abs(values[i]), floor)),
  );
}

interface Damped extends RegionStep {
  tau: number;
  blocking: number;
  predicted: number;
}

/** Algorithm 2.2. Repaired, it stops short of the bound, and takes the Cauchy step if that then gains more. */
function damped(model: Model, sub: Subproblem, found: RegionStep, radius: number, options: Options): Damped {
  const damp = ({ step, kind }: RegionStep): Damped => {
    const { t, index } = distanceToBox(sub.point.x, multiplyEntries(sub.roots, step), model);
    const share = options.damping === 'printed' ? 1 : fractionToBoundary(options.boundaryFraction, norm2(step));
    const tau = t > 1 ? 1 : share * t;
    const predicted = predictedDecrease(predictionAlong(sub.scaledGradient, sub.curve, step), tau);
    return { step: scale(tau, step), kind, tau, blocking: t > 1 ? -1 : index, predicted };
  };
  const main = damp(found);
  if (options.damping === 'printed' || main.blocking < 0) return main;
  const cauchy = damp(cauchyStep(sub.scaledGradient, sub.curve, radius));
  return cauchy.predicted > main.predicted ? cauchy : main;
}

function report(
  model: Model,
  sub: Subproblem,
  next: RegionStep,
  step: Omit<Step, 'x' | 'objective'>,
  options: Options,
): Step {
  const { point, penalty, excess, roots, violationSlope } = sub;
  const [violation, scaledGradient, length] = [excess, sub.scaledGradient, next.step].map(norm2);
  const isShort = length <= options.stepTolerance;
  // ρZP carries ρ times the rounding error of P. At a minimizer of φ the coming Newton step takes that error out.
  const multipliers = scale(
    penalty,
    isShort && next.kind === 'newton' ? add(excess, sub.excessChange(next.step)) : excess,
  );

  const repaired = options.stoppingTest === 'repaired';
  let paperTest = repaired
    ? { name: '‖Y∇φ‖ + ‖Y∇P ZP‖', value: scaledGradient + violationSlope, threshold: options.paperTolerance }
    : {
        name: '‖Y∇f‖ + ‖Y∇P ZP‖',
        value: norm2(multiplyEntries(roots, point.g)) + violationSlope,
        threshold: options.paperTolerance,
      };
  if (isShort && paperTest.value > paperTest.threshold)
    paperTest = { name: '‖d‖', value: length, threshold: options.stepTolerance };
  if (repaired && violation > options.feasibilityTolerance)
    paperTest = { name: '‖ZP‖', value: violation, threshold: options.feasibilityTolerance };
  return {
    ...step,
    x: point.x,
    objective: point.f,
    multipliers,
    boundMultipliers: boundMultipliers(point.x, lagrangianSlope(point, multipliers), model),
    details: { ...step.details, violation, scaledGradient, violationSlope, active: norm1(sub.active) },
    paperTest,
  };
}
