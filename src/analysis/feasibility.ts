import type { Vector } from '../linalg/vector.ts';
import type { Evaluated } from '../model/evaluated.ts';
import type { Model } from '../model/model.ts';
import { nearbyPoint, rowTermSizes } from '../model/sizes.ts';
import { violationOf } from '../protocol/rows.ts';

const probeFraction = 1e-2;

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
      if (excess === 0) continue;
      const limit = Math.abs(constraints[i] < rowLower[i] ? rowLower[i] : rowUpper[i]);
      // Large terms that cancel excuse less than a large limit does.
      let size = Math.max(limit, 0.1 * this.terms[i]);
      if (excess > enough * size) size = Math.max(size, (this.nearby ??= this.nearbyChanges())[i]);
      worst = Math.max(worst, excess / size);
    }
    return worst;
  }

  private nearbyChanges(): Vector {
    const { model, point, sizes } = this;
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
