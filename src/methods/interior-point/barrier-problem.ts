import type { SparseMatrix } from '../../linalg/sparse.ts';
import { allFinite, norm1, subtract, type Vector } from '../../linalg/vector.ts';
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

/** The lower bounds on w, or the upper. The distance from a bound is sign × (w − bound). */
export interface Side {
  /** The entries of w that have one. */
  indices: Int32Array;
  bounds: Vector;
  opposite: Vector;
  sign: 1 | -1;
}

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
  readonly below: Side;
  readonly above: Side;
  /** Over w, for use within one call. */
  readonly scratch: Vector;
  private readonly zeros: Vector;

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
    this.below = { indices: finiteIndices(lower), bounds: lower, opposite: upper, sign: 1 };
    this.above = { indices: finiteIndices(upper), bounds: upper, opposite: lower, sign: -1 };
    [this.scratch, this.zeros] = [new Float64Array(n + m), new Float64Array(n + m)];
  }

  get boundCount(): number {
    return this.below.indices.length + this.above.indices.length;
  }

  /** Zeros over w, to be filled in at the side's indices. */
  vectorFor({ indices }: Side): Vector {
    return indices.length > 0 ? new Float64Array(this.zeros.length) : this.zeros;
  }

  /** Undefined where the functions are. Takes `w` over. */
  primalAt(w: Vector): Primal | undefined {
    const { n, m } = this;
    const logs = logsOnSide(this.above, w, logsOnSide(this.below, w, 0));
    const x = w.subarray(0, n);
    if (!allFinite(x)) return undefined;
    const objective = this.model.objective(x);
    const constraints = this.model.constraints(x);
    const defect = subtract(constraints, w.subarray(n, n + m));
    const infeasibility = norm1(defect);
    return Number.isFinite(objective + infeasibility + logs)
      ? { w, x, objective, constraints, defect, infeasibility, logs }
      : undefined;
  }

  differentiate(primal: Primal): Differentiated | undefined {
    const gradient = this.model.gradient(primal.x);
    const jacobian = this.model.jacobian(primal.x);
    return allFinite(gradient) && allFinite(jacobian.values)
      ? Object.assign({}, primal, { gradient, jacobian })
      : undefined;
  }

  /** Adds μ times the gradient of `logs` to a vector over w. */
  addBarrierGradient(target: Vector, w: Vector, mu: number): Vector {
    addGradientOfSide(this.below, target, w, mu);
    addGradientOfSide(this.above, target, w, mu);
    return target;
  }

  /** The gradient over w of f + yᵀ(c − s), zero at the slacks of equalities. */
  lagrangianGradient(point: Pick<Differentiated, 'gradient' | 'jacobian'>, y: Vector): Vector {
    if (this.m === 0) return point.gradient;
    const result = new Float64Array(this.n + this.m);
    result.set(lagrangianGradient(point, y));
    for (let i = 0; i < this.m; i++) if (!this.isEquality[i]) result[this.n + i] = -y[i];
    return result;
  }

  /** Σ of equation (11): each bound's multiplier over its distance. */
  sigma(w: Vector, { zLower, zUpper }: Duals): Vector {
    const sigma = new Float64Array(w.length);
    addSigmaOfSide(this.below, sigma, w, zLower);
    addSigmaOfSide(this.above, sigma, w, zUpper);
    return sigma;
  }

  /** The fraction to the boundary rule (15a). */
  longestStep(w: Vector, dw: Vector, tau: number): number {
    const { lower, upper } = this;
    if (this.boundCount === 0) return 1;
    let alpha = 1;
    for (let j = 0; j < w.length; j++) {
      const room = tau * (dw[j] < 0 ? w[j] - lower[j] : upper[j] - w[j]);
      if (alpha * Math.abs(dw[j]) > room) alpha = room / Math.abs(dw[j]);
    }
    return alpha;
  }
}

/** This side's part of `logs`. Rounding can put a step that stops short of a bound onto it, so w is moved off again. */
function logsOnSide({ indices, bounds, opposite, sign }: Side, w: Vector, before: number): number {
  let logs = +before;
  for (let k = 0; k < indices.length; k++) {
    const j = indices[k];
    if (sign * (w[j] - bounds[j]) <= 0) w[j] = justInside(bounds[j], opposite[j], sign);
    const distance = sign * (w[j] - bounds[j]);
    logs += (sign * opposite[j] === Infinity ? damping * distance : 0) - Math.log(distance);
  }
  return logs;
}

function justInside(bound: number, opposite: number, sign: number): number {
  return sign * Math.min(sign * bound + Math.max(Number.EPSILON * Math.abs(bound), 1e-150), sign * opposite);
}

function addGradientOfSide({ indices, bounds, opposite, sign }: Side, target: Vector, w: Vector, mu: number): void {
  for (let k = 0; k < indices.length; k++) {
    const j = indices[k];
    target[j] += sign * mu * ((sign * opposite[j] === Infinity ? damping : 0) - sign / (w[j] - bounds[j]));
  }
}

function addSigmaOfSide({ indices, bounds, sign }: Side, sigma: Vector, w: Vector, z: Vector): void {
  for (let k = 0; k < indices.length; k++) {
    const j = indices[k];
    sigma[j] += z[j] / (sign * (w[j] - bounds[j]));
  }
}

function finiteIndices(values: Vector): Int32Array {
  const indices = new Int32Array(values.length);
  let count = 0;
  for (let j = 0; j < values.length; j++) if (Number.isFinite(values[j])) indices[count++] = j;
  return indices.slice(0, count);
}
