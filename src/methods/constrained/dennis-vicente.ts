import { symmetricToDense } from '../../linalg/dense.ts';
import { multiplySymmetric, type SparseMatrix } from '../../linalg/sparse.ts';
import { addScaled, gather, multiplyEntries, norm2, subtract, type Vector } from '../../linalg/vector.ts';
import type { Model } from '../../model/model.ts';
import type { Algorithm, Context, Step, Steps } from '../algorithm.ts';
import { boundMultipliers, settledColemanLi, unscaled } from '../parts/constrained/coleman-li.ts';
import { noDescent, undefinedStart, watchProgress } from '../parts/constrained/endings.ts';
import { boundGap, interiorPoint, withInteriorStart } from '../parts/constrained/interior.ts';
import { lagrangianHessian, refuseDense } from '../parts/constrained/lagrangian-hessian.ts';
import { differentiate, pointAt, valuesAt, type Point } from '../parts/constrained/point.ts';
import { shiftedNewtonStep } from '../parts/dogleg.ts';
import { distanceToBox, distanceToSphere, predictedDecrease, predictionAlong, type Box } from '../parts/quadratic.ts';
import { bandedRadius, decreaseRatio } from '../parts/radius.ts';
import { steihaug, type SteihaugStep } from '../parts/steihaug.ts';
import { dennisVicenteOptions, type DennisVicenteOptions } from './options/dennis-vicente.ts';

type Options = Required<DennisVicenteOptions>;

/** Dennis and Vicente, "Trust-region interior-point algorithms for minimization problems with simple bounds". */
export const dennisVicente: Algorithm<DennisVicenteOptions> = {
  ...dennisVicenteOptions,
  usesHessian: true,
  refuse: (model, { step }) => (step === 'dogleg' ? refuseDense(model, "step: 'dogleg'", 500) : undefined),
  steps: (model, options, context) => steps(withInteriorStart(model, 0.1), options, context),
};

/** A point with its scaling Dᵖ, the region's S, and ‖Dᵖg‖. */
interface Scaled extends Point {
  scaling: Vector;
  widths?: Vector;
  scaledGradient: number;
}

function* steps(model: Model, options: Options, context: Context): Steps {
  const scaled = (point: Point): Scaled => {
    const scaling = settledColemanLi(point.x, point.g, model).weights.map((weight) => weight ** options.exponent);
    const widths = options.region === 'scaled' ? scaling : undefined;
    return { ...point, scaling, widths, scaledGradient: norm2(multiplyEntries(scaling, point.g)) };
  };
  const report = ({ x, f, g, scaledGradient }: Scaled, step: Omit<Step, 'x' | 'objective'>): Step => ({
    ...step,
    x,
    objective: f,
    boundMultipliers: boundMultipliers(x, g, model),
    details: { ...step.details, scaledGradient, boundGap: boundGap(x, model) },
    paperTest: { name: '‖Dᵖg‖', value: scaledGradient, threshold: options.paperTolerance },
  });

  const start = pointAt(model, model.start);
  if (!start) return yield* undefinedStart(model);
  const progress = watchProgress(start);
  const hessianAt = lagrangianHessian(model, 'exact');
  const bands = {
    low: options.acceptRatio,
    high: options.goodRatio,
    shrink: options.shrink,
    grow: options.grow,
    max: 1e30,
  };
  let point = scaled(start);
  let radius = options.initialRadius;
  yield report(point, { outcome: 'start', stepNorm: 0, details: { radius } });

  for (;;) {
    const { x, f, g, c, widths } = point;
    const hessian = hessianAt(point, c);
    const multiply = (v: Vector): Vector => multiplySymmetric(hessian, v);

    for (let accepted = false; !accepted;) {
      // Step 2.2
      const { found, cauchy } = trialStep(model, point, hessian, radius, options, context);
      const prediction = predictionAlong(g, multiply, found.step);
      const predicted = predictedDecrease(prediction);
      if (!(predicted > 0)) return noDescent;

      // Step 2.3, with the radius rule of Section 6
      const trial = interiorPoint(x, 1, found.step, model);
      const values = valuesAt(model, trial);
      const ratio = values ? decreaseRatio(f - values.f, predicted, progress.noise(f)) : NaN;
      const next = ratio >= options.acceptRatio ? differentiate(model, values) : undefined;
      const stepNorm = norm2(found.step);
      const regionNorm = norm2(unscaled(found.step, widths));
      if (next) [point, accepted] = [scaled(next), true];
      yield report(point, {
        outcome: next ? 'accepted' : ratio < options.acceptRatio ? 'rejected' : 'invalid',
        stepNorm,
        trial: next ? undefined : trial,
        region: { radius, scale: widths },
        prediction,
        details: {
          radius,
          ratio,
          kind: found.kind,
          regionNorm,
          cauchyShare: predicted / predictedDecrease(predictionAlong(g, multiply, cauchy)),
          cgSteps: found.steps,
          blocking: found.blocking,
        },
      });

      const before = radius;
      radius = bandedRadius(
        radius,
        next ? ratio : NaN,
        bands,
        options.shrinkRule === 'printed' ? stepNorm : regionNorm,
      );
      const ending = next ? progress.idle(f, next.f, point.scaledGradient) : progress.rejected(before, radius);
      if (ending) return ending;
    }
  }
}

