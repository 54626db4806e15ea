import type { SparseMatrix } from '../linalg/sparse.ts';
import { clamp, type Vector } from '../linalg/vector.ts';
import type { Evaluated } from '../model/evaluated.ts';
import type { Model } from '../model/model.ts';
import { nearbyPoint, rowTermSizes } from '../model/sizes.ts';
import { violationOf } from '../protocol/rows.ts';

const probeFraction = 1e-2;
/** A variable this far below its size may stand for zero. */
const nearZero = 1e-2;
const leastUnit = 1e4;

/**
 * The share of each row's size that is left without offsets: large variables that have hardly moved from their start,
 * as times and map coordinates do. Rounding keeps it above 1e-6.
 */
export function sharesWithoutOffsets(jacobian: SparseMatrix, sizes: Vector, x: Vector, start: Vector): Vector {
  const bySize = rowTermSizes(jacobian, sizes);
  const units = sizes.map((size, j) => Math.min(size, Math.max(leastUnit, 1e3 * Math.abs(x[j] - start[j]))));
  return rowTermSizes(jacobian, units).map((term, i) => Math.max(1e-6, term / bySize[i]) || 1);
}

/**
 * The largest violation relative to the size of its row, which no factor on a row can change.
 * A row's size is that of its limit and its terms. Where those vanish, as in x² = 0, it is how much the row
 * changes nearby; its slope would not do, since that is huge beside a pole.
 */
export class FeasibilityTest {
  private readonly terms: Vector;
  private nearby?: Vector;

  constructor(
    private readonly model: Model,
    private readonly point: Evaluated,
    private readonly sizes: Vector,
  ) {
    this.terms = rowTermSizes(point.jacobian, point.x);
  }

  /** For the test's own point, or one near it. Errors below `enough` are not refined. */
  error(enough: number, { x, constraints }: Pick<Evaluated, 'x' | 'constraints'> = this.point): number {
    const { lower, upper, rowLower, rowUpper } = this.model;
    let worst = 0;
    for (let j = 0; j < x.length; j++) worst = Math.max(worst, violationOf(x[j], lower[j], upper[j]) / this.sizes[j]);
    for (let i = 0; i < constraints.length; i++) {
      const excess = violationOf(constraints[i], rowLower[i], rowUpper[i]);
      if (excess !== 0) worst = Math.max(worst, excess / this.rowSize(i, constraints[i], excess / enough));
    }
    return worst;
  }

  /** The same for the test's own point, where offsets excuse nothing, and large terms no gross miss of a small limit. */
  strictError(enough: number): number {
    const { model, point, sizes } = this;
    let worst = this.error(enough);
    if (model.rowCount === 0 || !sizes.some((size) => size > leastUnit)) return worst;
    const shares = sharesWithoutOffsets(point.jacobian, sizes, point.x, model.start);
    point.constraints.forEach((value, i) => {
      const excess = violationOf(value, model.rowLower[i], model.rowUpper[i]);
      if (excess === 0) return;
      const limit = Math.abs(this.limitFor(i, value));
      const isGross = this.terms[i] > leastUnit && limit > 1e-10 * this.terms[i] && excess > 1e-2 * limit;
      const magnified = excess / (isGross ? 1e-6 : shares[i]);
      worst = Math.max(worst, magnified / this.rowSize(i, value, magnified / enough));
    });
    return worst;
  }

  private rowSize(row: number, value: number, enough: number): number {
    // Large terms that cancel excuse less than a large limit does.
    const size = Math.max(Math.abs(this.limitFor(row, value)), 0.1 * this.terms[row]);
    return size >= enough ? size : Math.max(size, (this.nearby ??= this.nearbySizes())[row]);
  }

  private limitFor(row: number, value: number): number {
    return value < this.model.rowLower[row] ? this.model.rowLower[row] : this.model.rowUpper[row];
  }

  /**
   * Variables near zero lend a row their sizes only if zero would put the row on its limit. Otherwise the row has a
   * tiny constant of its own, as h · oh = 1e-14 has, and they are no rounding errors.
   */
  private nearbySizes(): Vector {
    const { model, point, sizes } = this;
    const { x, constraints, jacobian } = point;
    const lent = this.changesOver(sizes);
    const isNearZero = (j: number): boolean => Math.abs(x[j]) < nearZero * sizes[j];
    if (!x.some((_value, j) => isNearZero(j))) return lent;
    const own = this.changesOver(sizes.map((size, j) => (isNearZero(j) ? Math.abs(x[j]) : size)));
    const zeroed = (at: Vector): Vector =>
      clamp(
        at.map((value, j) => (isNearZero(j) ? 0 : value)),
        model.lower,
        model.upper,
      );
    const [atZero, beside] = [x, nearbyPoint(model, x, sizes, probeFraction, 1)].map((at) =>
      model.constraints(zeroed(at)),
    );
    const slopes = rowTermSizes(jacobian, sizes);
    // A bound such as 1e-12 stands for zero too.
    const leftByBounds = rowTermSizes(
      jacobian,
      zeroed(x).map((value, j) => (isNearZero(j) ? value : 0)),
    );
    return lent.map((size, i) => {
      const constant = Math.abs(atZero[i] - this.limitFor(i, constraints[i]));
      const isConstant = constant > Math.abs(beside[i] - atZero[i]) + 30 * leftByBounds[i] && constant < Infinity;
      // A step is rounded relative to the sizes, and a constant such as 0.3 − 0.1 − 0.2 is rounding itself.
      const floor = (constant <= 1e-12 * slopes[i] ? 1e-5 : 1e-9) * slopes[i];
      return isConstant ? Math.min(size, Math.max(own[i], floor)) : size;
    });
  }

  private changesOver(sizes: Vector): Vector {
    const { model, point } = this;
    const changes = new Float64Array(model.rowCount);
    for (const seed of [1, 2]) {
      const values = model.constraints(nearbyPoint(model, point.x, sizes, probeFraction, seed));
      for (let i = 0; i < values.length; i++) {
        const change = Math.abs(values[i] - point.constraints[i]) / probeFraction;
        if (change > changes[i] && change < Infinity) changes[i] = change;
      }
    }
    // A probe that lands beside a pole must not excuse a violation.
    const slopes = rowTermSizes(point.jacobian, sizes);
    return changes.map((change, i) => Math.min(0.1 * change, Math.max(slopes[i], 1)));
  }
}
