import { dot, norm2 } from '../../linalg/vector.ts';
import type { Model } from '../../model/model.ts';
import type { Algorithm, Context, Ending, Steps } from '../algorithm.ts';
import { denseBfgs, shiftedChange } from '../parts/bfgs.ts';
import { secantPair } from '../parts/curvature.ts';
import { armijo, lineFrom, searchFailed } from '../parts/line.ts';
import { moreSorensen } from '../parts/more-sorensen.ts';
import { predictedDecrease, predictionAlong } from '../parts/quadratic.ts';
import { bandedRadius, decreaseRatio, largestRadius, roundingIn } from '../parts/radius.ts';
import { averagingWeights, blendReference } from '../parts/reference.ts';
import { shiftedDense } from '../parts/shifted-matrix.ts';
import { steihaug } from '../parts/steihaug.ts';
import { gradientTest, stalled, startWalk } from '../parts/walk.ts';
import { ascending, count, denseSizeLimit, fraction, growth, positive } from './rules.ts';

export interface WangDingQuOptions {
  /** η: the weight of the recent maximum in the reference (6). At or below `goodRatio` the method tends to stall. @default 0.85 */
  weight?: number;
  /** 'averaged' goes on from η with η/2, and then the mean of the last two weights. @default 'constant' */
  weightSchedule?: 'constant' | 'averaged';
  /** The ratio's denominator: (10) as printed, or the predicted decrease alone, a departure that works with any weight. @default 'printed' */
  denominator?: 'printed' | 'predicted';
  /** The modified BFGS update (9), or the plain one, which is a departure from the paper. @default 'modified' */
  update?: 'modified' | 'plain';
  /** The solver of the subproblem. @default 'conjugate-gradient' */
  step?: 'conjugate-gradient' | 'exact';
  /** 'adaptive' is (7). 'classical' is the rule of the paper's comparator SNTR: the radius times 0.75, 1 or 1.5. @default 'adaptive' */
  radiusRule?: 'adaptive' | 'classical';
  /** N: how many earlier objectives the recent maximum covers. @default 5 */
  nonmonotoneMemory?: number;
  /** Δ₀. @default 1 */
  initialRadius?: number;
  /** c₀: the first factor in (7). @default 1 */
  initialFactor?: number;
  /** μ₁: below this ratio the step is backtracked and c shrinks. @default 0.25 */
  poorRatio?: number;
  /** μ₂: from this ratio c grows. @default 0.75 */
  goodRatio?: number;
  /** β₁: the factor on c after a poor ratio. @default 0.25 */
  shrink?: number;
  /** β₂: the factor on c after a good ratio. @default 1.5 */
  grow?: number;
  /** σ in Armijo's test (5). @default 1e-4 */
  sufficientDecrease?: number;
  /** The factor between trial lengths. @default 0.5 */
  backtrackFactor?: number;
}

export const wangDingQu: Algorithm<WangDingQuOptions> = {
  defaults: {
    weight: 0.85,
    weightSchedule: 'constant',
    denominator: 'printed',
    update: 'modified',
    step: 'conjugate-gradient',
    radiusRule: 'adaptive',
    nonmonotoneMemory: 5,
    initialRadius: 1,
    initialFactor: 1,
    poorRatio: 0.25,
    goodRatio: 0.75,
    shrink: 0.25,
    grow: 1.5,
    sufficientDecrease: 1e-4,
    backtrackFactor: 0.5,
  },
  rules: {
    weight: fraction,
    weightSchedule: { oneOf: ['constant', 'averaged'] },
    denominator: { oneOf: ['printed', 'predicted'] },
    update: { oneOf: ['modified', 'plain'] },
    step: { oneOf: ['conjugate-gradient', 'exact'] },
    radiusRule: { oneOf: ['adaptive', 'classical'] },
    nonmonotoneMemory: count(0),
    initialRadius: positive,
    initialFactor: positive,
    poorRatio: fraction,
    goodRatio: fraction,
    shrink: fraction,
    grow: growth,
    sufficientDecrease: fraction,
    backtrackFactor: fraction,
  },
  checkOptions: (options) => ascending(options, 'poorRatio', 'goodRatio'),
  sizeLimit: denseSizeLimit,
  paperIterationLimit: 5000,
  steps,
};

