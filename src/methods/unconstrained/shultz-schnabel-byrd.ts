import { symmetricEigen } from '../../linalg/dense-decompositions.ts';
import { rowSumNorm, symmetricToDense, times, type Dense } from '../../linalg/dense.ts';
import { multiplyEntries, norm2, normInf, type Vector } from '../../linalg/vector.ts';
import type { Model } from '../../model/model.ts';
import type { Details } from '../../protocol/results.ts';
import type { Algorithm, Context, Step, Steps } from '../algorithm.ts';
import { hessianAt } from '../parts/curvature.ts';
import { exactStep } from '../parts/exact-step.ts';
import { spectralSteps } from '../parts/indefinite-steps.ts';
import { lanczosDogleg } from '../parts/lanczos-dogleg.ts';
import { predictedDecrease, predictionAlong } from '../parts/quadratic.ts';
import { bandedRadius, decreaseRatio, roundingIn } from '../parts/radius.ts';
import { regionShaper, scaleSymmetric } from '../parts/region-shape.ts';
import { startWalk, type Point } from '../parts/walk.ts';
import { ascending, eitherWay, fraction, growth, positive, reading, spectralSizeLimit } from './rules.ts';

export interface ShultzSchnabelByrdOptions {
  /**
   * The step rule: 'optimal' is (4.1); 'line-search', 'dogleg-a', 'dogleg-b', 'simple-dogleg' and 'varied-optimal' are
   * Algorithms 5.1 to 5.5; 'lanczos' and 'lanczos-shortcut' are dogleg B as in Figures 6.1 and 6.2. @default 'dogleg-b'
   */
  step?:
    | 'optimal'
    | 'line-search'
    | 'dogleg-a'
    | 'dogleg-b'
    | 'simple-dogleg'
    | 'varied-optimal'
    | 'lanczos'
    | 'lanczos-shortcut';
  /** What the doglegs do when the Hessian is positive definite and the Newton step is too long. @default 'subspace' */
  positiveDefiniteStep?: 'subspace' | 'dogleg' | 'double-dogleg';
  /** The sign of ξ in Algorithm 5.5. As printed, the step can raise the model. @default 'repaired' */
  hardCaseSign?: 'repaired' | 'printed';
  /** Shapes the region by the Hessian's diagonal. @default false */
  scaled?: boolean;
  /** Δ₀. @default 1 */
  initialRadius?: number;
  /** η₁: the least ratio of an accepted step. @default 1e-4 */
  acceptRatio?: number;
  /** η₂: below this ratio an accepted step halves the radius. @default 0.25 */
  poorRatio?: number;
  /** η₃: from this ratio the radius doubles. @default 0.75 */
  goodRatio?: number;
  /** γ₁: the factor on the radius after a rejection. @default 0.25 */
  shrink?: number;
  /** κ: the largest condition number of the matrix in 'line-search'. @default 1e8 */
  conditionLimit?: number;
  /** ρ̄: the shift is (1 + ρ̄) times the most negative eigenvalue. @default 0.25 */
  shiftMargin?: number;
  /** ρ: the relative accuracy of Lanczos. @default 0.1 */
  lanczosAccuracy?: number;
  /** c̄₂ in (6.3), which sets the shift of a singular Hessian. @default 0.25 */
  curvatureShare?: number;
  /** c₄ in (6.5): the share of Gerschgorin's bound that allows the shortcut. @default 0.5 */
  shortcutShare?: number;
}

export const shultzSchnabelByrd: Algorithm<ShultzSchnabelByrdOptions> = {
  defaults: {
    step: 'dogleg-b',
    positiveDefiniteStep: 'subspace',
    hardCaseSign: 'repaired',
    scaled: false,
    initialRadius: 1,
    acceptRatio: 1e-4,
    poorRatio: 0.25,
    goodRatio: 0.75,
    shrink: 0.25,
    conditionLimit: 1e8,
    shiftMargin: 0.25,
    lanczosAccuracy: 0.1,
    curvatureShare: 0.25,
    shortcutShare: 0.5,
  },
  rules: {
    step: {
      oneOf: [
        'optimal',
        'line-search',
        'dogleg-a',
        'dogleg-b',
        'simple-dogleg',
        'varied-optimal',
        'lanczos',
        'lanczos-shortcut',
      ],
    },
    positiveDefiniteStep: { oneOf: ['subspace', 'dogleg', 'double-dogleg'] },
    hardCaseSign: reading,
    scaled: eitherWay,
    initialRadius: positive,
    acceptRatio: fraction,
    poorRatio: fraction,
    goodRatio: fraction,
    shrink: { above: 0, max: 0.99 },
    conditionLimit: { ...growth, max: 1 / Number.EPSILON },
    shiftMargin: { above: 0, max: 1 },
    lanczosAccuracy: fraction,
    curvatureShare: positive,
    shortcutShare: { above: 0, max: 1 },
  },
  checkOptions: (options) =>
    ascending(options, 'acceptRatio', 'goodRatio') ?? ascending(options, 'poorRatio', 'goodRatio'),
  usesHessian: true,
  sizeLimit: spectralSizeLimit,
  steps,
};

