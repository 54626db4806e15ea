import type { Algorithm } from '../../algorithm.ts';
import { ascending, fraction, positive, reading } from '../../unconstrained/rules.ts';

export interface TongZhouBoundsOptions {
  /** Search back along a poor step (the paper's CTL), or shrink the region and solve again (PTR). @default 'backtrack' */
  afterPoorStep?: 'backtrack' | 'resolve';
  /** How the subproblem is solved. 'exact' is dense. @default 'conjugate-gradient' */
  step?: 'conjugate-gradient' | 'exact';
  /** 'bfgs' is dense, and starts from the identity. @default 'exact' */
  curvature?: 'exact' | 'bfgs';
  /** 'printed' adds the curvature |gᵢ| of (2.3) even to a variable with no bound ahead. @default 'repaired' */
  boundCurvature?: 'repaired' | 'printed';
  /** θₗ: a step that meets a bound keeps at least this fraction of its length. @default 0.95 */
  boundaryFraction?: number;
  /** Δ₀ @default 3 */
  initialRadius?: number;
  /** Δmax @default 100 */
  maxRadius?: number;
  /** η₁: a step with a lower ratio is poor. @default 0.25 */
  acceptRatio?: number;
  /** η₂: the radius grows from this ratio up. @default 0.75 */
  goodRatio?: number;
  /** r₁: the factor on the radius after a poor step. @default 0.5 */
  shrink?: number;
  /** r₂: the factor by which the radius grows. @default 2 */
  grow?: number;
  /** μ: the share of the slope that backtracking must gain. @default 0.4 */
  sufficientDecrease?: number;
  /** β: the factor between step lengths. @default 0.5 */
  backtrackFactor?: number;
  /** The relative residual that ends conjugate gradients. @default 1e-8 */
  cgTolerance?: number;
  /** ε: `stopping: 'paper'` ends when ‖Dg‖ is this small. @default 1e-5 */
  paperTolerance?: number;
}

export const tongZhouBoundsOptions: Pick<Algorithm<TongZhouBoundsOptions>, 'defaults' | 'rules' | 'checkOptions'> = {
  defaults: {
    afterPoorStep: 'backtrack',
    step: 'conjugate-gradient',
    curvature: 'exact',
    boundCurvature: 'repaired',
    boundaryFraction: 0.95,
    initialRadius: 3,
    maxRadius: 100,
    acceptRatio: 0.25,
    goodRatio: 0.75,
    shrink: 0.5,
    grow: 2,
    sufficientDecrease: 0.4,
    backtrackFactor: 0.5,
    cgTolerance: 1e-8,
    paperTolerance: 1e-5,
  },
  rules: {
    afterPoorStep: { oneOf: ['backtrack', 'resolve'] },
    step: { oneOf: ['conjugate-gradient', 'exact'] },
    curvature: { oneOf: ['exact', 'bfgs'] },
    boundCurvature: reading,
    boundaryFraction: fraction,
    initialRadius: positive,
    maxRadius: positive,
    acceptRatio: fraction,
    goodRatio: fraction,
    shrink: fraction,
    grow: { min: 1 },
    sufficientDecrease: { above: 0, below: 0.5 },
    backtrackFactor: fraction,
    cgTolerance: fraction,
    paperTolerance: positive,
  },
  checkOptions: (options) =>
    ascending(options, 'acceptRatio', 'goodRatio') ?? ascending(options, 'initialRadius', 'maxRadius'),
};
