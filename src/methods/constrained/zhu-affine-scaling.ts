import { symmetricEigen } from '../../linalg/dense-decompositions.ts';
import { symmetricToDense, times } from '../../linalg/dense.ts';
import { multiply } from '../../linalg/sparse.ts';
import { add, norm2, normInf, scale, type Vector } from '../../linalg/vector.ts';
import type { Model } from '../../model/model.ts';
import { withSlacks } from '../../model/slacks.ts';
import type { Algorithm, Context, Ending, Step, Steps } from '../algorithm.ts';
import { backtrack } from '../parts/backtrack.ts';
import { boundMultipliers } from '../parts/constrained/coleman-li.ts';
import { explainStall, noDescent, undefinedStart, watchProgress } from '../parts/constrained/endings.ts';
import { fractionToBoundary, interiorPoint, withInteriorStart } from '../parts/constrained/interior.ts';
import { lagrangianHessian } from '../parts/constrained/lagrangian-hessian.ts';
import { augmentedLagrangian, normalDecrease } from '../parts/constrained/merit.ts';
import { fletcherLine } from '../parts/constrained/fletcher-line.ts';
import { inOriginal } from '../parts/constrained/reformulated.ts';
import { scaledSplit, unjammedWeights, type ScaledSplit } from '../parts/constrained/scaled-split.ts';
import { weightedPoint, type WeightedPoint } from '../parts/constrained/weighted-multipliers.ts';
import { distanceToBox, predictionAlong } from '../parts/quadratic.ts';
import { bandedRadius, decreaseRatio } from '../parts/radius.ts';
import { maxReference } from '../parts/reference.ts';
import { stalled } from '../parts/walk.ts';
import { zhuAffineScalingOptions, type ZhuAffineScalingOptions } from './options/zhu-affine-scaling.ts';

type Options = Required<ZhuAffineScalingOptions>;

/** Zhu, "An affine scaling interior point backtracking algorithm for nonlinear constrained optimisation". */
export const zhuAffineScaling: Algorithm<ZhuAffineScalingOptions> = {
  ...zhuAffineScalingOptions,
  usesHessian: true,
  sizeLimit: 250,
  steps(model, options, context) {
    const equalities = withSlacks(withInteriorStart(model, 0.01));
    return inOriginal(equalities, steps(equalities.model, options, context));
  },
};