/** Up to this size the Lanczos rules also find the spectrum, for the trace alone. */
const largestAudited = 50;

/** Algorithm 2.1. */
function* steps(model: Model, options: Required<ShultzSchnabelByrdOptions>, context: Context): Steps {
  const rule = options.step;
  const byLanczos = lanczosDogleg(options, rule === 'lanczos-shortcut');
  const shape = regionShaper(model, options.scaled);
  const bands = { low: options.poorRatio, high: options.goodRatio, shrink: 0.5, grow: 2 };
  const walk = startWalk(model, { paperTest: (at) => secondOrderTest(model, at, context) });
  let radius = options.initialRadius;
  yield walk.start({ radius });

  for (;;) {
    const at = walk.at;
    const hessian = hessianAt(model, at.x);
    const widths = shape(hessian);
    const matrix = symmetricToDense(scaleSymmetric(hessian, widths));
    const g = multiplyEntries(widths, at.g);
    const isLanczos = rule === 'lanczos' || rule === 'lanczos-shortcut';
    const spectrum = isLanczos && g.length > largestAudited ? undefined : symmetricEigen(matrix);
    const stepFor =
      isLanczos || !spectrum ? byLanczos(g, matrix, radius) : spectralSteps(rule, g, matrix, spectrum, options);

    for (let rejections = 0; ; rejections++) {
      const { step: p, kind, details: working } = stepFor(radius);
      const step = multiplyEntries(widths, p);
      const ending = walk.ending(step);
      if (ending) return ending;
      const prediction = predictionAlong(g, (v) => times(matrix, v), p);
      const predicted = predictedDecrease(prediction);
      const trial = walk.tryStep(step);
      const ratio = decreaseRatio(at.f - trial.f, predicted, roundingIn(at.f));
      const audit = spectrum && margins(g, matrix, spectrum, radius, predicted);
      const details = { radius, ratio, kind, rejections, ...audit, ...working };
      const notes = { details, prediction, region: { radius, scale: options.scaled ? widths : undefined } };

      if (ratio >= options.acceptRatio && trial.f <= at.f + roundingIn(at.f) && walk.reaches(trial)) {
        yield walk.move(trial, notes);
        radius = bandedRadius(radius, ratio, bands);
        break;
      }
      yield walk.stay(trial, notes);
      do radius *= options.shrink;
      while (radius >= norm2(p) && radius > 1e-300);
    }
  }
}

/** The predicted decrease against the best possible, and the constants that it attains in Conditions 1 and 2. */
function margins(
  g: Vector,
  matrix: Dense,
  spectrum: ReturnType<typeof symmetricEigen>,
  radius: number,
  predicted: number,
): Details {
  const best = predictedDecrease(predictionAlong(g, (v) => times(matrix, v), exactStep(g, spectrum, radius).step));
  const [slope, lowestEigenvalue] = [norm2(g), spectrum.values[0]];
  return {
    lowestEigenvalue,
    optimalShare: predicted / best,
    ...(slope > 0 && { condition1: predicted / (slope * Math.min(radius, slope / normInf(spectrum.values))) }),
    ...(lowestEigenvalue < 0 && { condition2: predicted / (-lowestEigenvalue * radius * radius) }),
  };
}

/** The paper has no test, and one on the gradient alone would stop at a saddle. */
function secondOrderTest(model: Model, { x, g }: Point, { stopping }: Context): Step['paperTest'] {
  const firstOrder = { name: '‖g‖', value: norm2(g), threshold: 1e-6 };
  if (stopping !== 'paper' || firstOrder.value > firstOrder.threshold) return firstOrder;
  const matrix = symmetricToDense(hessianAt(model, x));
  const threshold = 1e-8 * Math.max(1, rowSumNorm(matrix));
  const value = -symmetricEigen(matrix).values[0];
  return value > threshold ? { name: '−λ₁', value, threshold } : firstOrder;
}
