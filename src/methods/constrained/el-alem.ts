import { symmetricEigen, type Spectrum } from '../../linalg/dense-decompositions.ts';
import { combine, restrict, times } from '../../linalg/dense.ts';
import { multiply, multiplySymmetric } from '../../linalg/sparse.ts';
import { add, addScaled, dot, norm2, subtract, type Vector } from '../../linalg/vector.ts';
import type { Model } from '../../model/model.ts';
import { withSlacks } from '../../model/slacks.ts';
import type { Algorithm, Context, Ending, Step, Steps } from '../algorithm.ts';
import { explainStall, noDescent, undefinedStart, watchProgress } from '../parts/constrained/endings.ts';
import { lagrangianHessian } from '../parts/constrained/lagrangian-hessian.ts';
import { augmentedLagrangian, normalDecrease, sufficientPenalty } from '../parts/constrained/merit.ts';
import { lagrangianSlope, pointAt } from '../parts/constrained/point.ts';
import { inOriginal } from '../parts/constrained/reformulated.ts';
import { withLeastSquares, type SplitPoint } from '../parts/constrained/row-space.ts';
import { exactStep } from '../parts/exact-step.ts';
import { predictionAlong, type Product } from '../parts/quadratic.ts';
import { decreaseRatio } from '../parts/radius.ts';
import { elAlemOptions, type ElAlemOptions } from './options/el-alem.ts';

type Options = Required<ElAlemOptions>;

/** El-Alem, "Convergence to a second-order point of a trust-region algorithm with a nonmonotonic penalty parameter". */
export const elAlem: Algorithm<ElAlemOptions> = {
  ...elAlemOptions,
  usesHessian: true,
  sizeLimit: 500,
  steps(model, options, context) {
    const equalities = withSlacks(model);
    return inOriginal(equalities, steps(equalities.model, options, context));
  },
};

/** A point with B, the Hessian of its Lagrangian, and the spectrum of ZᵀBZ. */
interface Curved extends SplitPoint {
  curve: Product;
  reduced: Spectrum;
}

