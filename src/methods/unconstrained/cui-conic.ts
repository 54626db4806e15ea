import { dot, norm2, scale, type Vector } from '../../linalg/vector.ts';
import type { Model } from '../../model/model.ts';
import type { Algorithm, Steps } from '../algorithm.ts';
import { denseBfgs } from '../parts/bfgs.ts';
import { conicDogleg, conicInterpolation } from '../parts/conic.ts';
import { secantPair } from '../parts/curvature.ts';
import { predictedDecrease, predictionAlong } from '../parts/quadratic.ts';
import { bandedRadius, decreaseRatio, largestRadius, roundingIn } from '../parts/radius.ts';
import { meanReference } from '../parts/reference.ts';
import { gradientTest, startWalk } from '../parts/walk.ts';
import { ascending, count, denseSizeLimit, fraction, growth, positive } from './rules.ts';

export interface CuiConicOptions {
  /** 'quadratic' keeps the horizontal vector at zero: the paper's NAQTR. @default 'conic' */
  model?: 'conic' | 'quadratic';
  /** 'classical' is the baselines' rule (7), on the plain ratio; with `nonmonotoneMemory: 0` it gives CTR and QTR. @default 'adaptive' */
  radiusRule?: 'adaptive' | 'classical';
  /** m − 1: how many earlier objectives join the current one in the mean (14). 0 is the paper's MACTR. @default 3 */
  nonmonotoneMemory?: number;
  /** Each objective in that mean weighs this much of the one after it. @default 1 */
  referenceDecay?: number;
  /** How accepted ratios are averaged: by the recursion (53), or evenly over a window as in (9). @default 'recursive' */
  ratioAverage?: 'recursive' | 'window';
  /** The newest ratio's weight in the recursion. @default 0.85 */
  ratioWeight?: number;
  /** q: how many earlier ratios the window holds. @default 3 */
  ratioMemory?: number;
  /** μ₀, so that Δ₀ = μ₀ ‖g₀‖; under the classical rule, Δ₀ itself. @default 1 */
  initialFactor?: number;
  /** σ: the most that ‖a‖ Δ may be, which keeps the model's pole out of the region. @default 0.9 */
  horizonLimit?: number;
  /** η₀: the least ratio of an accepted step. @default 0.25 */
  acceptRatio?: number;
  /** η₁: from this average ratio μ grows. @default 0.7 */
  goodRatio?: number;
  /** c₀: the factor on μ after a rejection. @default 0.25 */
  shrink?: number;
  /** c₁: the factor on μ after a good ratio. @default 1.5 */
  grow?: number;
}

export const cuiConic: Algorithm<CuiConicOptions> = {
  defaults: {
    model: 'conic',
    radiusRule: 'adaptive',
    nonmonotoneMemory: 3,
    referenceDecay: 1,
    ratioAverage: 'recursive',
    ratioWeight: 0.85,
    ratioMemory: 3,
    initialFactor: 1,
    horizonLimit: 0.9,
    acceptRatio: 0.25,
    goodRatio: 0.7,
    shrink: 0.25,
    grow: 1.5,
  },
  rules: {
    model: { oneOf: ['conic', 'quadratic'] },
    radiusRule: { oneOf: ['adaptive', 'classical'] },
    nonmonotoneMemory: count(0),
    referenceDecay: { above: 0, max: 1 },
    ratioAverage: { oneOf: ['recursive', 'window'] },
    ratioWeight: { above: 0, max: 1 },
    ratioMemory: count(0),
    initialFactor: positive,
    horizonLimit: fraction,
    acceptRatio: fraction,
    goodRatio: fraction,
    shrink: fraction,
    grow: growth,
  },
  checkOptions: (options) => ascending(options, 'acceptRatio', 'goodRatio'),
  sizeLimit: denseSizeLimit,
  paperIterationLimit: 300,
  steps,
};

/** Algorithm 1. The paper only cites the subproblem's solver and the model's update; those are in parts/conic.ts. */
function* steps(model: Model, options: Required<CuiConicOptions>): Steps {
  const walk = startWalk(model, { paperTest: gradientTest(1e-4) });
  const bfgs = denseBfgs(model.variableCount);
  const reference = meanReference(walk.at.f, options.nonmonotoneMemory + 1, options.referenceDecay); // (14)
  const average = ratioAverager(options);
  const bands = { low: options.acceptRatio, high: options.goodRatio, shrink: options.shrink, grow: options.grow };
  let horizon: Vector = new Float64Array(model.variableCount);
  let [factor, inverseCurvature, rejections] = [options.initialFactor, 1, 0];
  let learned = {};
  yield walk.start({ reference: reference.value() });

  for (;;) {
    const at = walk.at;
    const radius = Math.min(
      options.radiusRule === 'classical' ? factor : factor * inverseCurvature * norm2(at.g),
      largestRadius,
    );
    const reach = norm2(horizon) * radius;
    const a = reach > options.horizonLimit ? scale(options.horizonLimit / reach, horizon) : horizon;
    const { step, kind } = conicDogleg(at.g, bfgs, a, radius); // (11)
    const ending = walk.ending(step);
    if (ending) return ending;
    const prediction = { ...predictionAlong(at.g, bfgs.multiply, step), horizon: dot(a, step) };
    const denominator = 1 - prediction.horizon;
    const predicted = predictedDecrease(prediction, 1 / denominator); // (16)
    const trial = walk.tryStep(step);
    const ratio = decreaseRatio(reference.value() - trial.f, predicted, roundingIn(at.f)); // (17)
    const conic = {
      horizonNorm: norm2(horizon),
      horizonReach: reach,
      horizonCut: a === horizon ? 'no' : 'yes',
      denominator,
    };
    const details = {
      radius,
      ratio,
      reference: reference.value(),
      kind,
      factor,
      inverseCurvature,
      predicted,
      rejections,
      ...conic,
      ...learned,
    };
    const notes = { details, prediction, region: { radius } };

    if (!(ratio >= options.acceptRatio && walk.reaches(trial))) {
      yield walk.stay(trial, notes);
      factor *= options.shrink;
      rejections++;
      continue;
    }
    const averageRatio = average(ratio);
    yield walk.move(trial, { ...notes, details: { ...details, averageRatio } });
    factor = bandedRadius(factor, averageRatio, bands); // (18)
    rejections = 0;
    reference.record(trial.f);

    const { step: s, change: y } = secantPair(at, trial);
    const fit = options.model === 'conic' ? conicInterpolation(s, at, trial) : { beta: 1, horizon, change: y };
    horizon = fit.horizon;
    learned = { beta: fit.beta, update: bfgs.update(s, fit.change) ? 'made' : 'skipped' };
    const along = dot(s, bfgs.multiply(s)) / dot(s, s);
    inverseCurvature = 1 / (along > 0 ? along : along + Math.floor(-along) + 1); // (12)
  }
}

/** Takes each accepted ratio, and gives the average that steers the radius. */
function ratioAverager({
  radiusRule,
  ratioAverage,
  ratioWeight,
  ratioMemory,
}: Required<CuiConicOptions>): (ratio: number) => number {
  if (radiusRule === 'classical') return (ratio) => ratio;
  let held: number[] = [];
  return (ratio) => {
    if (ratioAverage === 'window') held = [...held, ratio].slice(-ratioMemory - 1);
    else held = [ratioWeight * ratio + (1 - ratioWeight) * (held[0] ?? ratio)];
    return held.reduce((total, value) => total + value) / held.length;
  };
}
