import { add, dot, norm2, scale } from '../../linalg/vector.ts';
import type { Model } from '../../model/model.ts';
import type { Algorithm, Step, Steps } from '../algorithm.ts';
import { denseCurvature, secantPair } from '../parts/curvature.ts';
import { newtonStep } from '../parts/dogleg.ts';
import { lineFrom, searchFailed } from '../parts/line.ts';
import { moreSorensen } from '../parts/more-sorensen.ts';
import { predictedDecrease, predictionAlong } from '../parts/quadratic.ts';
import { decreaseRatio, largestRadius, roundingIn } from '../parts/radius.ts';
import { daiZhangReference } from '../parts/reference.ts';
import { shiftedDense } from '../parts/shifted-matrix.ts';
import { startWalk, type Point } from '../parts/walk.ts';
import { wolfe } from '../parts/wolfe.ts';
import { ascending, count, denseSizeLimit, fraction, positive, reading } from './rules.ts';

export interface MoYanLiuOptions {
  /** The matrix of the model: BFGS from |f₀| I, or the Hessian. @default 'bfgs' */
  curvature?: 'bfgs' | 'exact';
  /** Step 2. As printed, its second test undoes the reset (1.3) of the reference value. @default 'repaired' */
  referenceReset?: 'repaired' | 'printed';
  /** ω: how many earlier objectives the recent maximum covers. @default 10 */
  nonmonotoneMemory?: number;
  /** μ: iterations without a new best objective before the reference is reset. @default 4 */
  patience?: number;
  /** ν: iterations after a reset before the reference may fall to the recent maximum. @default 20 */
  holdLimit?: number;
  /** γ₁ in (1.3). @default 10 */
  spread?: number;
  /** Δ₀. @default 0.8 */
  initialRadius?: number;
  /** c₀: the least ratio of an accepted trust-region step. @default 0.1 */
  acceptRatio?: number;
  /** c₁: the factor on the radius after an accepted step. @default 2 */
  grow?: number;
  /** After a search, the radius is this share of the refused step's length. @default 0.5 */
  shrink?: number;
  /** θ in (2.6). The paper asks for more than 1/2, where 1e-4 is usual. @default 0.55 */
  sufficientDecrease?: number;
  /** σ in (2.7). @default 0.9 */
  curvatureCondition?: number;
}

export const moYanLiu: Algorithm<MoYanLiuOptions> = {
  defaults: {
    curvature: 'bfgs',
    referenceReset: 'repaired',
    nonmonotoneMemory: 10,
    patience: 4,
    holdLimit: 20,
    spread: 10,
    initialRadius: 0.8,
    acceptRatio: 0.1,
    grow: 2,
    shrink: 0.5,
    sufficientDecrease: 0.55,
    curvatureCondition: 0.9,
  },
  rules: {
    curvature: { oneOf: ['bfgs', 'exact'] },
    referenceReset: reading,
    nonmonotoneMemory: count(0),
    patience: count(1),
    holdLimit: count(0),
    spread: { min: 1 },
    initialRadius: positive,
    acceptRatio: fraction,
    grow: { min: 1 },
    shrink: fraction,
    sufficientDecrease: fraction,
    curvatureCondition: fraction,
  },
  checkOptions: (options) => ascending(options, 'sufficientDecrease', 'curvatureCondition'),
  sizeLimit: denseSizeLimit,
  steps,
};

function paperTest(at: Point, previous = at): Step['paperTest'] {
  const slope = norm2(at.g);
  return {
    name: 'max(‖g‖, ‖step‖)',
    value: slope && Math.max(slope, norm2(secantPair(previous, at).step)),
    threshold: 1e-6,
  };
}

/** Algorithm 2.1. */
function* steps(model: Model, options: Required<MoYanLiuOptions>): Steps {
  const walk = startWalk(model, { paperTest });
  const curvature = denseCurvature(model, options.curvature, Math.abs(walk.at.f) || 1);
  const reference = daiZhangReference(walk.at.f, {
    ...options,
    memory: options.nonmonotoneMemory,
    printed: options.referenceReset === 'printed',
  });
  let radius = options.initialRadius;
  let [searches, skippedUpdates] = [0, 0];
  yield walk.start({ radius, reference: reference.value() });

  for (;;) {
    const at = walk.at;
    const { step, kind } = moreSorensen(at.g, shiftedDense(curvature.matrix()), radius);
    const ending = walk.ending(step);
    if (ending) return ending;
    const prediction = predictionAlong(at.g, curvature.multiply, step);
    const trial = walk.tryStep(step);
    const noise = roundingIn(at.f);
    const ratio = decreaseRatio(reference.value() - trial.f, predictedDecrease(prediction), noise); // (2.3)
    const residual = norm2(add(curvature.multiply(step), at.g)) / (norm2(at.g) || 1); // (2.1)
    const details = {
      radius,
      ratio,
      reference: reference.value(),
      kind,
      ...reference.details?.(),
      residual,
      searches,
      skippedUpdates,
    };
    const notes = { details, prediction, region: { radius } };

    if (ratio >= options.acceptRatio && walk.reaches(trial)) {
      yield walk.move(trial, notes);
      radius = Math.min(options.grow * radius, largestRadius);
    } else {
      yield walk.stay(trial, notes);
      const newton = newtonStep(at.g, curvature.matrix());
      const direction = newton && dot(at.g, newton) < 0 ? newton : scale(-1, at.g);
      radius = options.shrink * norm2(step);
      // At a saddle there is no descent direction to search along, but a shorter step may pass.
      if (norm2(direction) === 0) continue;
      const line = lineFrom(walk, direction, { known: kind === 'newton' && direction === newton ? trial : undefined });
      const found = wolfe(line, {
        reference: reference.value() + noise,
        sufficient: options.sufficientDecrease,
        curvature: options.curvatureCondition,
      }); // (2.6), (2.7)
      const searched = {
        ...details,
        kind: direction === newton ? 'newton search' : 'gradient search',
        trials: line.trials(),
        searches: ++searches,
      };
      if (!(yield* line.finish(found?.t, { details: searched }, dot(direction, curvature.multiply(direction)))))
        return searchFailed;
    }
    reference.record(walk.at.f);
    if (!curvature.follow(at, walk.at)) skippedUpdates++;
  }
}
