import type { Pattern } from '../linalg/sparse.ts';
import { filled } from '../linalg/vector.ts';
import type { Vector } from '../linalg/vector.ts';
import { hasUsableHessian } from '../model/evaluated.ts';
import type { NamedModel } from '../model/model.ts';
import type { Sparsity, Structure } from '../protocol/outputs.ts';
import { clip } from './bundle.ts';
import { positions } from '../protocol/thin.ts';

/** The sparsity of both matrices, in at most `bins` bins a side. A black box's is not known, so it has none. */
export function structureAt(model: NamedModel, x: Vector, bins: number): Structure {
  if (model.derivatives !== 'exact') return {};
  const variable = (index: number): string => model.variableLabel(index);
  const structure: Structure = {};
  if (model.rowCount > 0)
    structure.jacobian = binned(model.jacobian(x).pattern, false, bins, (row) => model.rowLabel(row), variable);
  if (hasUsableHessian(model)) {
    structure.hessian = binned(model.hessian(x, 1, filled(model.rowCount, 1)).pattern, true, bins, variable, variable);
  }
  return structure;
}

function binned(
  { rowCount: rows, columnCount: columns, rowStart, columns: entryColumns }: Pattern,
  symmetric: boolean,
  bins: number,
  rowLabel: (row: number) => string,
  columnLabel: (column: number) => string,
): Sparsity {
  const bin = Math.max(1, Math.ceil(Math.max(rows, columns) / bins));
  const width = Math.ceil(columns / bin);
  const counts = new Array<number>(width * Math.ceil(rows / bin)).fill(0);
  let entries = 0;
  const count = (row: number, column: number): void => {
    counts[Math.floor(row / bin) * width + Math.floor(column / bin)]++;
    entries++;
  };
  for (let row = 0; row < rows; row++) {
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++) {
      count(row, entryColumns[k]);
      if (symmetric && entryColumns[k] !== row) count(entryColumns[k], row);
    }
  }
  if (bin > 1) return { rows, columns, entries, bin, counts };
  const rowLabels = positions(rows).map((row) => clip(rowLabel(row)));
  return {
    rows,
    columns,
    entries,
    bin,
    counts,
    rowLabels,
    columnLabels: positions(columns).map((column) => clip(columnLabel(column))),
  };
}
