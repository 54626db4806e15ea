import { Matrix, SingularValueDecomposition } from 'ml-matrix';
import type { Spectrum } from './dense-decompositions.ts';
import type { SparseMatrix } from './sparse.ts';
import type { Vector } from './vector.ts';

export function columnNorms({ pattern, values }: SparseMatrix): Vector {
  const squares = new Float64Array(pattern.columnCount);
  for (let k = 0; k < values.length; k++) squares[pattern.columns[k]] += values[k] * values[k];
  return squares.map(Math.sqrt);
}

/** The matrix with each column times its factor. */
export function withScaledColumns({ pattern, values }: SparseMatrix, factors: Vector): SparseMatrix {
  const scaled = new Float64Array(values.length);
  for (let k = 0; k < values.length; k++) scaled[k] = values[k] * factors[pattern.columns[k]];
  return { pattern, values: scaled };
}

/** The spectrum of AᵀA, from the SVD of A, since forming AᵀA would lose half the digits. A's entries must be finite. */
export function normalSpectrum({ pattern, values }: SparseMatrix): Spectrum {
  const { rowCount, columnCount, rowStart, columns } = pattern;
  // Zero rows make a wide matrix square, so that its null space is among the vectors.
  const dense = Matrix.zeros(Math.max(rowCount, columnCount), columnCount);
  for (let i = 0; i < rowCount; i++)
    for (let k = rowStart[i]; k < rowStart[i + 1]; k++) dense.set(i, columns[k], values[k]);
  const { diagonal, rightSingularVectors } = new SingularValueDecomposition(dense, {
    computeLeftSingularVectors: false,
  });
  const ascending = Array.from({ length: columnCount }, (_, k) => columnCount - 1 - k);
  return {
    values: Float64Array.from(ascending, (k) => diagonal[k] ** 2),
    vectors: ascending.map((k) => Float64Array.from(rightSingularVectors.getColumn(k))),
  };
}
