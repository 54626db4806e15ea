import { cholesky } from '../../linalg/dense-cholesky.ts';
import { rowSumNorm, symmetricToDense, times, type Dense } from '../../linalg/dense.ts';
import { createSymmetricSolver } from '../../linalg/ldl/index.ts';
import {
  cachedByPattern,
  magnitudesOf,
  multiplySymmetric,
  patternFromEntries,
  type Pattern,
  type SparseMatrix,
} from '../../linalg/sparse.ts';
import { normInf } from '../../linalg/vector.ts';
import type { Product } from './quadratic.ts';

/** A symmetric B of which B + shift I can be factored. */
export interface ShiftedMatrix {
  multiply: Product;
  /** At least ‖B‖. */
  norm: number;
  leastDiagonal: number;
  /** v ↦ (B + shift I)⁻¹ v, good until the next call; undefined unless that matrix is positive definite. */
  factor(shift: number): Product | undefined;
}

/** Up to here a dense factorization costs less than the bookkeeping of a sparse one. */
const largestDense = 40;

export function shiftedDense(matrix: Dense): ShiftedMatrix {
  return {
    multiply: (v) => times(matrix, v),
    norm: rowSumNorm(matrix),
    leastDiagonal: matrix.reduce((least, row, i) => Math.min(least, row[i]), Infinity),
    factor: (shift) => cholesky(matrix, shift).solve,
  };
}

/** Makes each lower triangle a `ShiftedMatrix`, with one symbolic factorization for as long as the pattern lasts. */
export function sparseShifter(checkpoint: () => void): (matrix: SparseMatrix) => ShiftedMatrix {
  const analyse = cachedByPattern((pattern) => {
    const whole = withDiagonal(pattern);
    return { ...whole, solver: createSymmetricSolver(whole.pattern, { checkpoint }) };
  });
  return (matrix) => {
    const size = matrix.pattern.rowCount;
    if (size <= largestDense) return shiftedDense(symmetricToDense(matrix));
    const { pattern, slots, solver } = analyse(matrix.pattern);
    const values = new Float64Array(pattern.columns.length);
    for (let k = 0; k < matrix.values.length; k++) values[slots[k]] = matrix.values[k];
    const diagonal = slots.subarray(matrix.values.length);
    const magnitudes = magnitudesOf({ pattern, values });
    let latest: { shift: number; definite: boolean } | undefined;
    return {
      multiply: (v) => multiplySymmetric(matrix, v),
      norm: normInf(multiplySymmetric(magnitudes, new Float64Array(size).fill(1))),
      leastDiagonal: diagonal.reduce((least, slot) => Math.min(least, values[slot]), Infinity),
      factor(shift) {
        if (latest?.shift !== shift) {
          const shifted = values.slice();
          for (let i = 0; i < size; i++) shifted[diagonal[i]] += shift;
          latest = { shift, definite: solver.factor(shifted, { checkpoint, mostNegative: 0 }).positive === size };
        }
        return latest.definite ? (v) => solver.solve(v) : undefined;
      },
    };
  };
}

/** The pattern's entries, followed in `slots` by the whole diagonal. */
function withDiagonal({ rowCount, rowStart, columns }: Pattern): ReturnType<typeof patternFromEntries> {
  const rows = new Int32Array(columns.length + rowCount);
  const allColumns = new Int32Array(rows.length);
  allColumns.set(columns);
  for (let i = 0; i < rowCount; i++) {
    rows.fill(i, rowStart[i], rowStart[i + 1]);
    rows[columns.length + i] = allColumns[columns.length + i] = i;
  }
  return patternFromEntries(rowCount, rowCount, rows, allColumns);
}
