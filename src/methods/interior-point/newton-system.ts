import { kktSystemFor, type KktSolution, type KktSystem } from '../../linalg/kkt-system.ts';
import type { Inertia } from '../../linalg/ldl/types.ts';
import type { SparseMatrix } from '../../linalg/sparse.ts';
import { accumulate, allFinite, dot, scale, type Vector } from '../../linalg/vector.ts';
import type { BarrierProblem } from './barrier-problem.ts';
import type { Curvature } from './curvature.ts';

export interface Direction {
  dw: Vector;
  dy: Vector;
}

export interface NewtonMatrix extends Curvature {
  jacobian: SparseMatrix;
  /** Added to the Hessian's diagonal, over w. */
  sigma: Vector;
}

const acceptableBackwardError = 1e-9;

/**
 * Solves equation (13), [W + Σ + δw I, Aᵀ; A, −δc I] (dw, dy) = −(gradient, defect), with the slacks eliminated,
 * and chooses δw and δc so that the inertia is that of a minimum (Algorithm IC).
 */
export class NewtonSystem {
  /** δw of the latest factorization. */
  shift = 0;
  private lastShift = 0;
  private dualShift = 0;
  /** How many factorizations in a row have needed δc. */
  private singularRuns = 0;
  /** And how many have been singular even with it. */
  private degenerateRuns = 0;
  private pivotThreshold = 1e-8;
  private matrix!: NewtonMatrix;
  private system!: KktSystem;
  private updates: { vector: Vector; image: KktSolution; weight: number }[] = [];
  private readonly inequalities: Int32Array;
  /** For the two blocks of a diagonal or a right side, which the system copies. */
  private readonly top: Vector;
  private readonly bottom: Vector;

  constructor(
    private readonly problem: BarrierProblem,
    private readonly checkpoint: () => void,
  ) {
    [this.top, this.bottom] = [new Float64Array(problem.n), new Float64Array(problem.m)];
    const rows: number[] = [];
    for (let i = 0; i < problem.m; i++) if (!problem.isEquality[i]) rows.push(i);
    this.inequalities = Int32Array.from(rows);
  }

  get hasShifted(): boolean {
    return this.lastShift > 0;
  }

  /** Factors with the least shift that gives the right inertia and an accurate solution, and solves. */
  correctAndSolve(
    matrix: NewtonMatrix,
    gradient: Vector,
    defect: Vector,
    mu: number,
    leastShift = 0,
  ): Direction | undefined {
    const { n, m } = this.problem;
    const regularized = 1e-8 * Math.min(mu, 1) ** 0.25;
    let dualShift = this.singularRuns >= 3 ? regularized : 0;
    // A Hessian that is singular time after time will be so again.
    const least = this.degenerateRuns >= 3 ? Math.max(leastShift, this.lastShift / 3, 1e-30) : leastShift;
    let shift = least;
    for (let attempt = 0; shift < 1e40; attempt++) {
      const inertia = this.factor(matrix, shift, dualShift);
      const direction =
        inertia.positive === n && inertia.negative === m ? this.solveAccurately(gradient, defect) : undefined;
      if (shift === 0 && (dualShift > 0 || m === 0))
        this.degenerateRuns = inertia.zero > 0 && inertia.positive > 0 ? this.degenerateRuns + 1 : 0;
      if (direction) {
        this.singularRuns = dualShift > 0 ? this.singularRuns + 1 : 0;
        if (shift > 0) this.lastShift = shift;
        return direction;
      }
      if (m > 0 && dualShift === 0 && inertia.negative <= m) dualShift = regularized;
      else if (inertia.negative < m && attempt % 2 === 0 && dualShift < 1e-2) dualShift *= 100;
      else if (shift === least)
        shift = Math.max(8 * shift, this.lastShift === 0 ? 1e-4 : Math.max(1e-30, this.lastShift / 3));
      else shift *= this.lastShift === 0 || shift > 1e5 * this.lastShift ? 100 : 8;
    }
    return undefined;
  }

