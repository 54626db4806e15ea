import type { Algorithm } from '../../algorithm.ts';
import { fraction, positive } from '../../unconstrained/rules.ts';

export interface VicenteNewtonOptions {
  /**
   * How fast τ tends to 1 and μ to 0, named for the rate that Theorems 4.1 to 4.3 then give.
   * 'printed-superlinear' takes μ = O(‖F‖), as Theorem 4.2 prints it, and is only linear. @default 'quadratic'
   */
  schedule?: 'quadratic' | 'superlinear' | 'linear' | 'printed-superlinear';
  /** 'psb' starts from the exact Hessian. 'bfgs' is damped, starts from the identity and lies outside the theorems. Both are dense. @default 'exact' */
  curvature?: 'exact' | 'psb' | 'bfgs';
  /** A sparse factorization, or GMRES stopped as early as the schedule's rate allows. @default 'exact' */
  linearSolve?: 'exact' | 'inexact';
  /** τ̂: the least fraction of a step, or of the way to a bound, that is taken. @default 0.995 */
  boundaryFraction?: number;
  /** The fixed τ of the linear schedule; the error falls to 1 − τ of itself at each step. @default 0.9 */
  linearFraction?: number;
  /** μ over its power of ‖F‖. @default 0.1 */
  barrierFactor?: number;
  /** The largest μ. @default 0.01 */
  maxBarrier?: number;
  /** The inexact solve's two residuals over their powers of ‖F‖. @default 0.1 */
  residualFactor?: number;
  /** `stopping: 'paper'` ends when ‖F‖ is this small. @default 1e-10 */
  paperTolerance?: number;
}

export const vicenteNewtonOptions: Pick<Algorithm<VicenteNewtonOptions>, 'defaults' | 'rules' | 'checkOptions'> = {
  defaults: {
    schedule: 'quadratic',
    curvature: 'exact',
    linearSolve: 'exact',
    boundaryFraction: 0.995,
    linearFraction: 0.9,
    barrierFactor: 0.1,
    maxBarrier: 0.01,
    residualFactor: 0.1,
    paperTolerance: 1e-10,
  },
  rules: {
    schedule: { oneOf: ['quadratic', 'superlinear', 'linear', 'printed-superlinear'] },
    curvature: { oneOf: ['exact', 'psb', 'bfgs'] },
    linearSolve: { oneOf: ['exact', 'inexact'] },
    boundaryFraction: fraction,
    linearFraction: fraction,
    barrierFactor: positive,
    maxBarrier: positive,
    residualFactor: fraction,
    paperTolerance: positive,
  },
};
