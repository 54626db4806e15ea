import { norm1, type Vector } from '../../linalg/vector.ts';
import type { BarrierProblem, State } from './barrier-problem.ts';

/** What is left of a residual above the rounding in its terms. */
function aboveRounding(residual: number, terms: number): number {
  return Math.max(0, Math.abs(residual) - 1e-13 * terms);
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
    const { n, m, boundCount } = problem;
    const { w, y, zLower, zUpper, jacobian, defect } = state;
    this.gradient = problem.lagrangianGradient(state, y);
    const terms = new Float64Array(n + m);
    const { rowStart, columns } = jacobian.pattern;
    let primal = 0;
    for (let i = 0; i < m; i++) {
      let rowTerms = Math.abs(w[n + i]);
      for (let k = rowStart[i]; k < rowStart[i + 1]; k++) {
        terms[columns[k]] += Math.abs(y[i] * jacobian.values[k]);
        rowTerms += Math.abs(jacobian.values[k] * w[columns[k]]);
      }
      primal = Math.max(primal, aboveRounding(defect[i], rowTerms));
    }
    let [dual, dualTotal] = [0, 0];
    for (let j = 0; j < n + m; j++) {
      const residual = this.gradient[j] - zLower[j] + zUpper[j];
      dualTotal += Math.abs(residual);
      dual = Math.max(dual, aboveRounding(residual, terms[j] + zLower[j] + zUpper[j]));
    }
    // s_d and s_c of equation (6) excuse errors that large multipliers make unavoidable.
    const boundTotal = norm1(zLower) + norm1(zUpper);
    this.dual = dual / Math.max(1, (norm1(y) + boundTotal) / (100 * (m + boundCount)) || 1);
    this.complementarityScale = Math.max(1, boundTotal / (100 * boundCount) || 1);
    this.primal = primal;
    this.dualTotal = dualTotal;
  }

  /** E_μ of equation (5). */
  largest(mu: number): number {
    return Math.max(this.dual, this.primal, this.complementarity(mu).largest / this.complementarityScale);
  }

  /** The 1-norm of all the residuals. */
  total(mu: number): number {
    return this.dualTotal + this.state.infeasibility + this.complementarity(mu).total;
  }

  private complementarity(mu: number): { largest: number; total: number } {
    const { lower, upper, withLower, withUpper } = this.problem;
    const { w, zLower, zUpper } = this.state;
    let [largest, total] = [0, 0];
    const side = (indices: Int32Array, bounds: Vector, z: Vector): void => {
      for (let k = 0; k < indices.length; k++) {
        const j = indices[k];
        const error = aboveRounding(Math.abs(w[j] - bounds[j]) * z[j] - mu, 1e-2 * z[j] * Math.abs(bounds[j]));
        if (error > largest) largest = error;
        total += error;
      }
    };
    side(withLower, lower, zLower);
    side(withUpper, upper, zUpper);
    return { largest, total };
  }
}
