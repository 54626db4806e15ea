import type { Vector } from '../../linalg/vector.ts';
import type { Model } from '../../model/model.ts';
import { gradientScales, scaled } from '../../model/scaling.ts';
import { rowTermSizes, sizesAt, typicalSizes } from '../../model/sizes.ts';
import type { Algorithm, Context, Steps } from '../algorithm.ts';
import { suitsLimitedMemory } from '../quasi-newton-model.ts';
import { BarrierProblem } from './barrier-problem.ts';
import { limitedMemoryCurvature, modelCurvature } from './curvature.ts';
import { elasticSteps, elasticWhenNeeded } from './elastic-mode.ts';
import { InteriorPointSolver } from './solver.ts';
import { coldState, interiorPoint, warmState } from './start.ts';

export interface InteriorPointOptions {
  /**
   * 'adaptive' chooses μ at every step, for as long as that makes progress.
   * 'monotone' lowers it each time its barrier problem is solved, as the paper does.
   * @default 'adaptive'
   */
  barrierUpdate?: 'adaptive' | 'monotone';
  /** The first μ of the monotone update. A warm start uses at most 1e-6. @default 0.1 */
  initialBarrier?: number;
  /** How far the start is moved inside its bounds, relative to their size. @default 0.01 */
  boundPush?: number;
  /** Functions are scaled so that no gradient at the start is much larger than this. @default 100 */
  largestGradient?: number;
  /**
   * In elastic mode constraints may be violated, at a price that rises until they hold. It is slower, but copes
   * with constraints that leave no interior or have no multipliers.
   * @default 'when-needed'
   */
  elastic?: 'when-needed' | 'always' | 'never';
}

type Options = Required<InteriorPointOptions>;

const warmBarrier = 1e-6;

function* steps(given: Model, options: Options, context: Context): Steps {
  const { model, scales, toOriginal, fromOriginal } = scaled(given, gradientScales(given, options.largestGradient));
  // Limits that leave no interior, such as a pair that makes an equality, get a sliver well within the tolerance.
  const sizes = model.rowCount > 0 ? sizesAt(model.start, typicalSizes(model)) : undefined;
  const terms = rowTermSizes(model.jacobian(model.start), sizes);
  const relaxation = scales.rows.map((factor, i) => {
    const limit = Math.min(Math.abs(model.rowLower[i]) || Infinity, Math.abs(model.rowUpper[i]) || Infinity);
    return 1e-2 * Math.min(context.tolerance, 1e-8) * Math.min(factor, 1, limit, terms[i] || 1);
  });
  const limitedMemory = suitsLimitedMemory(given);
  const solve = (one: Model, warm?: Context['warm']): Steps =>
    barrierSteps(one, { ...options, relaxation, limitedMemory }, { ...context, warm });

  const elasticSettings = { tolerance: context.tolerance, boundPush: options.boundPush };
  let inner = solve(model, context.warm && fromOriginal({ x: model.start, ...context.warm }));
  if (model.rowCount > 0 && options.elastic === 'always') inner = elasticSteps(model, solve, elasticSettings);
  if (model.rowCount > 0 && options.elastic === 'when-needed')
    inner = elasticWhenNeeded(inner, model, solve, elasticSettings);
  for (let next = inner.next(); ; next = inner.next()) {
    if (next.done) return next.value;
    const step = next.value;
    const unscale = (value: number): number => value / scales.objective;
    const prediction = step.prediction && {
      slope: unscale(step.prediction.slope),
      curvature: unscale(step.prediction.curvature),
    };
    yield Object.assign({}, step, toOriginal(step), { objective: unscale(step.objective), prediction });
  }
}

function* barrierSteps(
  model: Model,
  options: Options & { relaxation: Vector; limitedMemory: boolean },
  context: Context,
): Steps {
  const { warm } = context;
  const problem = new BarrierProblem(model, options.relaxation);
  const initialBarrier = Math.min(options.initialBarrier, warm ? warmBarrier : Infinity);
  const point = interiorPoint(problem, model.start, Math.min(options.boundPush, warm ? warmBarrier : Infinity));
  if (!point)
    return { reason: 'evaluation-error', message: 'The functions are undefined just inside the bounds at the start' };
  const state = warm
    ? warmState(problem, point, { x: model.start, ...warm }, initialBarrier)
    : coldState(problem, point);
  const curvature = options.limitedMemory ? limitedMemoryCurvature(model.variableCount) : modelCurvature(model);
  const settings = { initialBarrier, isAdaptive: options.barrierUpdate === 'adaptive', curvature };
  return yield* new InteriorPointSolver(problem, state, settings, context).steps();
}

export const interiorPointAlgorithm: Algorithm<InteriorPointOptions> = {
  defaults: {
    barrierUpdate: 'adaptive',
    initialBarrier: 0.1,
    boundPush: 0.01,
    largestGradient: 100,
    elastic: 'when-needed',
  },
  rules: {
    barrierUpdate: { oneOf: ['adaptive', 'monotone'] },
    initialBarrier: { above: 0 },
    boundPush: { above: 0, below: 0.5 },
    largestGradient: { above: 0 },
    elastic: { oneOf: ['when-needed', 'always', 'never'] },
  },
  usesHessian: true,
  hasLimitedMemoryForm: true,
  restartsAtSaddles: true,
  steps,
};
