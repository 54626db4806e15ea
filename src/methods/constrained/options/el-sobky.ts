import type { Algorithm } from '../../algorithm.ts';
import { ascending, fraction, positive, reading } from '../../unconstrained/rules.ts';

export interface ElSobkyOptions {
  /** η₀: the first weight of the running average that a step must improve on. 0 is monotone. @default 0.85 */
  nonmonotoneWeight?: number;
  /** 'bfgs' is Powell's damped update, from the identity. @default 'exact' */
  curvature?: 'exact' | 'bfgs';
  /** 'printed' stops at any minimizer of the penalty function, however infeasible. @default 'repaired' */
  stoppingTest?: 'repaired' | 'printed';
  /** 'printed' lets the average lie below the merit after the penalty doubles, which rejects every step. @default 'repaired' */
  referenceFloor?: 'repaired' | 'printed';
  /** 'printed' leaves the constraints' curvature out of (2.12). @default 'repaired' */
  constraintCurvature?: 'repaired' | 'printed';
  /** 'printed' lets a step end exactly on a bound. @default 'repaired' */
  damping?: 'repaired' | 'printed';
  /** A step that meets a bound keeps at least this fraction of its length. @default 0.995 */
  boundaryFraction?: number;
  /** ρ₀. Raise it if the method falls into an infeasible minimum. @default 1 */
  initialPenalty?: number;
  /** Δ₀ @default 1 */
  initialRadius?: number;
  /** Δmin: no iteration begins with a smaller radius. @default 1e-3 */
  minRadius?: number;
  /** Δmax @default 1e5 */
  maxRadius?: number;
  /** θ₁: a step with a lower ratio is rejected. @default 0.25 */
  acceptRatio?: number;
  /** θ₂: the radius grows from this ratio up. @default 0.75 */
  goodRatio?: number;
  /** α₁: the radius after a rejection, over the length of the step. @default 0.5 */
  shrink?: number;
  /** α₂: the factor by which the radius grows. @default 2 */
  grow?: number;
  /** ε₁: `stopping: 'paper'` ends when the scaled gradients are this small. @default 1e-10 */
  paperTolerance?: number;
  /** ε₂: it also ends at a step this short. @default 1e-8 */
  stepTolerance?: number;
  /** The violation that the repaired test allows. @default 1e-6 */
  feasibilityTolerance?: number;
}

export const largestPenalty = 1e16;

export const elSobkyOptions: Pick<Algorithm<ElSobkyOptions>, 'defaults' | 'rules' | 'checkOptions'> = {
  defaults: {
    nonmonotoneWeight: 0.85,
    curvature: 'exact',
    stoppingTest: 'repaired',
    referenceFloor: 'repaired',
    constraintCurvature: 'repaired',
    damping: 'repaired',
    boundaryFraction: 0.995,
    initialPenalty: 1,
    initialRadius: 1,
    minRadius: 1e-3,
    maxRadius: 1e5,
    acceptRatio: 0.25,
    goodRatio: 0.75,
    shrink: 0.5,
    grow: 2,
    paperTolerance: 1e-10,
    stepTolerance: 1e-8,
    feasibilityTolerance: 1e-6,
  },
  rules: {
    nonmonotoneWeight: { min: 0, max: 1 },
    curvature: { oneOf: ['exact', 'bfgs'] },
    stoppingTest: reading,
    referenceFloor: reading,
    constraintCurvature: reading,
    damping: reading,
    boundaryFraction: fraction,
    initialPenalty: { above: 0, below: largestPenalty },
    initialRadius: positive,
    minRadius: positive,
    maxRadius: positive,
    acceptRatio: fraction,
    goodRatio: fraction,
    shrink: fraction,
    grow: { min: 1 },
    paperTolerance: positive,
    stepTolerance: positive,
    feasibilityTolerance: positive,
  },
  checkOptions: (options) =>
    ascending(options, 'acceptRatio', 'goodRatio') ?? ascending(options, 'minRadius', 'initialRadius', 'maxRadius'),
};
