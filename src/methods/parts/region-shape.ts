import type { SparseMatrix } from '../../linalg/sparse.ts';
import { filled, type Vector } from '../../linalg/vector.ts';
import type { Model } from '../../model/model.ts';

/** Widths within this factor of the typical one are left at 1: a ball serves well-scaled problems better than any ellipsoid. */
const tolerated = 100;
/** How much of an entry's size is remembered an iteration later, so that one that passes through zero does not open the region. */
const retained = 0.1;

/**
 * Takes each iterate's Hessian in turn, and gives the widths w of the region ‖s / w‖ ≤ radius. They go as 1 / √|Bᵢᵢ| around
 * their geometric mean, so the objective's scale does not affect them. Unless `scaled`, they are all 1.
 */
export function regionShaper({ variableCount }: Model, scaled: boolean): (hessian: SparseMatrix) => Vector {
  const ones = filled(variableCount, 1);
  if (!scaled) return () => ones;
  const sizes = new Float64Array(variableCount);
  return ({ pattern: { rowStart, columns }, values }) => {
    let [logSum, count] = [0, 0];
    for (let i = 0; i < variableCount; i++) {
      const last = rowStart[i + 1] - 1;
      const diagonal = last >= rowStart[i] && columns[last] === i ? Math.abs(values[last]) : 0;
      sizes[i] = Math.max(diagonal, retained * sizes[i]);
      if (sizes[i] === 0) continue;
      logSum += Math.log(sizes[i]);
      count++;
    }
    const typical = Math.exp(logSum / count);
    return sizes.map((size) => {
      const width = size > 0 ? Math.min(Math.sqrt(typical / size), 1e30) : 1;
      return width / Math.min(Math.max(width, 1 / tolerated), tolerated);
    });
  };
}

/** W B W for the diagonal W. */
export function scaleSymmetric({ pattern, values }: SparseMatrix, widths: Vector): SparseMatrix {
  const { rowCount, rowStart, columns } = pattern;
  const scaled = new Float64Array(values.length);
  for (let i = 0; i < rowCount; i++) {
    for (let k = rowStart[i]; k < rowStart[i + 1]; k++) scaled[k] = widths[i] * values[k] * widths[columns[k]];
  }
  return { pattern, values: scaled };
}