/** Algorithm 2.1. */
function* steps(model: Model, options: Required<WangDingQuOptions>, { checkpoint }: Context): Steps {
  const walk = startWalk(model, { paperTest: gradientTest(1e-6) });
  const bfgs = denseBfgs(model.variableCount, 1, 0);
  const weights = options.weightSchedule === 'averaged' ? averagingWeights(options.weight) : () => options.weight;
  const reference = blendReference(walk.at.f, options.nonmonotoneMemory, weights);
  const bands = { low: options.poorRatio, high: options.goodRatio, shrink: options.shrink, grow: options.grow };
  const warning = weightWarning(options);
  const explained = (ending: Ending): Ending => (warning ? stalled(`${ending.message} ${warning}`) : ending);
  let [radius, factor] = [options.initialRadius, options.initialFactor];
  let learned = {};
  yield walk.start({ radius, reference: reference.value(), ...(warning && { warning }) });

  for (;;) {
    const at = walk.at;
    const { step, kind } =
      options.step === 'exact'
        ? moreSorensen(at.g, shiftedDense(bfgs.matrix), radius)
        : steihaug(at.g, bfgs.multiply, radius, { checkpoint }); // (8)
    const ending = walk.ending(step);
    if (ending) return explained(ending);
    const prediction = predictionAlong(at.g, bfgs.multiply, step);
    const predicted = predictedDecrease(prediction);
    const trial = walk.tryStep(step);
    const slack = options.denominator === 'printed' ? reference.largest() - at.f : 0;
    const ratio = decreaseRatio(reference.value() - trial.f, slack + predicted, roundingIn(at.f)); // (10)

    const passes = ratio >= options.poorRatio && walk.reaches(trial);
    const line = lineFrom(walk, step, { known: trial });
    const t = passes
      ? 1
      : armijo(line, reference.value(), options.sufficientDecrease, { shrink: options.backtrackFactor }); // (5)
    const plainRatio = (at.f - trial.f) / predicted;
    const details = {
      radius,
      ratio,
      plainRatio,
      reference: reference.value(),
      ...reference.details?.(),
      factor,
      kind,
      searched: passes ? 'no' : 'yes',
      ...learned,
    };
    const next = yield* line.finish(t, { details, region: { radius } }, prediction.curvature);
    if (!next) return explained(searchFailed);

    const { step: s, change: y } = secantPair(at, next);
    const inverseCurvature = norm2(s) / norm2(y);
    const judged = Number.isNaN(trial.f) ? NaN : ratio;
    factor = bandedRadius(factor, judged, bands);
    if (options.radiusRule === 'classical')
      radius = bandedRadius(radius, judged, { ...bands, shrink: 0.75, grow: 1.5 });
    else if (inverseCurvature < Infinity) radius = Math.min(factor * inverseCurvature * norm2(next.g), largestRadius); // (7)
    const updated = dot(s, y) > 0 && bfgs.update(s, options.update === 'modified' ? shiftedChange(s, y, at.g) : y); // (9)
    learned = { inverseCurvature, updateShift: norm2(at.g) * inverseCurvature, update: updated ? 'made' : 'skipped' };
    reference.record(next.f);
  }
}

/** Ratio (10) is a weighted mean of η and the plain ratio, mostly of η. */
function weightWarning({
  weight,
  weightSchedule,
  denominator,
  goodRatio,
  nonmonotoneMemory,
}: Required<WangDingQuOptions>): string | undefined {
  const limit = weightSchedule === 'averaged' ? (2 * weight) / 3 : weight;
  if (limit > goodRatio || denominator === 'predicted' || nonmonotoneMemory === 0) return undefined;
  return `The ratio stays near the weight, ${+limit.toPrecision(3)}, so the radius seldom grows: choose a constant weight above ${goodRatio}, or denominator: 'predicted'.`;
}
