import { norm1, type Vector } from '../../linalg/vector.ts';
import type { BarrierProblem, Side, State } from './barrier-problem.ts';

interface Errors {
  largest: number;
  total: number;
}

/** The errors of the barrier problem's optimality conditions (4) at one point, for any μ. */
export class OptimalityError {
  /** The gradient over w of f + yᵀ(c − s). */
  readonly gradient: Vector;
  readonly dual: number;
  readonly primal: number;
  private readonly dualTotal: number;
  private readonly complementarityScale: number;

  constructor(
    private readonly problem: BarrierProblem,
    private readonly state: State,
  ) {
    const { m, boundCount, below, above } = problem;
    this.gradient = problem.lagrangianGradient(state, state.y);
    const terms = problem.scratch.fill(0);
    this.primal = primalError(problem, state, terms);
    const { largest, total } = dualErrors(state, this.gradient, terms);
    // s_d and s_c of equation (6) excuse errors that large multipliers make unavoidable.
    const boundTotal =
      (below.indices.length > 0 ? norm1(state.zLower) : 0) + (above.indices.length > 0 ? norm1(state.zUpper) : 0);
    this.dual = largest / Math.max(1, (norm1(state.y) + boundTotal) / (100 * (m + boundCount)) || 1);
    this.complementarityScale = Math.max(1, boundTotal / (100 * boundCount) || 1);
    this.dualTotal = total;
  }

  /** E_μ of equation (5). */
  largest(mu: number): number {
    return Math.max(this.dual, this.primal, this.complementarity(mu).largest / this.complementarityScale);
  }

  /** The 1-norm of all the residuals. */
  total(mu: number): number {
    return this.dualTotal + this.state.infeasibility + this.complementarity(mu).total;
  }

  private complementarity(mu: number): Errors {
    const { w, zLower, zUpper } = this.state;
    const below = complementarityErrors(this.problem.below, w, zLower, mu);
    const above = complementarityErrors(this.problem.above, w, zUpper, mu);
    return { largest: Math.max(below.largest, above.largest), total: below.total + above.total };
  }
}

/** The rounding in a residual, relative to its terms. */
const rounding = 1e-13;

/** Also adds up, in `terms`, the sizes of the rows' terms in each variable's dual residual. */
function primalError({ n, m }: BarrierProblem, { w, y, jacobian, defect }: State, terms: Vector): number {
  const { rowStart, columns } = jacobian.pattern;
  const { values } = jacobian;
  let largest = 0;
  for (let i = 0; i < m; i++) {
    let rowTerms = Math.abs(w[n + i]);
    for (let k = rowStart[i]; k < rowStart[i + 1]; k++) {
      terms[columns[k]] += Math.abs(y[i] * values[k]);
      rowTerms += Math.abs(values[k] * w[columns[k]]);
    }
    largest = Math.max(largest, Math.abs(defect[i]) - rounding * rowTerms);
  }
  return largest;
}

function dualErrors({ zLower, zUpper }: State, gradient: Vector, terms: Vector): Errors {
  const errors = { largest: 0, total: 0 };
  for (let j = 0; j < gradient.length; j++) {
    const residual = Math.abs(gradient[j] - zLower[j] + zUpper[j]);
    errors.largest = Math.max(errors.largest, residual - rounding * (terms[j] + zLower[j] + zUpper[j]));
    errors.total += residual;
  }
  return errors;
}

function complementarityErrors({ indices, bounds }: Side, w: Vector, z: Vector, mu: number): Errors {
  const errors = { largest: 0, total: 0 };
  for (let k = 0; k < indices.length; k++) {
    const j = indices[k];
    const error = Math.abs(Math.abs(w[j] - bounds[j]) * z[j] - mu) - rounding * (1e-2 * z[j] * Math.abs(bounds[j]));
    if (error > errors.largest) errors.largest = error;
    errors.total += Math.max(0, error);
  }
  return errors;
}
