import { symmetricToDense } from '../../linalg/dense.ts';
import { multiplySymmetric, type SparseMatrix } from '../../linalg/sparse.ts';
import { add, distance, dot, multiplyEntries, norm2, scale, type Vector } from '../../linalg/vector.ts';
import type { Model } from '../../model/model.ts';
import type { Algorithm, Context, Step, Steps } from '../algorithm.ts';
import { backtrack } from '../parts/backtrack.ts';
import { boundMultipliers, scaledHessian, settledColemanLi } from '../parts/constrained/coleman-li.ts';
import { noDescent, undefinedStart, watchProgress } from '../parts/constrained/endings.ts';
import { boundGap, fractionToBoundary, interiorPoint, withInteriorStart } from '../parts/constrained/interior.ts';
import { lagrangianHessian, refuseDense } from '../parts/constrained/lagrangian-hessian.ts';
import { differentiate, pointAt, valuesAt, type Point } from '../parts/constrained/point.ts';
import { exactStep } from '../parts/exact-step.ts';
import { distanceToBox, predictedDecrease, predictionAlong } from '../parts/quadratic.ts';
import { bandedRadius, decreaseRatio } from '../parts/radius.ts';
import { steihaug } from '../parts/steihaug.ts';
import { stalled } from '../parts/walk.ts';
import { tongZhouBoundsOptions, type TongZhouBoundsOptions } from './options/tong-zhou-bounds.ts';

type Options = Required<TongZhouBoundsOptions>;

/** Tong and Zhou, "Combining trust-region and line-search algorithms for minimization subject to bounds". */
export const tongZhouBounds: Algorithm<TongZhouBoundsOptions> = {
  ...tongZhouBoundsOptions,
  usesHessian: true,
  refuse(model, { step, curvature }) {
    if (step === 'exact') return refuseDense(model, "step: 'exact'", 500);
    return curvature === 'bfgs' ? refuseDense(model, "curvature: 'bfgs'", 1000) : undefined;
  },
  steps: (model, options, context) => steps(withInteriorStart(model, 0.1), options, context),
};

/** A point with D of (2.1), the diagonal gJ of (2.3), and ĝ = Dg. */
interface Scaled extends Point {
  roots: Vector;
  curvature: Vector;
  scaledGradient: Vector;
}

/** Algorithm 3.1 */
function* steps(model: Model, options: Options, context: Context): Steps {
  const scaled = (point: Point): Scaled => {
    const { weights, curvature } = settledColemanLi(point.x, point.g, model);
    const roots = weights.map(Math.sqrt);
    const added = options.boundCurvature === 'printed' ? point.g.map(Math.abs) : curvature;
    return { ...point, roots, curvature: added, scaledGradient: multiplyEntries(roots, point.g) };
  };
  const report = ({ x, f, g, scaledGradient }: Scaled, step: Omit<Step, 'x' | 'objective'>): Step => ({
    ...step,
    x,
    objective: f,
    boundMultipliers: boundMultipliers(x, g, model),
    details: { ...step.details, subproblems, scaledGradient: norm2(scaledGradient), boundGap: boundGap(x, model) },
    paperTest: { name: '‖Dg‖', value: norm2(scaledGradient), threshold: options.paperTolerance },
  });

  const start = pointAt(model, model.start);
  if (!start) return yield* undefinedStart(model);
  const progress = watchProgress(start);
  const hessianAt = lagrangianHessian(model, options.curvature);
  const bands = {
    low: options.acceptRatio,
    high: options.goodRatio,
    shrink: options.shrink,
    grow: options.grow,
    max: options.maxRadius,
  };
  let point = scaled(start);
  let radius = options.initialRadius;
  let subproblems = 0;
  yield report(point, { outcome: 'start', stepNorm: 0, details: { radius } });

  for (;;) {
    const from = point;
    const { x, f, g, c, roots } = from;
    const hessian = hessianAt(from, c);

    while (point === from) {
      // Steps 2 and 3
      const { d, predicted, columns } = trialStep(model, from, hessian, radius, options, context);
      subproblems++;
      if (!(predicted > 0)) return noDescent;

      // Step 4
      const noise = progress.noise(f);
      const trial = interiorPoint(x, 1, d, model);
      const values = valuesAt(model, trial);
      const ratio = values ? decreaseRatio(f - values.f - columns.boundTerm, predicted, noise) : NaN;
      let next = ratio >= options.acceptRatio ? differentiate(model, values) : undefined;
      const prediction = predictionAlong(g, (v) => multiplySymmetric(hessian, v), d);
      const details = { radius, ratio, ...columns };
      const tried = { stepNorm: norm2(d), region: { radius, scale: roots }, prediction, details };
      const before = radius;
      // Steps 5 and 6
      radius = bandedRadius(radius, next ? ratio : NaN, bands);

      if (next) {
        point = scaled(next);
        yield report(point, { ...tried, outcome: 'accepted', details: { ...details, stepLength: 1, backtracks: 0 } });
      } else {
        const outcome = ratio < options.acceptRatio ? 'rejected' : 'invalid';
        if (outcome === 'invalid' || options.afterPoorStep === 'resolve')
          yield report(point, { ...tried, outcome, trial });
        const ending = progress.rejected(before, radius);
        if (ending) return ending;
        if (options.afterPoorStep === 'resolve') continue;

        // Step 5, with the test (3.2)
        const ceiling = (t: number): number => f + options.sufficientDecrease * t * prediction.slope + noise;
        const value = (t: number): number => {
          const shorter = valuesAt(model, interiorPoint(x, t, d, model));
          next = shorter && shorter.f <= ceiling(t) ? differentiate(model, shorter) : undefined;
          return next?.f ?? NaN;
        };
        const { backtrackFactor } = options;
        const found = backtrack({ value, ceiling, first: backtrackFactor, shrink: backtrackFactor, shortest: 1e-20 });
        if (!found || !next) return stalled('Backtracking found no decrease down to a step length of 1e-20.');
        point = scaled(next);
        const searched = { ...details, stepLength: found.t, backtracks: found.backtracks + 1 };
        yield report(point, {
          ...tried,
          outcome: 'backtracked',
          trial,
          stepNorm: distance(x, point.x),
          details: searched,
        });
      }
    }
    const ending = progress.idle(f, point.f, norm2(point.scaledGradient));
    if (ending) return ending;
  }
}

