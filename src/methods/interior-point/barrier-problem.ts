import type { SparseMatrix } from '../../linalg/sparse.ts';
import { allFinite, type Vector } from '../../linalg/vector.ts';
import { lagrangianGradient } from '../../model/evaluated.ts';
import type { Model } from '../../model/model.ts';

/** A primal point w = (x, s), with one slack for each row. An equality's slack stays at its limit. */
export interface Primal {
  w: Vector;
  x: Vector;
  objective: number;
  constraints: Vector;
  /** c(x) − s */
  defect: Vector;
  /** θ = ‖defect‖₁ */
  infeasibility: number;
  /** The barrier function is φ = objective + μ logs. */
  logs: number;
}

export interface Differentiated extends Primal {
  gradient: Vector;
  jacobian: SparseMatrix;
}

export interface Duals {
  y: Vector;
  zLower: Vector;
  zUpper: Vector;
}

export type State = Differentiated & Duals;

/** κ_d of section 3.7: keeps the barrier from pushing a variable with one bound off to infinity. */
const damping = 1e-5;

/** min f(x) − μ Σ log(distances of w to its bounds) subject to c(x) − s = 0: equation (3) of Wächter and Biegler. */
export class BarrierProblem {
  readonly n: number;
  readonly m: number;
  /** Bounds on w; infinite for an equality's slack. */
  readonly lower: Vector;
  readonly upper: Vector;
  readonly isEquality: Uint8Array;
  /** The indices of w that have each kind of bound. */
  readonly withLower: Int32Array;
  readonly withUpper: Int32Array;

  constructor(
    readonly model: Model,
    relaxation: Vector,
  ) {
    const { variableCount: n, rowCount: m, rowLower, rowUpper } = model;
    [this.n, this.m] = [n, m];
    const lower = (this.lower = new Float64Array(n + m));
    const upper = (this.upper = new Float64Array(n + m));
    this.isEquality = new Uint8Array(m);
    lower.set(model.lower);
    upper.set(model.upper);
    for (let i = 0; i < m; i++) {
      this.isEquality[i] = +(rowLower[i] === rowUpper[i]);
      lower[n + i] = this.isEquality[i] ? -Infinity : rowLower[i] - relaxation[i];
      upper[n + i] = this.isEquality[i] ? Infinity : rowUpper[i] + relaxation[i];
    }
    this.withLower = finiteIndices(lower);
    this.withUpper = finiteIndices(upper);
  }

  get boundCount(): number {
    return this.withLower.length + this.withUpper.length;
  }

  /** Undefined where the functions are. Takes `w` over. */
  primalAt(w: Vector): Primal | undefined {
    const { n, m, lower, upper, withLower, withUpper } = this;
    let logs = 0;
    for (let k = 0; k < withLower.length; k++) {
      const j = withLower[k];
      // Rounding can put a step that stops short of a bound onto it.
      if (w[j] <= lower[j]) w[j] = Math.min(lower[j] + leastGap(lower[j]), upper[j]);
      logs += (upper[j] === Infinity ? damping * (w[j] - lower[j]) : 0) - Math.log(w[j] - lower[j]);
    }
    for (let k = 0; k < withUpper.length; k++) {
      const j = withUpper[k];
      if (w[j] >= upper[j]) w[j] = Math.max(upper[j] - leastGap(upper[j]), lower[j]);
      logs += (lower[j] === -Infinity ? damping * (upper[j] - w[j]) : 0) - Math.log(upper[j] - w[j]);
    }
    const x = w.subarray(0, n);
    if (!allFinite(x)) return undefined;
    const objective = this.model.objective(x);
    const constraints = this.model.constraints(x);
    const defect = new Float64Array(m);
    let infeasibility = 0;
    for (let i = 0; i < m; i++) infeasibility += Math.abs((defect[i] = constraints[i] - w[n + i]));
    return Number.isFinite(objective + infeasibility + logs)
      ? { w, x, objective, constraints, defect, infeasibility, logs }
      : undefined;
  }

  differentiate(primal: Primal): Differentiated | undefined {
    const gradient = this.model.gradient(primal.x);
    const jacobian = this.model.jacobian(primal.x);
    return allFinite(gradient) && allFinite(jacobian.values) ? { ...primal, gradient, jacobian } : undefined;
  }

  /** Adds μ times the gradient of `logs` to a vector over w. */
  addBarrierGradient(target: Vector, w: Vector, mu: number): Vector {
    const { lower, upper, withLower, withUpper } = this;
    for (let k = 0; k < withLower.length; k++) {
      const j = withLower[k];
      target[j] += mu * ((upper[j] === Infinity ? damping : 0) - 1 / (w[j] - lower[j]));
    }
    for (let k = 0; k < withUpper.length; k++) {
      const j = withUpper[k];
      target[j] -= mu * ((lower[j] === -Infinity ? damping : 0) - 1 / (upper[j] - w[j]));
    }
    return target;
  }

  /** The gradient over w of f + yᵀ(c − s), zero at the slacks of equalities. */
  lagrangianGradient(point: Pick<Differentiated, 'gradient' | 'jacobian'>, y: Vector): Vector {
    const result = new Float64Array(this.n + this.m);
    result.set(lagrangianGradient(point, y));
    for (let i = 0; i < this.m; i++) if (!this.isEquality[i]) result[this.n + i] = -y[i];
    return result;
  }

  /** Σ of equation (11): each bound's multiplier over its distance. */
  sigma(w: Vector, { zLower, zUpper }: Duals): Vector {
    const { lower, upper, withLower, withUpper } = this;
    const sigma = new Float64Array(w.length);
    for (let k = 0, j; k < withLower.length; k++) sigma[(j = withLower[k])] = zLower[j] / (w[j] - lower[j]);
    for (let k = 0, j; k < withUpper.length; k++) sigma[(j = withUpper[k])] += zUpper[j] / (upper[j] - w[j]);
    return sigma;
  }

  /** The fraction to the boundary rule (15a). */
  longestStep(w: Vector, dw: Vector, tau: number): number {
    const { lower, upper } = this;
    let alpha = 1;
    for (let j = 0; j < w.length; j++) {
      const room = tau * (dw[j] < 0 ? w[j] - lower[j] : upper[j] - w[j]);
      if (alpha * Math.abs(dw[j]) > room) alpha = room / Math.abs(dw[j]);
    }
    return alpha;
  }
}

function leastGap(bound: number): number {
  return Math.max(Number.EPSILON * Math.abs(bound), 1e-150);
}

function finiteIndices(values: Vector): Int32Array {
  const indices = new Int32Array(values.length);
  let count = 0;
  for (let j = 0; j < values.length; j++) if (Number.isFinite(values[j])) indices[count++] = j;
  return indices.slice(0, count);
}
