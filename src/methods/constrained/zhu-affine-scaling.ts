import { symmetricEigen } from '../../linalg/dense-decompositions.ts';
import { symmetricToDense, times } from '../../linalg/dense.ts';
import { multiply, multiplyTransposed } from '../../linalg/sparse.ts';
import { add, addScaled, dot, equal, norm2, normInf, scale, subtract, type Vector } from '../../linalg/vector.ts';
import type { Model } from '../../model/model.ts';
import { withSlacks } from '../../model/slacks.ts';
import type { Algorithm, Context, Ending, Step, Steps } from '../algorithm.ts';
import { backtrack } from '../parts/backtrack.ts';
import { boundMultipliers } from '../parts/constrained/coleman-li.ts';
import { explainStall, noDescent, undefinedStart, watchProgress } from '../parts/constrained/endings.ts';
import { fractionToBoundary, interiorPoint, withInteriorStart } from '../parts/constrained/interior.ts';
import { lagrangianHessian } from '../parts/constrained/lagrangian-hessian.ts';
import { augmentedLagrangian, normalDecrease } from '../parts/constrained/merit.ts';
import { pointAt, type Point } from '../parts/constrained/point.ts';
import { inOriginal } from '../parts/constrained/reformulated.ts';
import { scaledSplit, unjammedWeights, type ScaledSplit } from '../parts/constrained/scaled-split.ts';
import { weightedMultipliers, type WeightedMultipliers } from '../parts/constrained/weighted-multipliers.ts';
import { distanceToBox, predictedDecrease, predictionAlong } from '../parts/quadratic.ts';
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

/** A point with λ(x) of (2.4). Multipliers here have the opposite sign to the paper's. */
type Weighted = Point & WeightedMultipliers;

