import { combine, identity, restrict, times, type Dense } from '../../linalg/dense.ts';
import { multiplySymmetric } from '../../linalg/sparse.ts';
import { add, dot, filled, multiplyEntries, norm2, scale, subtract, type Vector } from '../../linalg/vector.ts';
import type { Model } from '../../model/model.ts';
import { asInequalities } from '../../model/slacks.ts';
import type { Algorithm, Step, Steps } from '../algorithm.ts';
import { unscaled } from '../parts/constrained/coleman-li.ts';
import { noDescent, undefinedStart, watchProgress } from '../parts/constrained/endings.ts';
import { lagrangianHessian } from '../parts/constrained/lagrangian-hessian.ts';
import { augmentedLagrangian, sufficientPenalty } from '../parts/constrained/merit.ts';
import { lagrangianSlope, pointAt } from '../parts/constrained/point.ts';
import { inOriginal } from '../parts/constrained/reformulated.ts';
import { withLeastSquares, type SplitPoint } from '../parts/constrained/row-space.ts';
import { predictedDecrease, predictionAlong, type Product } from '../parts/quadratic.ts';
import { decreaseRatio } from '../parts/radius.ts';
import { steihaug } from '../parts/steihaug.ts';
import { stalled } from '../parts/walk.ts';
import { tongZhouInequalityOptions, type TongZhouInequalityOptions } from './options/tong-zhou-inequality.ts';

type Options = Required<TongZhouInequalityOptions>;

const needsRank = 'needs the gradients of all constraints and bounds to be independent, active or not';

/** Tong and Zhou, "Global convergence of a trust-region algorithm for inequality constrained optimization". */
export const tongZhouInequality: Algorithm<TongZhouInequalityOptions> = {
  ...tongZhouInequalityOptions,
  usesHessian: true,
  sizeLimit: 500,
  refuse(model) {
    const hasRange = (lower: Vector, upper: Vector): boolean =>
      lower.some((limit, i) => Number.isFinite(upper[i] - limit));
    if (hasRange(model.lower, model.upper)) return `it ${needsRank}, and a variable here has two bounds`;
    if (hasRange(model.rowLower, model.rowUpper)) return `it ${needsRank}, and a constraint here has two limits`;
    const { rowCount, variableCount } = asInequalities(model).model;
    if (rowCount <= variableCount) return undefined;
    return `it ${needsRank}, and this problem has ${rowCount} of them on ${variableCount} variables`;
  },
  steps(model, options) {
    const inequalities = asInequalities(model);
    return inOriginal(inequalities, steps(inequalities.model, options));
  },
};

/** A point u = (x, s), with C = h + s and the x part of each column of W. The slack part of W is [I 0]. */
interface Slacked extends SplitPoint {
  slacks: Vector;
  residual: Vector;
  basis: Dense;
}

function slacked(point: SplitPoint, slacks: Vector): Slacked {
  const { space, c } = point;
  return {
    ...point,
    slacks,
    residual: add(c, slacks),
    basis: [...identity(c.length).map(space.newtonStep), ...space.nullSpace()],
  };
}

/** D of (2.6) and (3.7), from a gradient in W's coordinates. */
function scalingOf(gradient: Vector, slacks: Vector): Vector {
  return gradient.map((slope, i) => (i < slacks.length && slope >= 0 ? slacks[i] : 1));
}

/** The two terms of the stopping test. */
function residuals({ g, slacks, residual, basis }: Slacked): { violation: number; scaledGradient: number } {
  const reduced = times(basis, g);
  return { violation: norm2(residual), scaledGradient: norm2(multiplyEntries(scalingOf(reduced, slacks), reduced)) };
}

