import type { Algorithm } from '../../algorithm.ts';
import { ascending, count, eitherWay, fraction, positive, reading } from '../../unconstrained/rules.ts';

export interface ZhuAffineScalingOptions {
  /** M: a step must improve on the largest of this many earlier merit values. 0 is monotone. @default 5 */
  nonmonotoneMemory?: number;
  /** 'bfgs' is Powell's damped update, from the identity. @default 'exact' */
  curvature?: 'exact' | 'bfgs';
  /** 'printed' leaves the vertical step unscaled, so that it runs into the bounds. @default 'repaired' */
  verticalStep?: 'repaired' | 'printed';
  /** 'printed' omits a factor ‖c‖ from (2.17), which then fails near a solution. @default 'repaired' */
  descentTest?: 'repaired' | 'printed';
  /** 'printed' halves a step that crosses a bound, where the repair stops just short of the bound. @default 'repaired' */
  firstStepLength?: 'repaired' | 'printed';
  /** 'printed' divides by the model's change and not its decrease, so the radius always shrinks. @default 'repaired' */
  ratioSign?: 'repaired' | 'printed';
  /** Rescales a variable that a step would push into a bound just behind it. Not in the paper. @default true */
  jamGuard?: boolean;
  /** θₗ: a step that meets a bound keeps at least this fraction of its length. @default 0.995 */
  boundaryFraction?: number;
  /** β: the share of the slope that backtracking must gain. @default 0.1 */
  sufficientDecrease?: number;
  /** ω: the factor between step lengths. @default 0.5 */
  backtrackFactor?: number;
  /** ρ₀ @default 1 */
  initialPenalty?: number;
  /** κ: the least rise of the penalty, and the weight of ‖c‖ in (2.17). @default 0.1 */
  penaltyIncrement?: number;
  /** τ of (2.13): the nearer to 1/2, the larger the penalty. @default 0.1 */
  penaltyMargin?: number;
  /** κ₁: the share of the Cauchy decrease that (2.17) asks of the slope. @default 0.3 */
  slopeShare?: number;
  /** κ₂: the share that it asks of the model. @default 0.1 */
  modelShare?: number;
  /** Δ₀ @default 1 */
  initialRadius?: number;
  /** Δmax @default 100 */
  maxRadius?: number;
  /** η₁: the radius shrinks below this ratio. @default 0.1 */
  poorRatio?: number;
  /** η₂: the radius grows from this ratio up. @default 0.75 */
  goodRatio?: number;
  /** γ₁: the factor on the radius when (2.17) fails. @default 0.25 */
  descentShrink?: number;
  /** γ₂: the factor on the radius after a poor step. @default 0.5 */
  shrink?: number;
  /** γ₃: the factor by which the radius grows. @default 2 */
  grow?: number;
  /** ε: `stopping: 'paper'` ends when ‖Pḡ‖ + ‖c‖ is this small. @default 1e-6 */
  paperTolerance?: number;
}

export const zhuAffineScalingOptions: Pick<
  Algorithm<ZhuAffineScalingOptions>,
  'defaults' | 'rules' | 'checkOptions'
> = {
  defaults: {
    nonmonotoneMemory: 5,
    curvature: 'exact',
    verticalStep: 'repaired',
    descentTest: 'repaired',
    firstStepLength: 'repaired',
    ratioSign: 'repaired',
    jamGuard: true,
    boundaryFraction: 0.995,
    sufficientDecrease: 0.1,
    backtrackFactor: 0.5,
    initialPenalty: 1,
    penaltyIncrement: 0.1,
    penaltyMargin: 0.1,
    slopeShare: 0.3,
    modelShare: 0.1,
    initialRadius: 1,
    maxRadius: 100,
    poorRatio: 0.1,
    goodRatio: 0.75,
    descentShrink: 0.25,
    shrink: 0.5,
    grow: 2,
    paperTolerance: 1e-6,
  },
  rules: {
    nonmonotoneMemory: count(0),
    curvature: { oneOf: ['exact', 'bfgs'] },
    verticalStep: reading,
    descentTest: reading,
    firstStepLength: reading,
    ratioSign: reading,
    jamGuard: eitherWay,
    boundaryFraction: fraction,
    sufficientDecrease: { above: 0, below: 0.5 },
    backtrackFactor: fraction,
    initialPenalty: positive,
    penaltyIncrement: positive,
    penaltyMargin: { above: 0, below: 0.5 },
    slopeShare: { above: 0.25, max: 0.5 },
    modelShare: { above: 0, max: 0.25 },
    initialRadius: positive,
    maxRadius: positive,
    poorRatio: fraction,
    goodRatio: fraction,
    descentShrink: fraction,
    shrink: fraction,
    grow: { min: 1 },
    paperTolerance: positive,
  },
  checkOptions: (options) =>
    ascending(options, 'poorRatio', 'goodRatio') ?? ascending(options, 'initialRadius', 'maxRadius'),
};