function* steps(model: Model, options: Options, context: Context): Steps {
  const weighted = (x: Vector, guess: Vector): Weighted | undefined => {
    const point = pointAt(model, x);
    return point && { ...point, ...weightedMultipliers(point, model, guess) };
  };
  const merit = ({ f, c, multipliers }: Weighted): number => augmentedLagrangian(f, c, multipliers, penalty);
  const residualOf = ({ stationarity, c }: Weighted): number => stationarity + norm2(c);
  const report = (point: Weighted, step: Omit<Step, 'x' | 'objective'>): Step => ({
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
  const end = (ending: Ending, { x, c, jacobian }: Point): Ending => {
    const slope = multiplyTransposed(jacobian, c);
    return explainStall(ending, x, c, add(slope, boundMultipliers(x, slope, model)), context.tolerance);
  };

  const start = weighted(model.start, new Float64Array(model.rowCount));
  if (!start) return yield* undefinedStart(model);
  const progress = watchProgress(start);
  const hessianAt = lagrangianHessian(model, options.hessian === 'bfgs' ? 'damped-bfgs' : 'exact');
  const bands = {
    low: options.poorRatio,
    high: options.growRatio,
    shrink: options.shrink,
    grow: options.grow,
    max: options.maxRadius,
  };
  let point: Weighted = start;
  let { initialRadius: radius, initialPenalty: penalty } = options;
  const recent = maxReference(merit(start), options.nonmonotoneMemory);
  yield report(point, { outcome: 'start', stepNorm: 0, details: {} });

  for (;;) {
    const from = point;
    const { x, g, c, jacobian, multipliers, residual } = from;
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
      const { split, horizontal, vertical, along, columns } = step;
      const d = add(horizontal, vertical);
      if (!(norm2(d) > 0)) return end(noDescent, from);
      const change = multiply(jacobian, d);
      const blocked = distanceToBox(x, d, model);
      const first = firstLength(blocked.t, norm2(d), options);
      const horizontalLimit = firstLength(distanceToBox(x, horizontal, model).t, norm2(horizontal), options);

      // λ(x) is needed along d and along its horizontal part, at lengths that stay inside the bounds.
      const seen: Weighted[] = [from];
      const at = (t: number, direction: Vector): Weighted | undefined => {
        const to = interiorPoint(x, t, direction, model);
        const found = seen.find((known) => equal(known.x, to)) ?? weighted(to, multipliers);
        if (found) seen.push(found);
        return found;
      };
      const secant = (t: number, direction: Vector): Vector => {
        const there = at(t, direction);
        return there ? scale(1 / t, subtract(there.multipliers, multipliers)) : multipliers.map(() => NaN);
      };
      // The horizontal point may be undefined where the step itself is not; the secant along d then stands in.
      const secants = (t: number): [Vector, Vector] => {
        const shorter = Math.min(t, horizontalLimit);
        return [
          secant(t, d),
          model.rowCount > 0 && at(shorter, horizontal) ? secant(shorter, horizontal) : secant(t, d),
        ];
      };
      // (2.12) and (2.16), for the step t d. The first length gives the paper's terms whenever it is 1.
      const slopeAt = (t: number): number => dot(residual, d) + dot(secant(t, d), c) + 2 * penalty * dot(c, change);
      const modelChange = (t: number, [full, level]: [Vector, Vector], horizontalLength: number): number =>
        -predictedDecrease(along, horizontalLength) -
        (horizontalLength * t * dot(level, change)) / 2 +
        t * dot(full, addScaled(c, t / 2, change)) -
        penalty * normalDecrease(c, scale(t, change));

      const trial = interiorPoint(x, first, d, model);
      const tried = {
        trial,
        stepNorm: first * norm2(d),
        region: split.region(radius),
        prediction: predictionAlong(g, (v) => times(hessian, v), scale(first, d)),
        details: {
          ...columns,
          normalDecrease: normalDecrease(c, change),
          scaling: split === usual ? 'usual' : 'guarded',
          alpha: blocked.t,
          blocking: blocked.t <= 1 ? blocked.index : -1,
        } as Step['details'],
      };

      let passes = false;
      const noise = (): number => progress.noise(merit(from));
      if (at(first, d)) {
        // Step 3, by (2.13) and (2.14)
        const estimates = secants(first);
        const lipschitz = Math.max(
          norm2(estimates[0]) / norm2(d),
          norm2(estimates[1]) / (norm2(horizontal) || Infinity),
        );
        const penaltyFloor = leastPenalty(lipschitz, hessianNorm, split, options);
        if (penalty < penaltyFloor) penalty = Math.max(penalty + options.penaltyIncrement, penaltyFloor);

        // Steps 6 and 7, by (2.17)
        const cauchy = split.stationarity * Math.min(split.stationarity / split.norm, radius);
        const normal =
          (options.descentTest === 'printed' ? 1 : norm2(c)) * Math.min(norm2(c), radius / split.inverseNorm);
        const [slope, predicted] = [slopeAt(first), -modelChange(1, estimates, 1)];
        const owed = options.penaltyIncrement * normal - noise();
        passes = -slope >= options.slopeShare * cauchy + owed && predicted >= options.modelShare * cauchy + owed;
        Object.assign(tried.details, { penaltyFloor, slope, predicted, cauchyBound: cauchy, normalBound: normal });
      }
      if (!passes) {
        yield report(from, { ...tried, outcome: 'slope' in tried.details ? 'rejected' : 'invalid' });
        const ending = progress.rejected(radius, (radius *= options.descentShrink));
        if (ending) return end(ending, from);
        continue;
      }

      // Steps 8 and 9, by (2.18)
      const reference = Math.max(recent.value(), merit(from));
      const found = backtrack({
        value: (t) => (at(t, d) ? merit(at(t, d)!) : NaN),
        ceiling: (t) => reference + options.armijo * t * Math.min(slopeAt(t), 0) + noise(),
        first,
        shrink: options.backtrackFactor,
        shortest: 1e-14,
      });
      if (!found) return end(stalled('The step length fell below 1e-14, at a bound or for want of a decrease.'), from);
      const { t, value, backtracks } = found;

      // Step 10: the ratio only sets the radius.
      const decrease = -modelChange(t, secants(t), Math.min(t, horizontalLimit));
      const signed = options.ratioSign === 'printed' ? -1 : 1;
      const ratio = decrease + noise() > 0 ? signed * decreaseRatio(reference - value, decrease, noise()) : -1;
      point = at(t, d)!;
      recent.record(value);
      yield report(point, {
        ...tried,
        outcome: backtracks > 0 ? 'backtracked' : 'accepted',
        trial: backtracks > 0 ? trial : undefined,
        details: { ...tried.details, ratio, reference, meritChange: value - merit(from), stepLength: t, backtracks },
      });
      radius = bandedRadius(radius, ratio, bands);
      const ending = progress.idle(merit(from), value, residualOf(point));
      if (ending) return end(ending, point);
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
