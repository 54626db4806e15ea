import { cachedByPattern, type Pattern, type SparseMatrix } from '../linalg/sparse.ts';
import { gather, type Vector } from '../linalg/vector.ts';
import type { Model } from './model.ts';
import { deriveModel } from './derived.ts';

export interface Reduction {
  model: Model;
  /** The entries of the variables that are not fixed. */
  reduce(full: Vector): Vector;
  /** A point over all variables. */
  expandPoint(x: Vector): Vector;
  /** A direction or multipliers over all variables, zero at the fixed ones. */
  expandVector(values: Vector): Vector;
}

/** Takes out the variables whose bounds are equal, so that no method has to know about them. */
export function withoutFixedVariables(model: Model): Reduction {
  const position = new Int32Array(model.variableCount);
  let freeCount = 0;
  for (let j = 0; j < position.length; j++) position[j] = model.lower[j] < model.upper[j] ? freeCount++ : -1;
  if (freeCount === model.variableCount) {
    const same = (values: Vector): Vector => values;
    return { model, reduce: same, expandPoint: same, expandVector: same };
  }

  const free = new Int32Array(freeCount);
  for (let j = 0; j < position.length; j++) if (position[j] >= 0) free[position[j]] = j;
  const reduce = (full: Vector): Vector => gather(full, free);
  const scatter = (values: Vector, full: Vector): Vector => {
    for (let j = 0; j < free.length; j++) full[free[j]] = values[j];
    return full;
  };
  const expandPoint = (x: Vector): Vector => scatter(x, model.lower.slice());
  const [jacobianPart, hessianPart, residualPart] = [false, true, false].map((symmetric) =>
    submatrix(position, freeCount, symmetric),
  );
  const { residuals } = model;

  return {
    reduce,
    expandPoint,
    expandVector: (values) => scatter(values, new Float64Array(model.variableCount)),
    model: deriveModel(model, {
      variableCount: freeCount,
      start: reduce(model.start),
      lower: reduce(model.lower),
      upper: reduce(model.upper),
      objective: (x) => model.objective(expandPoint(x)),
      gradient: (x) => reduce(model.gradient(expandPoint(x))),
      constraints: (x) => model.constraints(expandPoint(x)),
      jacobian: (x) => jacobianPart(model.jacobian(expandPoint(x))),
      hessian: (x, weight, multipliers) => hessianPart(model.hessian(expandPoint(x), weight, multipliers)),
      residuals: residuals && {
        count: residuals.count,
        values: (x) => residuals.values(expandPoint(x)),
        jacobian: (x) => residualPart(residuals.jacobian(expandPoint(x))),
      },
    }),
  };
}

/** Keeps the columns that have a position, and for a symmetric matrix the same rows. */
function submatrix(position: Int32Array, count: number, symmetric: boolean): (matrix: SparseMatrix) => SparseMatrix {
  const select = cachedByPattern((full): { pattern: Pattern; sources: Int32Array } => {
    const rowCount = symmetric ? count : full.rowCount;
    const rowStart = new Int32Array(rowCount + 1);
    const columns = new Int32Array(full.columns.length);
    const sources = new Int32Array(full.columns.length);
    let entries = 0;
    for (let i = 0, row = 0; i < full.rowCount; i++) {
      if (symmetric && position[i] < 0) continue;
      for (let k = full.rowStart[i]; k < full.rowStart[i + 1]; k++) {
        if (position[full.columns[k]] < 0) continue;
        columns[entries] = position[full.columns[k]];
        sources[entries++] = k;
      }
      rowStart[++row] = entries;
    }
    const pattern = { rowCount, columnCount: count, rowStart, columns: columns.slice(0, entries) };
    return { pattern, sources: sources.slice(0, entries) };
  });
  return (matrix) => {
    const { pattern, sources } = select(matrix.pattern);
    return { pattern, values: gather(matrix.values, sources) };
  };
}
