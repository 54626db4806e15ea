/** The problems that a method takes. */
export type Scope = 'unconstrained' | 'bounds' | 'least-squares' | 'equalities' | 'inequalities' | 'general';

export interface CatalogEntry {
  scope: Scope;
  summary: string;
  citation?: string;
}

/** What each method is, as plain data, so that the editor can list methods without loading them. */
export const catalog = {
  auto: { scope: 'general', summary: 'Picks a method that suits the problem, and tries another if it fails' },
  'interior-point': {
    scope: 'general',
    summary: 'Sparse primal-dual interior point with a filter line search',
    citation: 'Wächter and Biegler (2006)',
  },
  'trust-newton': {
    scope: 'unconstrained',
    summary: 'Trust-region Newton with exact steps, including the hard case',
    citation: 'Moré and Sorensen (1983)',
  },
  'l-bfgs': {
    scope: 'bounds',
    summary: 'Limited-memory BFGS with a Wolfe line search; needs no Hessian',
    citation: 'Liu and Nocedal (1989)',
  },
  'levenberg-marquardt': {
    scope: 'least-squares',
    summary: 'Damped Gauss-Newton for residuals, with bounds',
    citation: 'Moré (1978)',
  },
  'shultz-schnabel-byrd': {
    scope: 'unconstrained',
    summary: 'Trust-region steps that use negative curvature',
    citation: 'Shultz, Schnabel and Byrd (1985)',
  },
  'zhu-curvilinear': {
    scope: 'unconstrained',
    summary: 'Curvilinear trust-region paths with nonmonotone backtracking',
    citation: 'Zhu (2001)',
  },
  'mo-yan-liu': {
    scope: 'unconstrained',
    summary: 'Quasi-Newton trust region with an adaptive reference value and a line search',
    citation: 'Mo, Yan and Liu (2006)',
  },
  'wang-ding-qu': {
    scope: 'unconstrained',
    summary: 'Nonmonotone quasi-Newton trust region with an adaptive radius and a line search',
    citation: 'Wang, Ding and Qu (2020)',
  },
  'cui-conic': {
    scope: 'unconstrained',
    summary: 'Nonmonotone adaptive trust region on a conic model',
    citation: 'Cui (2014)',
  },
  'saeidian-peyghami': {
    scope: 'unconstrained',
    summary: 'Nonmonotone trust region with a scalar Hessian, for large problems',
    citation: 'Saeidian and Peyghami (2015)',
  },
  'yang-limited-memory': {
    scope: 'unconstrained',
    summary: 'Trust region with a limited-memory modified BFGS matrix, for large problems',
    citation: 'Yang, Yang, Zhang and Cao (2013)',
  },
  'shi-shen': {
    scope: 'unconstrained',
    summary: 'Memory gradient method with a trust region, for large problems',
    citation: 'Shi and Shen (accepted 2005)',
  },
  narushima: {
    scope: 'unconstrained',
    summary: 'Nonmonotone memory gradient method, for large problems',
    citation: 'Narushima (2007)',
  },
  'dennis-vicente': {
    scope: 'bounds',
    summary: 'Trust-region interior point for bounds, with affine scaling',
    citation: 'Dennis and Vicente (1994)',
  },
  'tong-zhou-bounds': {
    scope: 'bounds',
    summary: 'Trust region combined with a line search, for bounds',
    citation: 'Tong and Zhou (received 2002)',
  },
  'el-alem': {
    scope: 'equalities',
    summary: 'Reduced-Hessian trust region with a nonmonotone penalty, for equalities',
    citation: 'El-Alem (1996)',
  },
  'tong-zhou-inequality': {
    scope: 'inequalities',
    summary: 'Trust region with slacks, for inequalities',
    citation: 'Tong and Zhou (2001)',
  },
  'zhu-affine-scaling': {
    scope: 'general',
    summary: 'Affine-scaling interior trust region with nonmonotone backtracking',
    citation: 'Zhu (2004)',
  },
  'vicente-newton': {
    scope: 'general',
    summary: 'Affine-scaling interior-point Newton; fast, but only from a good start',
    citation: 'Vicente (accepted 1999)',
  },
  'el-sobky': {
    scope: 'general',
    summary: 'Nonmonotone trust region with an active set and interior scaling',
    citation: 'El-Sobky, Abo-Elnaga and Ashry (2025)',
  },
} as const satisfies Record<string, CatalogEntry>;

export type MethodId = keyof typeof catalog;

export const methodIds = Object.keys(catalog) as MethodId[];
