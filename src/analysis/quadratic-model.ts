import { kktSystemFor, zeroHessianFor, type KktSystem } from '../linalg/kkt-system.ts';
import { seededRandom } from '../linalg/random.ts';
import { multiply, multiplyTransposed } from '../linalg/sparse.ts';
import { accumulate, addScaled, dot, multiplyEntries, scale, type Vector } from '../linalg/vector.ts';
import { slackOf } from './kkt.ts';
import { relativeLength, type Lagrangian } from './lagrangian.ts';

/** Shifts of the Hessian, relative to each variable's terms. Needing more than `roundingShift` means negative curvature. */
const shifts = [1e-14, 1e-11, 1e-8, 1e-6, 1e-4, 1e-2, 1e-1, 0.5, 2];
const roundingShift = 1e-6;
const conjugateGradientLimit = 60;

/** A direction, with the Lagrangian's second derivative along it. */
export interface Bend {
  direction: Vector;
  curvature: number;
}

/**
 * The second-order model of the problem at a point. Each limit is a spring of stiffness multiplier / slack,
 * as in Coleman and Li's scaling, so no active set has to be guessed.
 */
export class QuadraticModel {
  private readonly system: KktSystem;
  private readonly boundSprings: Vector;
  /** Each row's slack / multiplier. */
  private readonly rowSoftness: Vector;
  /** The unit of curvature for each variable. */
  private readonly units: Vector;
  private shift = 0;

  constructor(
    private readonly lagrangian: Lagrangian,
    private readonly checkpoint: () => void,
  ) {
    const { model, point, sizes, rowSizes, residual, multipliers, terms, cancelled } = lagrangian;
    const objectiveScale = lagrangian.scale || 1;
    this.system = kktSystemFor({
      hessian: lagrangian.hessian ?? zeroHessianFor(point.jacobian),
      jacobian: point.jacobian,
    });
    this.units = terms.map((term, j) => (term || (1e-8 * objectiveScale) / sizes[j]) / sizes[j]);
    this.boundSprings = residual.map((r, j) => {
      const slack = slackOf(-r, point.x[j], model.lower[j], model.upper[j]);
      // The last term keeps a slope that is only the rounding in its terms from giving a long step.
      return (
        Math.abs(r) / Math.min(Math.max(slack, 1e-20 * sizes[j]), 1e3 * sizes[j]) + (1e-9 * cancelled[j]) / sizes[j]
      );
    });
    this.rowSoftness = multipliers.map((y, i) => {
      if (model.rowLower[i] === model.rowUpper[i]) return 0;
      const released = (1e30 * (rowSizes[i] ** 2 || 1)) / objectiveScale;
      const slack = slackOf(y, point.constraints[i], model.rowLower[i], model.rowUpper[i]);
      return y === 0 ? released : Math.min(slack / Math.abs(y), released);
    });
    this.factor();
  }

  /** Whether the model had a minimum without a shift that could hide a slope. */
  get isConvex(): boolean {
    return this.shift <= shifts[0];
  }

  /** Whether it curves down by more than rounding could explain. */
  get isIndefinite(): boolean {
    return this.shift > roundingShift;
  }

  /** Holds limits that have no multiplier, yet stand in the way of a direction. */
  pin(variables: readonly number[], rows: readonly number[]): void {
    for (const j of variables) this.boundSprings[j] = 1e20 * this.units[j];
    for (const i of rows) this.rowSoftness[i] = 0;
    this.factor();
  }

  /** Whether a row is stiff enough to be held at its value. */
  holds(row: number): boolean {
    return this.rowSoftness[row] * this.lagrangian.scale <= 1e-3 * this.lagrangian.rowSizes[row] ** 2;
  }

  /** The step to the model's minimum, and the first-order decrease along it. */
  newtonStep(): { step: Vector; decrease: number } {
    const { model, point, residual, multipliers, hessian } = this.lagrangian;
    const slacks = multipliers.map((y, i) =>
      y === 0 ? 0 : Math.sign(y) * slackOf(y, point.constraints[i], model.rowLower[i], model.rowUpper[i]),
    );
    // The multipliers of inequalities pull on their slacks; those of equalities cancel on the null space.
    const pull = multipliers.map((y, i) => (slacks[i] === 0 ? 0 : y));
    const step = hessian
      ? this.system.solve(scale(-1, residual), slacks).primal
      : this.conjugateGradients(scale(-1, residual), slacks, pull);
    return { step, decrease: Math.abs(dot(pull, multiply(point.jacobian, step)) - dot(residual, step)) };
  }

