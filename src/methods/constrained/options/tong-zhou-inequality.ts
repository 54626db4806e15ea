import type { Algorithm } from '../../algorithm.ts';
import { ascending, fraction, positive, reading } from '../../unconstrained/rules.ts';

export interface TongZhouInequalityOptions {
  /** The Hessian of the Lagrangian (the paper's B₁), or the identity (B₂). @default 'exact' */
  curvature?: 'exact' | 'identity';
  /** How the tangential subproblem is solved. @default 'conjugate-gradient' */
  step?: 'conjugate-gradient' | 'cauchy';
  /**
   * 'printed' scales the first direction of Algorithm 6.1 by D, not D², and loses the Cauchy decrease.
   * It works far better with the identity all the same, so 'auto' takes it there. @default 'auto'
   */
  cgStart?: 'auto' | 'repaired' | 'printed';
  /** 'printed' shrinks the radius from the step's length alone, and may reject for ever. @default 'repaired' */
  shrinkRule?: 'repaired' | 'printed';
  /** After an accepted step: `grow` the radius if the ratio was good, or reset it to `maxRadius`. @default 'banded' */
  radiusRule?: 'banded' | 'reset';
  /** Where every slack starts. @default 1 */
  initialSlack?: number;
  /** σ: a step removes at most this fraction of a slack. @default 0.995 */
  boundaryFraction?: number;
  /** τ: the normal step's share of the radius. @default 0.8 */
  normalShare?: number;
  /** ρ₋₁ @default 3 */
  initialPenalty?: number;
  /** ρ̄: the least rise of the penalty. @default 0.01 */
  penaltyIncrement?: number;
  /** Δ₀ @default 1 */
  initialRadius?: number;
  /** Δmin: no iteration begins with a smaller radius. @default 0.01 */
  minRadius?: number;
  /** Δmax @default 10 */
  maxRadius?: number;
  /** η: a step with a lower ratio is rejected. @default 0.01 */
  acceptRatio?: number;
  /** The radius grows from this ratio up. @default 0.75 */
  goodRatio?: number;
  /** a₁: the factor on the radius after a rejection. @default 0.5 */
  shrink?: number;
  /** The factor by which the radius grows. @default 2 */
  grow?: number;
  /** ε₁: the relative residual that ends conjugate gradients. @default 1e-8 */
  cgTolerance?: number;
  /** ε: `stopping: 'paper'` ends when ‖C‖ + ‖DWᵀ∇F‖ is this small. @default 1e-4 */
  paperTolerance?: number;
}

export const tongZhouInequalityOptions: Pick<
  Algorithm<TongZhouInequalityOptions>,
  'defaults' | 'rules' | 'checkOptions'
> = {
  defaults: {
    curvature: 'exact',
    step: 'conjugate-gradient',
    cgStart: 'auto',
    shrinkRule: 'repaired',
    radiusRule: 'banded',
    initialSlack: 1,
    boundaryFraction: 0.995,
    normalShare: 0.8,
    initialPenalty: 3,
    penaltyIncrement: 0.01,
    initialRadius: 1,
    minRadius: 0.01,
    maxRadius: 10,
    acceptRatio: 0.01,
    goodRatio: 0.75,
    shrink: 0.5,
    grow: 2,
    cgTolerance: 1e-8,
    paperTolerance: 1e-4,
  },
  rules: {
    curvature: { oneOf: ['exact', 'identity'] },
    step: { oneOf: ['conjugate-gradient', 'cauchy'] },
    cgStart: { oneOf: ['auto', 'repaired', 'printed'] },
    shrinkRule: reading,
    radiusRule: { oneOf: ['banded', 'reset'] },
    initialSlack: positive,
    boundaryFraction: fraction,
    normalShare: fraction,
    initialPenalty: { min: 1 },
    penaltyIncrement: positive,
    initialRadius: positive,
    minRadius: positive,
    maxRadius: positive,
    acceptRatio: fraction,
    goodRatio: fraction,
    shrink: fraction,
    grow: { min: 1 },
    cgTolerance: fraction,
    paperTolerance: positive,
  },
  checkOptions: (options) =>
    ascending(options, 'acceptRatio', 'goodRatio') ?? ascending(options, 'minRadius', 'initialRadius', 'maxRadius'),
};
