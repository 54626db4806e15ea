import type { Algorithm } from '../../algorithm.ts';
import { ascending, count, fraction, positive } from '../../unconstrained/rules.ts';

export interface ElAlemOptions {
  /** N: how many recent penalties bound the next. With 1 the penalty never falls. @default 5 */
  penaltyMemory?: number;
  /** ρ: the least rise of the penalty. @default 0.1 */
  penaltyIncrement?: number;
  /** The five-branch rule of Section 2.2, or the rule of the proofs, in which no accepted step shrinks the radius. @default 'practical' */
  radiusRule?: 'practical' | 'theory';
  /** Δ₀ @default 1 */
  initialRadius?: number;
  /** Δ⋆ @default 1000 */
  maxRadius?: number;
  /** η₁: a step with a lower ratio is rejected. @default 1e-4 */
  acceptRatio?: number;
  /** η₂: below this ratio an accepted step may shrink the radius. @default 0.1 */
  poorRatio?: number;
  /** η₃: a ratio from this up is fair. @default 0.5 */
  fairRatio?: number;
  /** η₄: a ratio from this up is good. @default 0.9 */
  goodRatio?: number;
  /** a₂: the radius after a poor step, over its length; below 1/√2. @default 0.5 */
  shrink?: number;
  /** a₃: the radius after a good step, over its length; above 1/√2. @default 2 */
  grow?: number;
  /** `stopping: 'paper'` ends when ‖Zᵀg‖ + ‖h‖ + any negative curvature is this small. @default 1e-8 */
  paperTolerance?: number;
}

export const elAlemOptions: Pick<Algorithm<ElAlemOptions>, 'defaults' | 'rules' | 'checkOptions'> = {
  defaults: {
    penaltyMemory: 5,
    penaltyIncrement: 0.1,
    radiusRule: 'practical',
    initialRadius: 1,
    maxRadius: 1000,
    acceptRatio: 1e-4,
    poorRatio: 0.1,
    fairRatio: 0.5,
    goodRatio: 0.9,
    shrink: 0.5,
    grow: 2,
    paperTolerance: 1e-8,
  },
  rules: {
    penaltyMemory: count(1),
    penaltyIncrement: positive,
    radiusRule: { oneOf: ['practical', 'theory'] },
    initialRadius: positive,
    maxRadius: positive,
    acceptRatio: fraction,
    poorRatio: fraction,
    fairRatio: fraction,
    goodRatio: fraction,
    shrink: { above: 0, below: Math.SQRT1_2 },
    grow: { above: Math.SQRT1_2 },
    paperTolerance: positive,
  },
  checkOptions: (options) =>
    ascending(options, 'acceptRatio', 'poorRatio', 'fairRatio', 'goodRatio') ??
    ascending(options, 'initialRadius', 'maxRadius'),
};