/** The algorithm of Section 2. Multipliers here have the opposite sign to the paper's. */
function* steps(model: Model, options: Options, context: Context): Steps {
  const merit = ({ f, c, multipliers }: WeightedPoint): number => augmentedLagrangian(f, c, multipliers, penalty);
  const residualOf = ({ stationarity, c }: WeightedPoint): number => stationarity + norm2(c);
  const report = (point: WeightedPoint, step: Omit<Step, 'x' | 'objective'>): Step => ({
    ...step,
    x: point.x,
    objective: point.f,
    multipliers: point.multipliers,
    boundMultipliers: boundMultipliers(point.x, point.residual, model),
    details: {
      radius,
      penalty,
      ...step.details,
      merit: merit(point),
      scaledGradient: point.stationarity,
      violation: norm2(point.c),
    },
    paperTest: { name: '‖Pḡ‖ + ‖c‖', value: residualOf(point), threshold: options.paperTolerance },
  });
  const end = (ending: Ending): Ending => explainStall(ending, model, point, context.tolerance);

  const start = weightedPoint(model, model.start, new Float64Array(model.rowCount));
  if (!start) return yield* undefinedStart(model);
  const progress = watchProgress(start);
  const hessianAt = lagrangianHessian(model, options.curvature === 'bfgs' ? 'damped-bfgs' : 'exact');
  const bands = {
    low: options.poorRatio,
    high: options.goodRatio,
    shrink: options.shrink,
    grow: options.grow,
    max: options.maxRadius,
  };
  let point: WeightedPoint = start;
  let { initialRadius: radius, initialPenalty: penalty } = options;
  const recent = maxReference(merit(start), options.nonmonotoneMemory);
  yield report(point, { outcome: 'start', stepNorm: 0, details: {} });

  for (;;) {
    const from = point;
    const { x, g, c, jacobian, multipliers } = from;
    const hessian = symmetricToDense(hessianAt(from, multipliers));
    const hessianNorm = normInf(symmetricEigen(hessian).values);
    const splitWith = (weights: Vector): ScaledSplit =>
      scaledSplit(from, hessian, weights, options.verticalStep === 'repaired');
    const usual = splitWith(from.weights);

    while (point === from) {
      // Steps 4 and 5
      let step = usual.step(radius);
      while (options.jamGuard) {
        context.checkpoint();
        const weights = unjammedWeights(x, add(step.horizontal, step.vertical), step.split.weights, model);
        if (!weights) break;
        step = splitWith(weights).step(radius);
      }
      const { split, horizontal, vertical, columns } = step;
      const d = add(horizontal, vertical);
      if (!(norm2(d) > 0)) return end(noDescent);
      const blocked = distanceToBox(x, d, model);
      const first = firstLength(blocked.t, norm2(d), options);
      const horizontalLimit = firstLength(distanceToBox(x, horizontal, model).t, norm2(horizontal), options);
      const line = fletcherLine(model, from, step, horizontalLimit);
      const trial = interiorPoint(x, first, d, model);
      const tried = {
        trial,
        stepNorm: first * norm2(d),
        region: split.region(radius),
        prediction: predictionAlong(g, (v) => times(hessian, v), scale(first, d)),
        details: {
          ...columns,
          normalDecrease: normalDecrease(c, multiply(jacobian, d)),
          scaling: split === usual ? 'usual' : 'guarded',
          alpha: blocked.t,
          blocking: blocked.t <= 1 ? blocked.index : -1,
        },
      };

      // Step 3, by (2.13) and (2.14), which need the step.
      const isDefined = line.at(first) !== undefined;
      const penaltyFloor = isDefined ? leastPenalty(line.lipschitz(first), hessianNorm, split, options) : NaN;
      if (penalty < penaltyFloor) penalty = Math.max(penalty + options.penaltyIncrement, penaltyFloor);

      // Steps 6 and 7, by (2.17)
      const noise = progress.noise(merit(from));
      const cauchyBound = split.stationarity * Math.min(split.stationarity / split.norm, radius);
      const normalBound =
        (options.descentTest === 'printed' ? 1 : norm2(c)) * Math.min(norm2(c), radius / split.inverseNorm);
      const [slope, predicted] = isDefined
        ? [line.slope(first, penalty), line.fullDecrease(first, penalty)]
        : [NaN, NaN];
      const owed = options.penaltyIncrement * normalBound - noise;
      Object.assign(tried.details, { penaltyFloor, slope, predicted, cauchyBound, normalBound });
      if (!(
        -slope >= options.slopeShare * cauchyBound + owed && predicted >= options.modelShare * cauchyBound + owed
      )) {
        yield report(from, { ...tried, outcome: isDefined ? 'rejected' : 'invalid' });
        const ending = progress.rejected(radius, options.descentShrink * radius);
        if (ending) return end(ending);
        radius *= options.descentShrink;
        continue;
      }

      // Steps 8 and 9, by (2.18)
      const reference = Math.max(recent.value(), merit(from));
      const found = backtrack({
        value: (t) => (line.at(t) ? merit(line.at(t)!) : NaN),
        ceiling: (t) => reference + options.sufficientDecrease * t * Math.min(line.slope(t, penalty), 0) + noise,
        first,
        shrink: options.backtrackFactor,
        shortest: 1e-14,
      });
      if (!found) return end(stalled('The step length fell below 1e-14, at a bound or for want of a decrease.'));
      const { t, value, backtracks } = found;

      // Step 10: the ratio only sets the radius.
      const decrease = line.decrease(t, penalty);
      const signed = options.ratioSign === 'printed' ? -1 : 1;
      const ratio = decrease + noise > 0 ? signed * decreaseRatio(reference - value, decrease, noise) : -1;
      point = line.at(t)!;
      recent.record(value);
      yield report(point, {
        ...tried,
        outcome: backtracks > 0 ? 'backtracked' : 'accepted',
        trial: backtracks > 0 ? trial : undefined,
        details: { ...tried.details, ratio, reference, meritChange: value - merit(from), stepLength: t, backtracks },
      });
      radius = bandedRadius(radius, ratio, bands);
      const ending = progress.idle(merit(from), value, residualOf(point));
      if (ending) return end(ending);
    }
  }
}

/** The longest step to try along a direction that meets a bound at `alpha`, by (2.19). */
function firstLength(alpha: number, length: number, options: Options): number {
  if (alpha > 1) return 1;
  const theta = fractionToBoundary(options.boundaryFraction, length);
  if (options.firstStepLength === 'repaired') return theta * alpha;
  const t = options.backtrackFactor ** Math.ceil(Math.log(alpha) / Math.log(options.backtrackFactor));
  return t < alpha ? t : theta * t;
}

/** ν of (2.13) */
function leastPenalty(
  lipschitz: number,
  hessianNorm: number,
  { norm, inverseNorm }: ScaledSplit,
  options: Options,
): number {
  const { penaltyMargin: tau, slopeShare, modelShare } = options;
  const l = Math.max(4 * lipschitz, 1);
  const wide = ((1 - tau) * l + 2 * hessianNorm) / (1 - 2 * tau);
  return Math.max(
    inverseNorm * l,
    (l * l) / (Math.min(2 * modelShare, slopeShare) * norm),
    wide * (wide + inverseNorm),
  );
}