/** The better of the subproblem's solution and the scaled gradient, each stepped back into the box. */
function trialStep(
  model: Model,
  { x, roots, curvature, scaledGradient }: Scaled,
  hessian: SparseMatrix,
  radius: number,
  options: Options,
  { checkpoint }: Context,
): { d: Vector; predicted: number; columns: Record<string, number | string> & { boundTerm: number } } {
  // (2.5), in z = D⁻¹s, where nothing is divided by a distance
  const multiply = (z: Vector): Vector =>
    add(multiplyEntries(roots, multiplySymmetric(hessian, multiplyEntries(roots, z))), multiplyEntries(curvature, z));
  const found =
    options.step === 'exact'
      ? { ...exactStep(scaledGradient, scaledHessian(symmetricToDense(hessian), roots, curvature), radius), steps: 0 }
      : steihaug(scaledGradient, multiply, radius, { tolerance: options.cgTolerance, checkpoint });

  // (2.8)-(2.13)
  const stepBack = (
    z: Vector,
    cap: number,
  ): { z: Vector; predicted: number; alpha: number; tau: number; theta: number } => {
    const s = multiplyEntries(roots, z);
    const along = predictionAlong(scaledGradient, multiply, z);
    const alpha = distanceToBox(x, s, model).t;
    const tau = Math.min(cap, alpha, along.curvature > 0 ? Math.max(0, -along.slope / along.curvature) : Infinity);
    const theta = tau < alpha ? 1 : fractionToBoundary(options.boundaryFraction, tau * norm2(s));
    return { z: scale(theta * tau, z), predicted: predictedDecrease(along, theta * tau), alpha, tau, theta };
  };
  const solved = stepBack(found.step, 1);
  const steepest = stepBack(scale(-1 / (norm2(scaledGradient) || 1), scaledGradient), radius);
  const { z, predicted, ...lengths } = steepest.predicted > solved.predicted ? steepest : solved;
  return {
    d: multiplyEntries(roots, z),
    predicted,
    columns: {
      kind: found.kind,
      candidate: z === solved.z ? 'subproblem' : 'gradient',
      ...lengths,
      predicted,
      gradientPredicted: steepest.predicted,
      boundTerm: dot(z, multiplyEntries(curvature, z)) / 2,
      cgSteps: found.steps,
    },
  };
}
