import { kktSystemFor, type KktSystem } from '../../../linalg/kkt-system.ts';
import { seededRandom } from '../../../linalg/random.ts';
import { diagonalOf, multiply, type SparseMatrix } from '../../../linalg/sparse.ts';
import {
  add,
  addScaled,
  allFinite,
  clamp,
  dot,
  multiplyEntries,
  normInf,
  scale,
  type Vector,
} from '../../../linalg/vector.ts';
import { evaluateAt, lagrangianGradient, type Evaluated } from '../../../model/evaluated.ts';
import type { Model } from '../../../model/model.ts';
import { rowTermSizes } from '../../../model/sizes.ts';
import { once } from '../../../protocol/once.ts';
import { violationOf } from '../../../protocol/rows.ts';
import { relativeLength } from '../../lagrangian.ts';
import { noiseAtPoint } from '../../noise.ts';

/** A minimum, with the limits that hold it. */
export interface Minimum {
  model: Model;
  point: Evaluated;
  sizes: Vector;
  multipliers: Vector;
  heldRows: Int8Array;
  heldVariables: Vector;
  checkpoint(): void;
}

/** A system with its count of zero pivots. */
interface Factored {
  system: KktSystem;
  zero: number;
}

/** How far a probe goes, relative to the variables' sizes. */
const stride = 0.03;
/** Each correction is a factorization, which only a small problem can afford. */
const largestCorrected = 2000;

/** Looks for other points as good as a minimum: first in the Hessian, and then in the functions themselves. */
export class LevelSet {
  /** The unit of curvature for each variable: its own, unless it has next to none. */
  readonly units: Vector;
  /** How much the objective changes when a variable moves by its size. */
  readonly objectiveScale: number;
  /** The size of each variable's own curvature. */
  readonly diagonal: Vector;
  private readonly hessian: SparseMatrix;
  private readonly rowSizes: Vector;
  private readonly softness: Vector;
  private readonly shift: number;
  private factored?: Factored;

  constructor(private readonly minimum: Minimum) {
    const { model, point, sizes, multipliers } = minimum;
    this.hessian = model.hessian(point.x, 1, multipliers);
    this.diagonal = diagonalOf(this.hessian);
    this.rowSizes = rowTermSizes(point.jacobian, sizes);
    let largest = 0;
    for (let j = 0; j < sizes.length; j++)
      largest = Math.max(largest, (Math.abs(point.gradient[j]) + this.diagonal[j] * sizes[j]) * sizes[j]);
    this.objectiveScale = largest;
    this.shift = model.exactHessian ? 1e-7 : 1e-4;
    this.softness = this.rowSizes.map(
      (size, i) => ((minimum.heldRows[i] ? 1e-10 : 1e30) * (size ** 2 || 1)) / (largest || 1),
    );
    this.units = this.diagonal.map((entry, j) => Math.max(entry, (1e-6 * (largest || 1)) / sizes[j] ** 2));
  }

  /** A quick proof of independence. A combination of held rows that cancels would pass through the system undamped. */
  hasIndependentRows(): boolean {
    const { sizes, heldRows } = this.minimum;
    const { system, zero } = this.factoredAtMinimum();
    const random = seededRandom(13);
    const roots = this.softness.map((softness, i) => (heldRows[i] ? Math.sqrt(softness) : 0));
    const rightSide = roots.map((root) => root * (0.5 + random()) * (random() < 0.5 ? -1 : 1));
    const { dual } = system.solve(new Float64Array(sizes.length), rightSide);
    return zero === 0 && normInf(multiplyEntries(roots, dual)) < 1e-6;
  }

  /** A generic direction of relative length 1 with no curvature. */
  flatDirection(): Vector | undefined {
    const { sizes } = this.minimum;
    const random = seededRandom(11);
    const flat = this.flatPartOf(sizes.map((size) => size * (random() < 0.5 ? -1 : 1) * (0.5 + random())));
    return flat && scale(1 / relativeLength(flat, sizes), flat);
  }

  /** The part of a move that meets no curvature and keeps the held limits, by inverse iteration. */
  flatPartOf(move: Vector): Vector | undefined {
    const { model, sizes, heldVariables } = this.minimum;
    if (!allFinite(this.hessian.values)) return undefined;
    const { system } = this.factoredAtMinimum();
    const none = new Float64Array(model.rowCount);
    let part: Vector = move.map((entry, j) => (heldVariables[j] ? 0 : entry));
    for (let round = 0, settled = 0; round < 11; round++) {
      const next = scale(this.shift, system.solve(multiplyEntries(this.units, part), none).primal);
      const kept = relativeLength(next, sizes) / relativeLength(part, sizes);
      if (!(kept > (round === 0 ? 1e-4 : 1e-2))) return undefined;
      part = next;
      if (kept > 0.5 && ++settled === 6) return part;
    }
    return undefined;
  }