/** Algorithm 4.1 */
function* steps(model: Model, options: Options): Steps {
  const report = (point: Slacked, step: Omit<Step, 'x' | 'objective'>): Step => {
    const { x, f, multipliers, slacks, space } = point;
    const terms = residuals(point);
    return {
      ...step,
      x,
      objective: f,
      multipliers,
      details: {
        ...step.details,
        ...terms,
        leastSlack: Math.min(...slacks),
        leastSingularValue: space.leastSingularValue,
      },
      paperTest: {
        name: '‖C‖ + ‖DWᵀ∇F‖',
        value: terms.violation + terms.scaledGradient,
        threshold: options.paperTolerance,
      },
    };
  };

  const m = model.rowCount;
  const start = withLeastSquares(pointAt(model, model.start));
  if (!start) return yield* undefinedStart(model);
  if (start.space.rank < m) {
    yield { outcome: 'start', x: start.x, objective: start.f, stepNorm: 0, details: {} };
    return stalled(
      `The method ${needsRank}; at the start ${m} of them have rank ${start.space.rank}. Try another start.`,
    );
  }
  const progress = watchProgress(start);
  const hessianAt = lagrangianHessian(model, 'exact');
  let point = slacked(start, filled(m, options.initialSlack));
  let { initialRadius: radius, initialPenalty: lastPenalty } = options;
  yield report(point, { outcome: 'start', stepNorm: 0, details: { radius, penalty: lastPenalty } });

  for (;;) {
    const from = point;
    const { x, f, g, slacks, residual, multipliers } = from;
    const hessian = options.curvature === 'exact' ? hessianAt(from, multipliers) : 'identity';
    const curve = (v: Vector): Vector => (hessian === 'identity' ? v : multiplySymmetric(hessian, v));
    const slackCurvature = hessian === 'identity' ? 1 : 0;
    const reduced = restrict(from.basis, curve);
    for (let i = 0; i < m; i++) reduced[i][i] += slackCurvature;

    while (point === from) {
      // Step 2
      const { dx, ds, alpha, reach, columns } = trialStep(from, curve, reduced, radius, options);
      const length = Math.hypot(norm2(dx), norm2(ds));
      if (!(length > 0)) return noDescent;

      // Steps 3 and 4. C + Jd is (1 − α) C. A point where the gradients are dependent has no W, and is rejected.
      const trial = add(x, dx);
      const split = withLeastSquares(pointAt(model, trial));
      const there = split && split.space.rank === m ? slacked(split, add(slacks, ds)) : undefined;
      const prediction = predictionAlong(g, curve, dx);
      const normalGain = alpha * (2 - alpha) * dot(residual, residual);
      const rise =
        dot(lagrangianSlope(from, multipliers), dx) +
        dot(multipliers, ds) +
        (prediction.curvature + slackCurvature * dot(ds, ds)) / 2 +
        (there ? (1 - alpha) * dot(subtract(there.multipliers, multipliers), residual) : NaN);
      const penalty = sufficientPenalty(lastPenalty, rise, normalGain, options.penaltyIncrement);
      const predicted = penalty * normalGain - rise;

      // Step 5
      const merit = augmentedLagrangian(f, residual, multipliers, penalty);
      const meritThere = there ? augmentedLagrangian(there.f, there.residual, there.multipliers, penalty) : NaN;
      const ratio = decreaseRatio(merit - meritThere, Math.max(0, predicted), progress.noise(merit));
      if (there && ratio >= options.acceptRatio) [point, lastPenalty] = [there, penalty];
      yield report(point, {
        outcome: point !== from ? 'accepted' : split ? 'rejected' : 'invalid',
        stepNorm: length,
        trial: point !== from ? undefined : trial,
        region: { radius: reach },
        prediction,
        details: {
          radius,
          ratio,
          penalty,
          merit: meritThere,
          predicted,
          normalDecrease: normalGain,
          alpha,
          ...columns,
        },
      });

      const before = radius;
      if (point === from)
        radius = options.shrink * (options.shrinkRule === 'printed' ? length : Math.min(radius, length));
      else if (options.radiusRule === 'reset') radius = options.maxRadius;
      else
        radius = Math.min(
          Math.max((ratio >= options.goodRatio ? options.grow : 1) * radius, options.minRadius),
          options.maxRadius,
        );
      const { violation, scaledGradient } = residuals(point);
      const ending =
        point === from
          ? progress.rejected(before, radius)
          : progress.idle(merit, meritThere, violation + scaledGradient);
      if (ending) return ending;
    }
  }
}

/** The shortened Newton step (6.1), (6.2), and the tangential step of Algorithm 6.1. */
function trialStep(
  { g, slacks, residual, space, basis }: Slacked,
  curve: Product,
  reduced: Dense,
  radius: number,
  options: Options,
): { dx: Vector; ds: Vector; alpha: number; reach: number; columns: Step['details'] } {
  const newton = space.newtonStep(residual);
  const alpha = Math.min(1, (options.normalShare * radius) / norm2(newton));
  const normal = scale(alpha, newton);

  const gradient = times(basis, add(g, curve(normal)));
  const widths = scalingOf(gradient, slacks);
  const multiply = (t: Vector): Vector => times(reduced, t);
  const lower = gradient.map((_, i) => (i < slacks.length ? -options.boundaryFraction * slacks[i] : -Infinity));
  const box = { lower, upper: filled(g.length, Infinity) };
  const shared = {
    scale: widths,
    preconditioner: multiplyEntries(widths, widths),
    box,
    tolerance: options.cgTolerance,
  };
  const cauchy = steihaug(gradient, multiply, radius, { ...shared, maxSteps: 1 });
  const printed = options.cgStart === 'auto' ? options.curvature === 'identity' : options.cgStart === 'printed';
  const found =
    options.step === 'cauchy'
      ? cauchy
      : steihaug(gradient, multiply, radius, { ...shared, firstPreconditioner: printed ? widths : undefined });

  const tangential = combine(basis, found.step, g.length);
  const ds = found.step.slice(0, slacks.length);
  // The region lies in W's coordinates. In x, it fits within a ball of this radius.
  const stretch = Math.hypot(...Array.from(slacks, (_, i) => widths[i] * norm2(basis[i])));
  return {
    dx: add(normal, tangential),
    ds,
    alpha,
    reach: radius * (options.normalShare + Math.max(stretch, slacks.length < g.length ? 1 : 0)),
    columns: {
      kind: options.step === 'cauchy' ? 'cauchy' : found.kind,
      normalNorm: norm2(normal),
      tangentialNorm: Math.hypot(norm2(tangential), norm2(ds)),
      regionNorm: norm2(unscaled(found.step, widths)),
      tangentialDecrease: predictedDecrease(predictionAlong(gradient, multiply, found.step)),
      cauchyDecrease: predictedDecrease(predictionAlong(gradient, multiply, cauchy.step)),
      cgSteps: found.steps,
      blocking: found.blocking,
    },
  };
}
