import { distance, dot, norm2, scale } from '../../linalg/vector.ts';
import type { Model } from '../../model/model.ts';
import type { Details } from '../../protocol/results.ts';
import type { Algorithm, Context, Steps } from '../algorithm.ts';
import { denseBfgs, limitedBfgs, secantDefect, type QuasiNewton } from '../parts/bfgs.ts';
import { secantPair } from '../parts/curvature.ts';
import { predictedDecrease, predictionAlong } from '../parts/quadratic.ts';
import { bandedRadius, decreaseRatio, roundingIn } from '../parts/radius.ts';
import { steihaug } from '../parts/steihaug.ts';
import { gradientTest, stalled, startWalk, type Point } from '../parts/walk.ts';
import { ascending, count, denseSizeLimit, eitherWay, positive } from './rules.ts';

export interface YangLimitedMemoryOptions {
  /**
   * How B is kept. 'rebuilt' applies the latest pairs to B₀ afresh. 'stored' reuses each term as first computed, which the
   * paper's text also supports, and can make B indefinite. 'dense' drops no pair. @default 'rebuilt'
   */
  matrix?: 'rebuilt' | 'stored' | 'dense';
  /** m: how many pairs are kept. @default 3 */
  memory?: number;
  /** The modified secant equation (4), or the plain one; with `matrix: 'dense'`, that is the paper's baseline NTR. @default 'modified' */
  update?: 'modified' | 'plain';
  /** Starts the rebuilt matrix from γI, with γ from the newest pair, in place of I. It is usually faster. @default false */
  scaled?: boolean;
  /** Δ₀. @default 1 */
  initialRadius?: number;
  /** The largest radius. @default 100 */
  maxRadius?: number;
  /** η: a step is accepted above this ratio. @default 0.1 */
  acceptRatio?: number;
}

export const yangLimitedMemory: Algorithm<YangLimitedMemoryOptions> = {
  defaults: {
    matrix: 'rebuilt',
    memory: 3,
    update: 'modified',
    scaled: false,
    initialRadius: 1,
    maxRadius: 100,
    acceptRatio: 0.1,
  },
  rules: {
    matrix: { oneOf: ['rebuilt', 'stored', 'dense'] },
    memory: count(1, 100),
    update: { oneOf: ['modified', 'plain'] },
    scaled: eitherWay,
    initialRadius: positive,
    maxRadius: positive,
    acceptRatio: { min: 0, below: 0.25 },
  },
  checkOptions: (options) =>
    options.scaled && options.matrix !== 'rebuilt'
      ? "scaled needs matrix: 'rebuilt'."
      : ascending(options, 'initialRadius', 'maxRadius'),
  refuse: ({ variableCount }, { matrix }) =>
    matrix === 'dense' && variableCount > denseSizeLimit
      ? `a dense matrix takes at most ${denseSizeLimit} variables, and this problem has ${variableCount}`
      : undefined,
  steps,
};

const paperTolerance = 1e-8;

/** Algorithm 3. */
function* steps(model: Model, options: Required<YangLimitedMemoryOptions>, { stopping, checkpoint }: Context): Steps {
  const walk = startWalk(model, { paperTest: gradientTest(paperTolerance) });
  const limited =
    options.matrix === 'dense' ? undefined : limitedBfgs({ ...options, stored: options.matrix === 'stored' });
  const bfgs = limited ?? denseBfgs(model.variableCount);
  const bands = { low: 0.25, high: 0.75, shrink: 0.25, grow: 2, max: options.maxRadius };
  const maxSteps = Math.min(2 * model.variableCount, 50);
  let radius = options.initialRadius;
  yield walk.start({ radius });

  for (;;) {
    const at = walk.at;
    const tolerance = Math.min(0.5, Math.sqrt(norm2(at.g)));
    const {
      step,
      kind,
      steps: innerSteps,
    } = steihaug(at.g, bfgs.multiply, radius, { tolerance, maxSteps, checkpoint }); // (2)
    const ending = walk.ending(step);
    if (ending) return ending;
    if (stopping === 'paper' && norm2(step) <= paperTolerance) {
      return stalled(
        `The step is too small, ${norm2(step).toExponential(2)} ≤ ${paperTolerance}, while ‖g‖ is ${norm2(at.g).toExponential(2)}.`,
      );
    }
    const prediction = predictionAlong(at.g, bfgs.multiply, step);
    const trial = walk.tryStep(step);
    const ratio = decreaseRatio(at.f - trial.f, predictedDecrease(prediction), roundingIn(at.f)); // (13)
    const passes = ratio > options.acceptRatio && walk.reaches(trial); // (14)

    const learned = passes ? learn(bfgs, at, trial, options.update) : {};
    const terms = limited?.terms();
    const details = {
      radius,
      ratio,
      kind,
      innerSteps,
      ...learned,
      ...(terms && { pairs: terms.added.length, gamma: terms.diagonal }),
    };
    const notes = { details, prediction, region: { radius } };
    yield passes ? walk.move(trial, notes) : walk.stay(trial, notes);
    radius = bandedRadius(radius, Number.isNaN(trial.f) ? NaN : ratio, bands); // (15)
  }
}

/** Algorithm 1, for the secant equation B s = λ y (4). The paper has no guard for a λ that is not positive. */
function learn(bfgs: QuasiNewton, before: Point, after: Point, form: 'modified' | 'plain'): Details {
  const { step, change } = secantPair(before, after);
  const pairCurvature = dot(step, change);
  const theta = secantDefect(step, before, after);
  const isMeaningful =
    form === 'modified' && Math.abs(theta) > 6 * roundingIn(before.f) && 1 + theta / pairCurvature >= 1e-4;
  const lambda = isMeaningful ? 1 + theta / pairCurvature : 1;
  const target = scale(lambda, change);
  if (!bfgs.update(step, target)) return { theta, lambda, pairCurvature, update: 'skipped' };
  return {
    theta,
    lambda,
    pairCurvature,
    update: 'made',
    secantResidual: distance(bfgs.multiply(step), target) / norm2(target),
  };
}
