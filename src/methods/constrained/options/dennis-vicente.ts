import type { Algorithm } from '../../algorithm.ts';
import { ascending, fraction, positive, reading } from '../../unconstrained/rules.ts';

export interface DennisVicenteOptions {
  /** The trust region: an ellipsoid that narrows near a bound, or a ball, which the authors prefer. @default 'unscaled' */
  region?: 'scaled' | 'unscaled';
  /** How the subproblem is solved. The dogleg is dense. @default 'conjugate-gradient' */
  step?: 'conjugate-gradient' | 'dogleg' | 'cauchy';
  /** p, the power of the distance to a bound in the scaling. @default 1 */
  exponent?: number;
  /** σ: a step covers at most this fraction of the way to a bound. @default 0.99995 */
  boundaryFraction?: number;
  /** 'printed' takes σ of what the last conjugate-gradient iterate left, and so may pass σ. @default 'repaired' */
  boundaryCut?: 'repaired' | 'printed';
  /** 'printed' shrinks the radius from the step's plain length, which need not shrink an ellipsoid. @default 'repaired' */
  shrinkRule?: 'repaired' | 'printed';
  /** δ₀ @default 1 */
  initialRadius?: number;
  /** η: a step with a lower ratio is rejected. @default 0.1 */
  acceptRatio?: number;
  /** The radius grows from this ratio up. @default 0.75 */
  goodRatio?: number;
  /** α: the radius after a rejection, over the length of the step. @default 0.5 */
  shrink?: number;
  /** The factor by which the radius grows. @default 2 */
  grow?: number;
  /** ε₁: the relative residual that ends conjugate gradients. @default 1e-8 */
  cgTolerance?: number;
  /** ε: `stopping: 'paper'` ends when ‖Dᵖg‖ is this small. @default 1e-5 */
  paperTolerance?: number;
}

export const dennisVicenteOptions: Pick<Algorithm<DennisVicenteOptions>, 'defaults' | 'rules' | 'checkOptions'> = {
  defaults: {
    region: 'unscaled',
    step: 'conjugate-gradient',
    exponent: 1,
    boundaryFraction: 0.99995,
    boundaryCut: 'repaired',
    shrinkRule: 'repaired',
    initialRadius: 1,
    acceptRatio: 0.1,
    goodRatio: 0.75,
    shrink: 0.5,
    grow: 2,
    cgTolerance: 1e-8,
    paperTolerance: 1e-5,
  },
  rules: {
    region: { oneOf: ['scaled', 'unscaled'] },
    step: { oneOf: ['conjugate-gradient', 'dogleg', 'cauchy'] },
    exponent: { min: 0.5 },
    boundaryFraction: fraction,
    boundaryCut: reading,
    shrinkRule: reading,
    initialRadius: positive,
    acceptRatio: fraction,
    goodRatio: fraction,
    shrink: fraction,
    grow: { min: 1 },
    cgTolerance: fraction,
    paperTolerance: positive,
  },
  checkOptions: (options) => ascending(options, 'acceptRatio', 'goodRatio'),
};
