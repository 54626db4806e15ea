import type { Algorithm } from '../algorithm.ts';
import { ascending, count, fraction, positive } from './rules.ts';

export interface ShiShenOptions {
  /**
   * 'line-search' is Algorithm (A), which the paper tests. 'subspace' is its trust region in the span of the latest gradients, and
   * 'full-space' its Algorithm 2.1. The rest are its baselines, which always use the Wolfe search. @default 'line-search'
   */
  algorithm?:
    | 'line-search'
    | 'subspace'
    | 'full-space'
    | 'steepest-descent'
    | 'fletcher-reeves'
    | 'polak-ribiere'
    | 'hestenes-stiefel';
  /** m: how many gradients are kept, the current one included. @default 3 */
  memory?: number;
  /** The step rule of Algorithm (A), (a) to (e) in the paper. @default 'armijo' */
  search?: 'exact' | 'limited-exact' | 'armijo' | 'goldstein' | 'wolfe';
  /** L in (SP): one of Barzilai and Borwein's two estimates, or `lipschitzConstant`. @default 'bb1' */
  lipschitz?: 'bb1' | 'bb2' | 'constant';
  /** L at the first iteration, and at all of them under `lipschitz: 'constant'`. @default 0 */
  lipschitzConstant?: number;
  /** The least sum of the weights is s = m − 1 + this, and gᵀd ≤ −this × ‖g‖². @default 1 */
  descentMargin?: number;
  /** Armijo's first trial: the minimizer of the model with curvature L, or s as printed, which can be far slower. @default 'model' */
  firstTrial?: 'model' | 'printed';
  /** μ₁: the share of the slope's promise that a step must deliver. @default 0.38 */
  sufficientDecrease?: number;
  /** μ₂ in the Goldstein and Wolfe rules. @default 0.87 */
  curvatureCondition?: number;
  /** ρ: the factor between Armijo's trial lengths. The paper's rule has 0.5, and its experiments 0.87. @default 0.5 */
  backtrackFactor?: number;
  /** Where the trust regions get products with the Hessian: from differences of gradients, or from the Hessian itself. @default 'differences' */
  curvature?: 'differences' | 'exact';
  /** Δ₀ of the trust regions. @default 1 */
  initialRadius?: number;
  /** Their largest radius. @default 1e4 */
  maxRadius?: number;
  /** η: they accept a step above this ratio. @default 0.1 */
  acceptRatio?: number;
}

export const shiShenOptions: Pick<Algorithm<ShiShenOptions>, 'defaults' | 'rules' | 'checkOptions'> = {
  defaults: {
    algorithm: 'line-search',
    memory: 3,
    search: 'armijo',
    lipschitz: 'bb1',
    lipschitzConstant: 0,
    descentMargin: 1,
    firstTrial: 'model',
    sufficientDecrease: 0.38,
    curvatureCondition: 0.87,
    backtrackFactor: 0.5,
    curvature: 'differences',
    initialRadius: 1,
    maxRadius: 1e4,
    acceptRatio: 0.1,
  },
  rules: {
    algorithm: {
      oneOf: [
        'line-search',
        'subspace',
        'full-space',
        'steepest-descent',
        'fletcher-reeves',
        'polak-ribiere',
        'hestenes-stiefel',
      ],
    },
    memory: count(2, 50),
    search: { oneOf: ['exact', 'limited-exact', 'armijo', 'goldstein', 'wolfe'] },
    lipschitz: { oneOf: ['bb1', 'bb2', 'constant'] },
    lipschitzConstant: { min: 0 },
    descentMargin: positive,
    firstTrial: { oneOf: ['model', 'printed'] },
    sufficientDecrease: { above: 0, below: 0.5 },
    curvatureCondition: fraction,
    backtrackFactor: fraction,
    curvature: { oneOf: ['differences', 'exact'] },
    initialRadius: positive,
    maxRadius: positive,
    acceptRatio: { min: 0, below: 0.25 },
  },
  checkOptions: (options) =>
    ascending(options, 'sufficientDecrease', 'curvatureCondition') ?? ascending(options, 'initialRadius', 'maxRadius'),
};