/** A step within (3) and (4) that gains at least as much as the Cauchy step (5). */
function trialStep(
  model: Model,
  { x, g, scaling, widths }: Scaled,
  hessian: SparseMatrix,
  radius: number,
  options: Options,
  { checkpoint }: Context,
): { found: Omit<SteihaugStep, 'kind'> & { kind: string }; cauchy: Vector } {
  const multiply = (v: Vector): Vector => multiplySymmetric(hessian, v);
  const sigma = options.boundaryFraction;
  const toward = (bounds: Vector, share: number): Vector => bounds.map((bound, i) => share * (bound - x[i]));
  const within = (share: number): Box => ({ lower: toward(model.lower, share), upper: toward(model.upper, share) });
  const box = within(sigma);
  const shared = {
    scale: widths,
    preconditioner: multiplyEntries(scaling, scaling),
    tolerance: options.cgTolerance,
    checkpoint,
  };
  const conjugate = (maxSteps: number, limits = box): SteihaugStep =>
    steihaug(g, multiply, radius, { ...shared, box: limits, maxSteps });

  const first = conjugate(1);
  const cauchy = first.step;
  const isInterior = first.kind === 'converged' || first.kind === 'step limit';
  if (options.step === 'cauchy' || (options.step === 'dogleg' && !isInterior))
    return { found: { ...first, kind: 'cauchy' }, cauchy };

  if (options.step === 'conjugate-gradient') {
    if (options.boundaryCut === 'repaired') return { found: conjugate(10 * x.length), cauchy };
    const found = conjugate(10 * x.length, within(1));
    if (found.blocking < 0) return { found, cauchy };
    const inner = conjugate(found.steps - 1, within(1)).step;
    return { found: { ...found, step: addScaled(inner, sigma, subtract(found.step, inner)) }, cauchy };
  }

  // The paper only mentions a dogleg. This one minimizes along the ray from the Cauchy step through a shifted Newton step.
  const moving = [...scaling.keys()].filter((i) => scaling[i] > 0);
  const dense = symmetricToDense(hessian);
  const newton = new Float64Array(x.length);
  const reduced = shiftedNewtonStep(
    gather(g, moving),
    moving.map((i) => gather(dense[i], moving)),
  ).step;
  moving.forEach((i, k) => (newton[i] = reduced[k]));
  const leg = subtract(newton, cauchy);
  const { slope, curvature } = predictionAlong(addScaled(g, 1, multiply(cauchy)), multiply, leg);
  if (!(slope < 0)) return { found: { ...first, kind: 'cauchy' }, cauchy };
  const toBox = distanceToBox(cauchy, leg, box);
  const toSphere = distanceToSphere(unscaled(cauchy, widths), unscaled(leg, widths), radius);
  const t = Math.min(curvature > 0 ? -slope / curvature : Infinity, toSphere, toBox.t);
  const kind = Math.abs(t - 1) < 1e-6 ? 'newton' : 'dogleg';
  return {
    found: { step: addScaled(cauchy, t, leg), kind, steps: 1, blocking: t === toBox.t ? toBox.index : -1 },
    cauchy,
  };
}