  /** A direction of least curvature that keeps the stiff limits, of relative length 1. */
  flattestDirection(): Bend | undefined {
    const { sizes, hessian, multipliers } = this.lagrangian;
    const random = seededRandom(7);
    const none = new Float64Array(multipliers.length);
    const { isIndefinite } = this;
    const weights = isIndefinite ? this.units : sizes.map((size) => size ** -2);
    let direction: Vector = sizes.map((size) => size * (random() < 0.5 ? -1 : 1) * (0.5 + random()));
    let curvature = 0;
    for (let round = 0; round < (!hessian ? 1 : isIndefinite ? 50 : 2); round++) {
      const rightSide = multiplyEntries(weights, direction);
      const next = hessian ? this.system.solve(rightSide, none).primal : this.conjugateGradients(rightSide, none, none);
      const length = relativeLength(next, sizes);
      if (!(length > 0 && length < Infinity)) return undefined;
      direction = scale(1 / length, next);
      const previous = curvature;
      curvature = dot(direction, this.lagrangian.curve(direction));
      if (curvature < 0 && Math.abs(curvature - previous) < 1e-3 * -curvature) break;
    }
    return { direction, curvature };
  }

  /** The smallest move, in the model's own norm, that changes the held rows by the given amounts. */
  correction(rowChanges: Vector): Vector {
    return this.system.solve(new Float64Array(this.units.length), rowChanges).primal;
  }

  /** Shifts until the model is convex on the constraints. Without a Hessian, `units` stands in as a preconditioner. */
  private factor(): void {
    const { point, rowSizes, hessian } = this.lagrangian;
    const objectiveScale = this.lagrangian.scale || 1;
    for (const shift of hessian ? shifts : [0]) {
      this.shift = shift;
      const softening = 0.1 * Math.min(Math.max(shift, shifts[0]), 1e-8);
      const { positive } = this.system.factor(
        {
          hessian: hessian ?? zeroHessianFor(point.jacobian),
          jacobian: point.jacobian,
          primal: addScaled(this.boundSprings, hessian ? shift : 1, this.units),
          dual: this.rowSoftness.map((soft, i) => soft + (softening * (rowSizes[i] ** 2 || 1)) / objectiveScale),
        },
        { checkpoint: this.checkpoint, pivotThreshold: 1e-4, mostNegative: rowSizes.length },
      );
      if (positive >= this.units.length) return;
    }
  }

  /**
   * Conjugate gradients with the factored matrix P as a constraint preconditioner. The model's matrix is
   * P + (H − units), and P p follows a recurrence, so the stiff terms are never applied.
   * On negative curvature it returns that direction, if the right side was a probe for it.
   */
  private conjugateGradients(rightSide: Vector, slacks: Vector, pull: Vector): Vector {
    const { point, multipliers, sizes } = this.lagrangian;
    const none = new Float64Array(multipliers.length);
    const isProbe = slacks === pull;
    const first = this.system.solve(rightSide, slacks);
    const residual = addScaled(rightSide, 1, multiplyTransposed(point.jacobian, pull));
    const solution = new Float64Array(sizes.length);
    let p = first.primal;
    let stiffP: Vector = residual.slice();
    let product = dot(residual, p);
    const enough = product * (isProbe ? 1e-10 : 1e-8);
    for (let round = 0; round < conjugateGradientLimit && product > enough; round++) {
      this.checkpoint();
      const curved = addScaled(this.lagrangian.curve(p), 1, stiffP);
      accumulate(curved, -(1 - 1e-12), multiplyEntries(this.units, p));
      const curvature = dot(p, curved);
      if (!(curvature > 0)) return isProbe ? p : addScaled(solution, 1, p);
      accumulate(solution, product / curvature, p);
      accumulate(residual, -product / curvature, curved);
      const z = this.system.solve(residual, none).primal;
      const next = dot(residual, z);
      p = addScaled(z, next / product, p);
      stiffP = addScaled(residual, next / product, stiffP);
      product = next;
    }
    return solution;
  }
}
