import { addScaled, clamp, dot, normInf, subtract, type Vector } from '../linalg/vector.ts';
import type { Evaluated } from '../model/evaluated.ts';
import type { Model } from '../model/model.ts';
import { violationOf } from '../protocol/rows.ts';
import type { QuickMeasure } from './quick-measure.ts';

/** 'unbounded': the objective falls without limit. 'unattained': it nears a limit that no point reaches. */
export type Divergence = 'unbounded' | 'unattained';

/** Watches for iterates that run away. Size alone proves nothing, since a solution may simply be huge. */
export class DivergenceTest {
  private far: number;
  /** The first slope that is not zero. */
  private startSlope: number;

  constructor(
    private readonly model: Model,
    private readonly start: Evaluated,
  ) {
    let largestLimit = 0;
    for (const limits of [model.rowLower, model.rowUpper]) {
      for (const limit of limits) if (Number.isFinite(limit)) largestLimit = Math.max(largestLimit, Math.abs(limit));
    }
    this.far = Math.max(1e15 * Math.max(1, normInf(start.x)), 1e3 * largestLimit);
    this.startSlope = normInf(start.gradient);
  }

  check(point: Evaluated, { slope, reach }: QuickMeasure, previous: Vector): Divergence | undefined {
    const { start } = this;
    const fallen = start.objective - point.objective;
    if (!(fallen > 0)) return undefined;

    const startSlope = (this.startSlope ||= slope);
    if (slope > 0 && slope < 1e-120 * startSlope) return 'unattained';
    const isFar = reach >= this.far && this.openSize(point.x) >= this.far;
    const isSteep = point.objective < 0 && slope > 1e15 * startSlope;
    if (!isFar && !isSteep) return undefined;

    const ray = this.alongRay(point, subtract(point.x, isFar ? start.x : previous));
    if (ray === 'bottomless') return 'unbounded';
    if (ray === 'blocked' && isFar) this.far *= 1e15;
    if (!isFar || ray !== 'unknown') return undefined;
    if (!(-dot(point.gradient, point.x) > 1e-3 * fallen)) return 'unattained';
    // A sum of squares has a floor. What it can still gain in other variables is worth going on for.
    if (this.model.residuals) return undefined;
    const runaway = point.x.map((value, j) => (Math.abs(value) > 1e3 * Math.max(1, Math.abs(start.x[j])) ? value : 0));
    return -dot(point.gradient, runaway) > 1e-3 * fallen ? 'unbounded' : 'unattained';
  }

  /** The largest variable with no bound on the side that it has gone to. */
  private openSize(x: Vector): number {
    const { lower, upper } = this.model;
    let size = 0;
    for (let j = 0; j < x.length; j++) {
      if (Math.abs(x[j]) > size && !Number.isFinite(x[j] > 0 ? upper[j] : lower[j])) size = Math.abs(x[j]);
    }
    return size;
  }

  private leavesFreely(direction: Vector): boolean {
    const { lower, upper } = this.model;
    return direction.some((change, j) => change !== 0 && !Number.isFinite(change > 0 ? upper[j] : lower[j]));
  }

  /**
   * A ray also leaves a curved row that the iterates can follow for ever. But an inequality whose terms have not run
   * away with them is a cap, and so is a bounded variable that has to grow with them.
   */
  private mayHoldBack({ x, constraints, jacobian: { pattern, values } }: Evaluated, row: number): boolean {
    const { lower, upper, rowLower, rowUpper } = this.model;
    let largest = 0;
    let largestBounded = 0;
    for (let k = pattern.rowStart[row]; k < pattern.rowStart[row + 1]; k++) {
      const j = pattern.columns[k];
      const term = Math.abs(values[k] * x[j]);
      const room = Math.abs((x[j] > 0 ? upper[j] : lower[j]) - x[j]);
      largest = Math.max(largest, term);
      if (room < Infinity && room > 1e-3 * Math.abs(x[j])) largestBounded = Math.max(largestBounded, term);
    }
    const limits = [rowLower[row], rowUpper[row], this.start.constraints[row]].filter(Number.isFinite).map(Math.abs);
    const slack = Math.min(constraints[row] - rowLower[row], rowUpper[row] - constraints[row]);
    return largestBounded > 1e-3 * largest || (slack > 1e-3 * largest && largest <= 1e3 * Math.max(...limits));
  }

  /** What the objective does farther along the way that the iterates have come, within the bounds. */
  private alongRay(point: Evaluated, direction: Vector): 'bottomless' | 'turns' | 'blocked' | 'unknown' {
    const { model } = this;
    const main = normInf(direction);
    // Variables that have settled would spoil the ray.
    const escape = direction.map((change, j) =>
      Math.abs(change) > 1e-6 * main || Math.abs(change) > 0.1 * Math.abs(point.x[j]) ? change : 0,
    );
    let least = point.objective;
    for (let t = 1; t <= 1e40; t *= 100) {
      const x = clamp(addScaled(point.x, t, escape), model.lower, model.upper);
      const rows = model.constraints(x);
      const broken = [...rows.keys()].filter((i) => violationOf(rows[i], model.rowLower[i], model.rowUpper[i]) !== 0);
      if (broken.length > 0)
        return main < 1e60 && broken.some((i) => this.mayHoldBack(point, i)) ? 'blocked' : 'unknown';
      const objective = model.objective(x);
      if (objective === -Infinity) return this.leavesFreely(escape) || isSmall(x, point.x) ? 'bottomless' : 'unknown';
      // A ray also turns where it leaves a curved valley, so at the very last size decides.
      if (objective > least) return main < 1e60 ? 'turns' : 'unknown';
      if (Number.isNaN(objective)) return 'unknown';
      least = objective;
    }
    return 'unknown';
  }
}

/** A pole at a bound is reached by a short move. An overflow at a distant bound is no pole. */
function isSmall(x: Vector, from: Vector): boolean {
  return x.every((value, j) => Math.abs(value - from[j]) <= 1e-3 * Math.max(1, Math.abs(from[j])));
}