  /** A feasible point some way along the direction, or along a valley that bends away from it, with the same objective. */
  equallyGood(direction: Vector): Vector | undefined {
    const [forward, backward] = [1, -1].map((sign) => this.room(scale(sign, direction)));
    const t = forward >= backward ? forward : -backward;
    if (Math.abs(t) < 1e-4) return undefined;
    const { model, point, sizes, multipliers, heldRows } = this.minimum;
    const main = direction.findIndex((move, j) => Math.abs(move) >= 0.999 * sizes[j]);
    const dampings = sizes.length + model.rowCount <= largestCorrected ? [1e-2, 1e-4, 1e-6, 1e-8, 1e-8, 1e-8] : [];
    let x = addScaled(point.x, t, direction);
    const { allowed, rounding } = this.allowedRise(scale(t, direction));
    const blur = once(() => rounding + this.unfinishedGain(main) + 10 * noiseAtPoint(model, point.x, sizes));
    for (let round = 0, previous = Infinity, strikes = 0; ; round++) {
      x = clamp(x, model.lower, model.upper);
      const constraints = model.constraints(x);
      const drift = constraints.map((value, i) => (heldRows[i] ? point.constraints[i] - value : 0));
      const change = Math.abs(model.objective(x) - point.objective - dot(multipliers, drift));
      let excess = change / allowed;
      for (let i = 0; i < drift.length; i++) {
        const error =
          Math.abs(drift[i]) + (heldRows[i] ? 0 : violationOf(constraints[i], model.rowLower[i], model.rowUpper[i]));
        if (error !== 0) excess = Math.max(excess, error / (1e-8 * this.rowSizes[i]));
      }
      // In a narrow valley, a tiny share of the walls' height may be most of the objective.
      if (excess <= 1 && (change <= rounding || change <= blur() + 10 * noiseAtPoint(model, x, sizes))) return x;
      if (round === dampings.length || (!(excess <= Math.max(1, 0.5 * previous)) && ++strikes === 2)) return undefined;
      previous = excess;
      // Newton's method, damped less and less since the solutions are not isolated (Li, Fukushima, Qi and Yamashita).
      const here = evaluateAt(model, x);
      const { system } = this.factor(model.hessian(x, 1, multipliers), here.jacobian, dampings[round], main);
      x = add(x, system.solve(scale(-1, lagrangianGradient(here, multipliers)), drift).primal);
      if (!allFinite(x)) return undefined;
    }
  }

  /** What the solve left to gain: by Newton's step with one variable pinned, and by closing in on the held limits. */
  private unfinishedGain(pinned: number): number {
    const { model, point, multipliers, heldVariables } = this.minimum;
    const residual = lagrangianGradient(point, multipliers);
    const { system } = this.factor(this.hessian, point.jacobian, 1e-8, pinned);
    let gain = Math.abs(dot(residual, system.solve(residual, new Float64Array(model.rowCount)).primal));
    const close = (price: number, value: number, lower: number, upper: number): void => {
      const gap = Math.min(Math.abs(value - lower), Math.abs(upper - value));
      if (gap < Infinity) gain += Math.abs(price) * gap;
    };
    point.x.forEach((value, j) => heldVariables[j] && close(residual[j], value, model.lower[j], model.upper[j]));
    point.constraints.forEach((value, i) => close(multipliers[i], value, model.rowLower[i], model.rowUpper[i]));
    return gain;
  }

  /** The most that inexact slopes and directions can add to the objective over a step, and what rounding alone can. */
  private allowedRise(step: Vector): { allowed: number; rounding: number } {
    const { model, point, multipliers, sizes } = this.minimum;
    const length = relativeLength(step, sizes);
    const residual = lagrangianGradient(point, multipliers);
    let [curved, sloped] = [0, 0];
    for (let j = 0; j < step.length; j++) {
      // A variable that hardly moves may be so steep that it would excuse any rise.
      if (Math.abs(step[j]) < 1e-6 * length * sizes[j]) continue;
      curved += this.diagonal[j] * step[j] ** 2;
      sloped += Math.abs(residual[j] * step[j]);
    }
    const leftover = Math.min(2 * sloped, 1e-8 * this.objectiveScale);
    const level = Math.abs(point.objective);
    // Differences of an objective put its valley's floor a little to one side; those of residuals do not.
    const offFloor = (model.exactHessian || model.residuals ? 1e-26 : 1e-17) * curved;
    const inRows = multipliers.reduce((total, y, i) => total + 1e-15 * Math.abs(y) * this.rowSizes[i], 0);
    return {
      allowed: 1e-12 * level + 1e-14 * curved + leftover + Math.min(level, 1e-22 * this.objectiveScale) || 1e-300,
      rounding: 1e-12 * level + offFloor + inRows,
    };
  }

  /** Half the way to the first limit, or the stride if that is less. */
  private room(direction: Vector): number {
    const { model, point, sizes, heldRows } = this.minimum;
    let t = stride;
    const limit = (value: number, change: number, lower: number, upper: number): void => {
      t = Math.min(t, (0.5 * ((change > 0 ? upper : lower) - value)) / change);
    };
    direction.forEach(
      (move, j) => Math.abs(move) > 1e-7 * sizes[j] && limit(point.x[j], move, model.lower[j], model.upper[j]),
    );
    multiply(point.jacobian, direction).forEach(
      (change, i) =>
        !heldRows[i] && change !== 0 && limit(point.constraints[i], change, model.rowLower[i], model.rowUpper[i]),
    );
    return Math.max(t, 0);
  }

  private factoredAtMinimum(): Factored {
    return (this.factored ??= this.factor(this.hessian, this.minimum.point.jacobian, this.shift, -1));
  }

  private factor(hessian: SparseMatrix, jacobian: SparseMatrix, shift: number, pinned: number): Factored {
    const { heldVariables, checkpoint } = this.minimum;
    this.factored = undefined;
    const system = kktSystemFor({ hessian, jacobian });

    const primal = this.units.map((unit, j) => (heldVariables[j] || j === pinned ? 1e24 : shift) * unit);
    const { zero } = system.factor(
      { hessian, jacobian, primal, dual: this.softness },
      { checkpoint, pivotThreshold: 1e-6 },
    );
    return { system, zero };
  }
}