  factor(matrix: NewtonMatrix, shift: number, dualShift: number): Inertia {
    const { n, m } = this.problem;
    this.matrix = matrix;
    this.shift = shift;
    this.dualShift = dualShift;
    const { hessian, jacobian, sigma } = matrix;
    const primal = shift === 0 ? sigma.subarray(0, n) : shifted(sigma, shift, this.top);
    const dual = this.bottom.fill(dualShift);
    for (let k = 0; k < this.inequalities.length; k++)
      dual[this.inequalities[k]] += 1 / this.slackCurvature(this.inequalities[k]);
    this.system = kktSystemFor(matrix);
    const { pivotThreshold, checkpoint } = this;
    const inertia = this.system.factor(
      { hessian, jacobian, primal, dual },
      { pivotThreshold, checkpoint, mostNegative: m },
    );
    this.updates = [];
    for (const { vector, sign } of matrix.lowRank ?? []) {
      const image = this.solveBlocks(vector, new Float64Array(m));
      this.updates.push({ vector, image, weight: sign / (1 + sign * dot(vector, image.primal)) });
    }
    return inertia;
  }

  /** Sherman and Morrison's formula brings in the low-rank terms, one at a time. */
  private solveBlocks(top: Vector, bottom: Vector): KktSolution {
    const solution = this.system.solve(top, bottom);
    for (const { vector, image, weight } of this.updates) {
      const amount = -weight * dot(vector, solution.primal);
      accumulate(solution.primal, amount, image.primal);
      accumulate(solution.dual, amount, image.dual);
    }
    return solution;
  }

  /** With the latest factorization. */
  solve(gradient: Vector, defect: Vector): Direction & { backwardError: number } {
    const { n, m } = this.problem;
    const top = scale(-1, gradient.subarray(0, n), this.top);
    const { primal: dx, dual: dy, backwardError } = this.solveBlocks(top, this.rowsSide(gradient, defect));
    if (m === 0) return { dw: dx, dy, backwardError };
    const dw = new Float64Array(n + m);
    dw.set(dx);
    this.recoverSlacks(dw, dy, gradient, defect);
    return { dw, dy, backwardError };
  }

  private rowsSide(gradient: Vector, defect: Vector): Vector {
    const { inequalities, problem } = this;
    const side = scale(-1, defect, this.bottom);
    for (let q = 0; q < inequalities.length; q++) {
      const i = inequalities[q];
      side[i] -= gradient[problem.n + i] / this.slackCurvature(i);
    }
    return side;
  }

  private recoverSlacks(dw: Vector, dy: Vector, gradient: Vector, defect: Vector): void {
    const { n } = this.problem;
    const { pattern, values } = this.matrix.jacobian;
    for (let q = 0; q < this.inequalities.length; q++) {
      const i = this.inequalities[q];
      // Either block row gives the slack's step; the one that does not divide by a tiny number is the accurate one.
      const curvature = this.slackCurvature(i);
      if (curvature >= 1) dw[n + i] = (dy[i] - gradient[n + i]) / curvature;
      else {
        let change = defect[i] - this.dualShift * dy[i];
        for (let k = pattern.rowStart[i]; k < pattern.rowStart[i + 1]; k++)
          change += values[k] * dw[pattern.columns[k]];
        dw[n + i] = change;
      }
    }
  }

  /** Pivots more carefully when refinement cannot mend a solution. */
  private solveAccurately(gradient: Vector, defect: Vector): Direction | undefined {
    for (;;) {
      const direction = this.solve(gradient, defect);
      const isFinite = allFinite(direction.dw) && allFinite(direction.dy);
      if (isFinite && direction.backwardError <= acceptableBackwardError) return direction;
      if (this.pivotThreshold >= 1e-2) return isFinite && direction.backwardError <= 1e-5 ? direction : undefined;
      this.pivotThreshold *= 100;
      const { positive, negative } = this.factor(this.matrix, this.shift, this.dualShift);
      if (positive !== this.problem.n || negative !== this.problem.m) return undefined;
    }
  }

  private slackCurvature(row: number): number {
    return Math.max(this.matrix.sigma[this.problem.n + row] + this.shift, 1e-100);
  }
}

function shifted(diagonal: Vector, shift: number, result: Vector): Vector {
  for (let j = 0; j < result.length; j++) result[j] = diagonal[j] + shift;
  return result;
}
