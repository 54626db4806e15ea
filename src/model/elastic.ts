import { cachedByPattern, type Pattern } from '../linalg/sparse.ts';
import { filled, type Vector } from '../linalg/vector.ts';
import type { Model, Reformulation } from './model.ts';
import { deriveModel } from './derived.ts';

export interface Elastic extends Reformulation {
  /** The largest amount by which a row is stretched at a point of the elastic model. */
  stretch(point: Vector): number;
}

/**
 * The exact ℓ₁ penalty as a smooth problem: every limit of a row may be passed, by a new variable that costs `penalty`.
 * It is always feasible, has an interior, and its multipliers are at most the penalty.
 * The new variables start `margin` above what makes the rows hold.
 */
export function elastic(model: Model, penalty: number, margin: number): Elastic {
  const { variableCount: n, rowCount: m, rowLower, rowUpper } = model;
  const values = model.constraints(model.start);
  const added: { row: number; sign: number; start: number }[] = [];
  for (let row = 0; row < m; row++) {
    if (rowLower[row] > -Infinity)
      added.push({ row, sign: 1, start: Math.max(0, rowLower[row] - values[row]) + margin });
    if (rowUpper[row] < Infinity)
      added.push({ row, sign: -1, start: Math.max(0, values[row] - rowUpper[row]) + margin });
  }
  const size = n + added.length;
  const extend = (head: Vector, tail: number): Vector => {
    const whole = filled(size, tail);
    whole.set(head);
    return whole;
  };
  const start = extend(model.start, 0);
  added.forEach((variable, k) => (start[n + k] = variable.start));

  const jacobianLayout = cachedByPattern((given): { pattern: Pattern; template: Vector } => {
    const rowStart = new Int32Array(m + 1);
    const columns = new Int32Array(given.columns.length + added.length);
    const template = new Float64Array(columns.length);
    for (let i = 0, k = 0; i < m; i++) {
      const own = given.columns.subarray(given.rowStart[i], given.rowStart[i + 1]);
      columns.set(own, rowStart[i]);
      let end = rowStart[i] + own.length;
      for (; added[k]?.row === i; k++, end++) [columns[end], template[end]] = [n + k, added[k].sign];
      rowStart[i + 1] = end;
    }
    return { pattern: { rowCount: m, columnCount: size, rowStart, columns }, template };
  });
  const hessianPattern = cachedByPattern((given): Pattern => {
    const rowStart = new Int32Array(size + 1).fill(given.columns.length);
    rowStart.set(given.rowStart);
    return { rowCount: size, columnCount: size, rowStart, columns: given.columns };
  });

  return {
    stretch: (point) => point.subarray(n).reduce((largest, value) => Math.max(largest, value), 0),
    toOriginal: ({ x, multipliers, boundMultipliers }) => ({
      x: x.subarray(0, n),
      multipliers,
      boundMultipliers: boundMultipliers?.subarray(0, n),
    }),
    model: deriveModel(model, {
      variableCount: size,
      start,
      lower: extend(model.lower, 0),
      upper: extend(model.upper, Infinity),
      residuals: undefined,
      objective: (x) =>
        model.objective(x.subarray(0, n)) + penalty * x.subarray(n).reduce((total, value) => total + value, 0),
      gradient: (x) => extend(model.gradient(x.subarray(0, n)), penalty),
      constraints(x) {
        const rows = model.constraints(x.subarray(0, n)).slice();
        added.forEach(({ row, sign }, k) => (rows[row] += sign * x[n + k]));
        return rows;
      },
      jacobian(x) {
        const given = model.jacobian(x.subarray(0, n));
        const { pattern, template } = jacobianLayout(given.pattern);
        const entries = template.slice();
        const from = given.pattern.rowStart;
        for (let i = 0; i < m; i++) entries.set(given.values.subarray(from[i], from[i + 1]), pattern.rowStart[i]);
        return { pattern, values: entries };
      },
      hessian(x, weight, multipliers) {
        const given = model.hessian(x.subarray(0, n), weight, multipliers);
        return { pattern: hessianPattern(given.pattern), values: given.values };
      },
    }),
  };
}
