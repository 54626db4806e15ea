import { dot, norm2, scale } from '../../linalg/vector.ts';
import type { Model } from '../../model/model.ts';
import type { Algorithm, Steps } from '../algorithm.ts';
import { scalarCurvature } from '../parts/curvature.ts';
import { predictedDecrease } from '../parts/quadratic.ts';
import { bandedRadius, decreaseRatio, roundingIn } from '../parts/radius.ts';
import { averagingWeights, blendReference } from '../parts/reference.ts';
import { gradientTest, startWalk, type Trial } from '../parts/walk.ts';
import { ascending, count, eitherWay, fraction, growth, positive } from './rules.ts';

export interface SaeidianPeyghamiOptions {
  /** 'blend' is (4), the paper's FATRA. 'max' is the recent maximum (5), its FATRM. @default 'blend' */
  reference?: 'blend' | 'max';
  /** The first weight of the recent maximum in the blend; half of it and then the mean of the last two follow. @default 0.85 */
  weight?: number;
  /** M: how many earlier objectives the recent maximum covers. @default 10 */
  nonmonotoneMemory?: number;
  /** What a rejection shrinks: the radius alone, as in Algorithm 1, or ν as well, as in the paper's prose. @default 'radius' */
  rejectionShrinks?: 'radius' | 'factor';
  /** Saves the evaluation when a smaller radius gives the same refused point. The iterates do not change. @default false */
  reuseValues?: boolean;
  /** ν₀. The paper's experiments use 0.25 and its Step 0 says 1. @default 0.25 */
  initialFactor?: number;
  /** ν_max. @default 256 */
  maxFactor?: number;
  /** Δ_max. @default 100 */
  maxRadius?: number;
  /** ε and θ₁: the least scalar curvature γ. @default 1e-6 */
  minCurvature?: number;
  /** 1/ε and θ₂: the greatest γ. @default 1e6 */
  maxCurvature?: number;
  /** δ: where the estimate is negative, γ = δ / ‖d‖². @default 1e-6 */
  fallbackCurvature?: number;
  /** μ: the least ratio of an accepted step. @default 0.1 */
  acceptRatio?: number;
  /** μ₁: below this ratio ν shrinks. @default 0.25 */
  poorRatio?: number;
  /** μ₂: above this ratio ν grows. @default 0.75 */
  goodRatio?: number;
  /** σ₀: the factor on ν or the radius after a poor step. @default 0.5 */
  shrink?: number;
  /** σ₁: the factor on ν after a good step. @default 4 */
  grow?: number;
}

export const saeidianPeyghami: Algorithm<SaeidianPeyghamiOptions> = {
  defaults: {
    reference: 'blend',
    weight: 0.85,
    nonmonotoneMemory: 10,
    rejectionShrinks: 'radius',
    reuseValues: false,
    initialFactor: 0.25,
    maxFactor: 256,
    maxRadius: 100,
    minCurvature: 1e-6,
    maxCurvature: 1e6,
    fallbackCurvature: 1e-6,
    acceptRatio: 0.1,
    poorRatio: 0.25,
    goodRatio: 0.75,
    shrink: 0.5,
    grow: 4,
  },
  rules: {
    reference: { oneOf: ['blend', 'max'] },
    weight: { min: 0, max: 1 },
    nonmonotoneMemory: count(0),
    rejectionShrinks: { oneOf: ['radius', 'factor'] },
    reuseValues: eitherWay,
    initialFactor: positive,
    maxFactor: positive,
    maxRadius: positive,
    minCurvature: positive,
    maxCurvature: positive,
    fallbackCurvature: positive,
    acceptRatio: fraction,
    poorRatio: fraction,
    goodRatio: { above: 0, max: 1 },
    shrink: fraction,
    grow: growth,
  },
  checkOptions: (options) =>
    ascending(options, 'acceptRatio', 'poorRatio', 'goodRatio') ??
    ascending(options, 'minCurvature', 'maxCurvature') ??
    ascending(options, 'initialFactor', 'maxFactor'),
  paperIterationLimit: 50_000,
  steps,
};

/** Algorithm 1. */
function* steps(model: Model, options: Required<SaeidianPeyghamiOptions>): Steps {
  const walk = startWalk(model, { paperTest: gradientTest(1e-6) });
  const reference = blendReference(
    walk.at.f,
    options.nonmonotoneMemory,
    options.reference === 'max' ? () => 1 : averagingWeights(options.weight),
  );
  const bands = {
    low: options.poorRatio,
    high: options.goodRatio,
    shrink: options.shrink,
    grow: options.grow,
    max: options.maxFactor,
  };
  let factor = options.initialFactor;
  let curvature = { gamma: 1, gammaEstimate: 1, gammaSource: 'start' };
  yield walk.start({ reference: reference.value() });

  for (;;) {
    const at = walk.at;
    const { gamma } = curvature;
    const slope = norm2(at.g);
    const radiusFor = (nu: number): number => Math.min((nu * slope) / gamma, options.maxRadius);
    let radius = radiusFor(factor);
    let refused: Trial | undefined;

    for (let rejections = 0; ; rejections++) {
      const isInterior = slope === 0 || 1 / gamma <= radius / slope;
      const t = isInterior ? 1 / gamma : radius / slope; // Remark 2
      const step = scale(-t, at.g);
      const ending = walk.ending(step);
      if (ending) return ending;
      const prediction = { slope: -t * slope * slope, curvature: gamma * (t * slope) ** 2 };
      const trial: Trial = refused && isInterior && options.reuseValues ? refused : walk.tryStep(step);
      const ratio = decreaseRatio(reference.value() - trial.f, predictedDecrease(prediction), roundingIn(at.f)); // (9)
      const region = {
        kind: isInterior ? 'interior' : 'boundary',
        factor,
        radiusCapped: radius === options.maxRadius ? 'yes' : 'no',
      };
      const details = {
        radius,
        ratio,
        reference: reference.value(),
        ...reference.details?.(),
        ...region,
        ...curvature,
        rejections,
      };
      const notes = { details, prediction, region: { radius } };

      if (ratio >= options.acceptRatio && walk.reaches(trial)) {
        yield walk.move(trial, notes);
        curvature = safeguarded(scalarCurvature(step, at, trial), dot(step, step), options);
        factor = bandedRadius(factor, ratio, bands); // (10)
        reference.record(trial.f);
        break;
      }
      yield walk.stay(trial, notes);
      refused = trial;
      radius = options.rejectionShrinks === 'factor' ? radiusFor((factor *= options.shrink)) : options.shrink * radius;
    }
  }
}

/** (8) and Step 5. */
function safeguarded(
  gammaEstimate: number,
  squaredStep: number,
  options: Required<SaeidianPeyghamiOptions>,
): { gamma: number; gammaEstimate: number; gammaSource: string } {
  const unclamped = gammaEstimate >= 0 ? gammaEstimate : options.fallbackCurvature / squaredStep;
  const gamma = Math.min(Math.max(unclamped, options.minCurvature), options.maxCurvature);
  const source = gamma > unclamped ? 'lower clamp' : gamma < unclamped ? 'upper clamp' : 'estimate';
  return { gamma, gammaEstimate, gammaSource: gammaEstimate >= 0 ? source : 'negative' };
}
