import { EigenvalueDecomposition, Matrix, QrDecomposition, SingularValueDecomposition } from 'ml-matrix';
import { identity, transpose, type Dense } from './dense.ts';
import { allFinite, filled, normInf, scale, type Vector } from './vector.ts';

/** Eigenvalues in ascending order; `vectors[i]` is the unit eigenvector of `values[i]`. */
export interface Spectrum {
  values: Vector;
  vectors: Dense;
}

/** A = Σ values[i] left[i] right[i]ᵀ, with min(rows, columns) terms in descending order. */
export interface SingularValues {
  values: Vector;
  left: Dense;
  right: Dense;
}

function columnsOf(matrix: Matrix): Dense {
  return Array.from({ length: matrix.columns }, (_, j) => Float64Array.from(matrix.getColumn(j)));
}

/** The matrix over a power of two near its largest entry: ml-matrix squares entries, which could overflow or vanish. */
function normalized(matrix: Dense): { entries: Matrix; unit: number } {
  const largest = matrix.reduce((most, row) => Math.max(most, normInf(row)), 0);
  const unit = 2 ** Math.min(Math.floor(Math.log2(largest || 1)), 1023);
  return { entries: new Matrix(matrix).div(unit), unit };
}

/** The eigenvalues are NaN if an entry is not finite. */
export function symmetricEigen(matrix: Dense): Spectrum {
  const size = matrix.length;
  if (size === 0 || !matrix.every(allFinite)) return { values: filled(size, NaN), vectors: identity(size) };
  const { entries, unit } = normalized(matrix);
  const found = new EigenvalueDecomposition(entries, { assumeSymmetric: true });
  return { values: scale(unit, Float64Array.from(found.realEigenvalues)), vectors: columnsOf(found.eigenvectorMatrix) };
}

/** The values are NaN if an entry is not finite, on which the iteration would never end. */
export function singularValues(matrix: Dense): SingularValues {
  const count = Math.min(matrix.length, matrix[0]?.length ?? 0);
  if (count === 0) return { values: new Float64Array(0), left: [], right: [] };
  if (!matrix.every(allFinite)) {
    const undefinedRows = (length: number): Dense => Array.from({ length: count }, () => filled(length, NaN));
    return { values: filled(count, NaN), left: undefinedRows(matrix.length), right: undefinedRows(matrix[0].length) };
  }
  const { entries, unit } = normalized(matrix);
  const found = new SingularValueDecomposition(entries, { autoTranspose: true });
  return {
    values: scale(unit, Float64Array.from(found.diagonal.slice(0, count))),
    left: columnsOf(found.leftSingularVectors).slice(0, count),
    right: columnsOf(found.rightSingularVectors).slice(0, count),
  };
}

/** A = [Y Z] [R; 0] for the matrix A whose m ≤ length columns are `vectors`: Y is `range` and Z is `nullSpace`. */
export function fullQr(vectors: Dense, length: number): { range: Dense; nullSpace: Dense; triangle: Dense } {
  const count = vectors.length;
  if (count === 0) return { range: [], nullSpace: identity(length), triangle: [] };
  // ml-matrix gives the thin factors, so zero columns pad A to a square. They add no reflections.
  const padded = Matrix.zeros(length, length).setSubMatrix(transpose(vectors), 0, 0);
  const found = new QrDecomposition(padded);
  const basis = columnsOf(found.orthogonalMatrix);
  const upper = found.upperTriangularMatrix;
  return {
    range: basis.slice(0, count),
    nullSpace: basis.slice(count),
    triangle: vectors.map((_, i) => Float64Array.from(upper.getRow(i).slice(0, count))),
  };
}
