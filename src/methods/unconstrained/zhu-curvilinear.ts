import { symmetricEigen } from '../../linalg/dense-decompositions.ts';
import { dot, norm2 } from '../../linalg/vector.ts';
import type { Model } from '../../model/model.ts';
import type { Algorithm, Context, Steps } from '../algorithm.ts';
import { denseCurvature } from '../parts/curvature.ts';
import { exactStep } from '../parts/exact-step.ts';
import { gradientPathStep } from '../parts/gradient-path.ts';
import { armijo, lineFrom, searchFailed } from '../parts/line.ts';
import { predictedDecrease } from '../parts/quadratic.ts';
import { bandedRadius, decreaseRatio, roundingIn } from '../parts/radius.ts';
import { maxReference } from '../parts/reference.ts';
import { gradientTest, stalled, startWalk } from '../parts/walk.ts';
import { ascending, count, fraction, growth, positive, reading, spectralSizeLimit } from './rules.ts';

export interface ZhuCurvilinearOptions {
  /** 'optimal' is the curve of exact trust-region steps (2.6); 'gradient' is the model's steepest-descent flow (2.7). @default 'optimal' */
  path?: 'optimal' | 'gradient';
  /** M: a step must improve on the largest of the current objective and this many before it. @default 8 */
  nonmonotoneMemory?: number;
  /** The matrix of the model. @default 'exact' */
  curvature?: 'exact' | 'bfgs';
  /** The test on the change in f, under `stopping: 'paper'`. As printed, it ends the run at the first rise. @default 'repaired' */
  changeTest?: 'repaired' | 'printed';
  /** Δ₀. @default 1 */
  initialRadius?: number;
  /** Δ_max: a solution at distance d takes at least d / maxRadius iterations. @default 10 */
  maxRadius?: number;
  /** η₁: below this ratio the radius shrinks. @default 0.001 */
  poorRatio?: number;
  /** η₂: from this ratio the radius grows. @default 0.75 */
  goodRatio?: number;
  /** γ₂: the factor on the radius after a poor ratio. @default 0.5 */
  shrink?: number;
  /** γ₃: the factor on the radius after a good ratio. @default 2 */
  grow?: number;
  /** β in Armijo's test (3.1). @default 0.2 */
  sufficientDecrease?: number;
  /** ω: the factor between trial lengths. @default 0.5 */
  backtrackFactor?: number;
}

export const zhuCurvilinear: Algorithm<ZhuCurvilinearOptions> = {
  defaults: {
    path: 'optimal',
    nonmonotoneMemory: 8,
    curvature: 'exact',
    changeTest: 'repaired',
    initialRadius: 1,
    maxRadius: 10,
    poorRatio: 0.001,
    goodRatio: 0.75,
    shrink: 0.5,
    grow: 2,
    sufficientDecrease: 0.2,
    backtrackFactor: 0.5,
  },
  rules: {
    path: { oneOf: ['optimal', 'gradient'] },
    nonmonotoneMemory: count(0),
    curvature: { oneOf: ['exact', 'bfgs'] },
    changeTest: reading,
    initialRadius: positive,
    maxRadius: positive,
    poorRatio: fraction,
    goodRatio: fraction,
    shrink: fraction,
    grow: growth,
    sufficientDecrease: { above: 0, below: 0.5 },
    backtrackFactor: fraction,
  },
  checkOptions: (options) =>
    ascending(options, 'poorRatio', 'goodRatio') ?? ascending(options, 'initialRadius', 'maxRadius'),
  usesHessian: true,
  sizeLimit: spectralSizeLimit,
  steps,
};

/** The algorithm of section 3. */
function* steps(model: Model, options: Required<ZhuCurvilinearOptions>, context: Context): Steps {
  const walk = startWalk(model, { paperTest: gradientTest(1e-6) });
  const curvature = denseCurvature(model, options.curvature);
  const reference = maxReference(walk.at.f, options.nonmonotoneMemory);
  const bands = {
    low: options.poorRatio,
    high: options.goodRatio,
    shrink: options.shrink,
    grow: options.grow,
    max: options.maxRadius,
  };
  let radius = options.initialRadius;
  let rises = 0;
  yield walk.start({ radius, reference: reference.value() });

  for (;;) {
    const at = walk.at;
    const spectrum = symmetricEigen(curvature.matrix());
    const { step, kind, ...parameter } = (options.path === 'optimal' ? exactStep : gradientPathStep)(
      at.g,
      spectrum,
      radius,
    );
    const ending = walk.ending(step);
    if (ending) return ending;

    const line = lineFrom(walk, step);
    const t = armijo(line, reference.value(), options.sufficientDecrease, { shrink: options.backtrackFactor }); // (3.1)
    const f = line.point(t)?.f ?? NaN;
    const prediction = { slope: line.start.slope, curvature: dot(step, curvature.multiply(step)) };
    const ratio = decreaseRatio(reference.value() - f, predictedDecrease(prediction, t), roundingIn(at.f)); // (3.6)
    if (f > at.f) rises++;
    const details = {
      radius,
      ratio,
      reference: reference.value(),
      kind,
      lowestEigenvalue: spectrum.values[0],
      ...parameter,
      backtracks: line.trials() - 1,
      rises,
    };
    const next = yield* line.finish(t, { details, region: { radius } }, prediction.curvature);
    if (!next) return searchFailed;

    const fall = options.changeTest === 'printed' ? at.f - next.f : Math.abs(at.f - next.f);
    const least = 1e-8 * Math.max(1, Math.abs(at.f));
    if (context.stopping === 'paper' && fall <= least) {
      return stalled(
        `The paper's test on the fall in f is met, ${fall.toExponential(2)} ≤ ${least.toExponential(2)}, while ‖g‖ is ${norm2(next.g).toExponential(2)}.`,
      );
    }
    radius = bandedRadius(radius, ratio, bands);
    reference.record(next.f);
    curvature.follow(at, next);
  }
}