/** Algorithm 2.1 */
function* steps(model: Model, options: Options, context: Context): Steps {
  const hessianAt = lagrangianHessian(model, 'exact');
  const curved = (point: SplitPoint): Curved => {
    const hessian = hessianAt(point, point.multipliers);
    const curve = (v: Vector): Vector => multiplySymmetric(hessian, v);
    return { ...point, curve, reduced: symmetricEigen(restrict(point.space.nullSpace(), curve)) };
  };
  const report = (point: Curved, step: Omit<Step, 'x' | 'objective'>): Step => {
    const { x, f, multipliers, space } = point;
    const { value, ...terms } = secondOrderResidual(point);
    return {
      ...step,
      x,
      objective: f,
      multipliers,
      details: { ...step.details, ...terms, rank: space.rank, leastSingularValue: space.leastSingularValue },
      paperTest: { name: '‖Zᵀg‖ + ‖h‖ + negative curvature', value, threshold: options.paperTolerance },
    };
  };
  const end = (ending: Ending): Ending => explainStall(ending, model, point, context.tolerance);

  const start = withLeastSquares(pointAt(model, model.start));
  if (!start) return yield* undefinedStart(model);
  const progress = watchProgress(start);
  let point = curved(start);
  let penalties: number[] = Array(options.penaltyMemory).fill(1);
  let radius = options.initialRadius;
  yield report(point, { outcome: 'start', stepNorm: 0, details: { radius, penalty: 1 } });

  for (;;) {
    const { x, f, g, c, jacobian, multipliers, space, curve } = point;

    // Section 2.1: each component has the whole radius.
    const normal = space.normalStep(c, radius);
    const reducedGradient = times(space.nullSpace(), add(g, curve(normal)));
    const found = exactStep(reducedGradient, point.reduced, radius);
    const tangential = combine(space.nullSpace(), found.step, x.length);
    const s = add(normal, tangential);
    const stepNorm = norm2(s);
    if (stepNorm === 0) return end(noDescent);

    // Section 2.2, with the penalty of Scheme 2.1
    const trial = add(x, s);
    const there = withLeastSquares(pointAt(model, trial));
    const change = multiply(jacobian, normal);
    const normalGain = normalDecrease(c, change);
    const bent = curve(tangential);
    const rise =
      dot(lagrangianSlope(point, multipliers), s) +
      dot(s, bent) / 2 +
      (there ? dot(subtract(there.multipliers, multipliers), addScaled(c, 0.5, change)) : NaN);
    const [lowest, highest] = [Math.min(...penalties), Math.max(...penalties)];
    const tentative = Math.min(lowest + options.penaltyIncrement, highest);
    const penalty = sufficientPenalty(tentative, rise, normalGain, options.penaltyIncrement);
    const predicted = penalty * normalGain - rise;
    const merit = augmentedLagrangian(f, c, multipliers, penalty);
    const actual = there ? merit - augmentedLagrangian(there.f, there.c, there.multipliers, penalty) : NaN;
    const ratio = decreaseRatio(actual, Math.max(0, predicted), progress.noise(merit));

    const next = there && ratio >= options.acceptRatio ? curved(there) : undefined;
    const { branch, nextRadius } = updateRadius(radius, next ? ratio : NaN, stepNorm, options);
    const penaltyChange = penalty > tentative ? 'forced' : penalty < penalties.at(-1)! ? 'fell' : 'window';
    if (next) [point, penalties] = [next, [...penalties.slice(1), penalty]];
    yield report(point, {
      outcome: next ? 'accepted' : ratio < options.acceptRatio ? 'rejected' : 'invalid',
      stepNorm,
      trial: next ? undefined : trial,
      region: { radius: Math.SQRT2 * radius },
      prediction: predictionAlong(g, curve, s),
      details: {
        ...{ radius, ratio, radiusBranch: branch, kind: found.kind, regionMultiplier: found.multiplier },
        ...{ penalty, penaltyChange, lowestPenalty: lowest, highestPenalty: highest },
        normalNorm: norm2(normal),
        tangentialNorm: norm2(tangential),
        normalDecrease: normalGain,
        tangentialDecrease: -dot(reducedGradient, found.step) - dot(tangential, bent) / 2,
        ...{ predicted, actual },
      },
    });

    const ending = next
      ? progress.idle(merit, merit - actual, secondOrderResidual(next).value)
      : progress.rejected(radius, nextRadius);
    if (ending) return end(ending);
    radius = nextRadius;
  }
}

/** The paper states no stopping test. A first-order one would stop at the saddles that the method exists to leave. */
function secondOrderResidual({
  g,
  c,
  space,
  reduced,
}: Curved): Record<'value' | 'reducedGradient' | 'violation' | 'leastEigenvalue', number> {
  const reducedGradient = norm2(times(space.nullSpace(), g));
  const violation = norm2(c);
  const leastEigenvalue = reduced.values[0] ?? 0;
  return {
    value: reducedGradient + violation + Math.max(0, -leastEigenvalue),
    reducedGradient,
    violation,
    leastEigenvalue,
  };
}

interface RadiusUpdate {
  branch: string;
  nextRadius: number;
}

/** The end of Section 2.2 */
function updateRadius(radius: number, ratio: number, length: number, options: Options): RadiusUpdate {
  const { shrink, grow } = options;
  const to = (branch: string, value: number): RadiusUpdate => ({
    branch,
    nextRadius: Math.min(value, options.maxRadius),
  });
  if (!(ratio >= options.acceptRatio)) return to('rejected', shrink * length);
  if (options.radiusRule === 'theory')
    return ratio < options.fairRatio ? to('kept', radius) : to('good', Math.max(radius, grow * length));
  if (ratio < options.poorRatio) return to('poor', Math.min(radius, shrink * length));
  if (ratio < options.fairRatio) return to('kept', radius);
  if (ratio < options.goodRatio) return to('fair', Math.max(radius, shrink * length));
  return to('good', Math.max(shrink * radius, grow * length));
}
