import type { SparseMatrix } from './sparse.ts';
import { accumulate, dot, norm2, scale, type Vector } from './vector.ts';

/** A list of rows. A symmetric matrix holds both triangles; a basis holds one vector in each row. */
export type Dense = Vector[];

export function zeros(rowCount: number, columnCount: number): Dense {
  return Array.from({ length: rowCount }, () => new Float64Array(columnCount));
}

export function identity(size: number, diagonal = 1): Dense {
  const matrix = zeros(size, size);
  for (let i = 0; i < size; i++) matrix[i][i] = diagonal;
  return matrix;
}

export function toDense({ pattern, values }: SparseMatrix): Dense {
  const { rowCount, columnCount, rowStart, columns } = pattern;
  const matrix = zeros(rowCount, columnCount);
  for (let i = 0; i < rowCount; i++) {
    for (let k = rowStart[i]; k < rowStart[i + 1]; k++) matrix[i][columns[k]] = values[k];
  }
  return matrix;
}

/** The whole symmetric matrix, from its lower triangle. */
export function symmetricToDense(lowerTriangle: SparseMatrix): Dense {
  const matrix = toDense(lowerTriangle);
  for (let i = 0; i < matrix.length; i++) for (let j = 0; j < i; j++) matrix[j][i] = matrix[i][j];
  return matrix;
}

/** A x; for a basis, the coordinates of x. */
export function times(matrix: Dense, x: Vector): Vector {
  const result = new Float64Array(matrix.length);
  for (let i = 0; i < matrix.length; i++) result[i] = dot(matrix[i], x);
  return result;
}

/** Aᵀ y, the rows combined with weights y. `length` is needed only where there may be no rows. */
export function combine(matrix: Dense, weights: Vector, length = matrix[0].length): Vector {
  const result = new Float64Array(length);
  for (let i = 0; i < matrix.length; i++) if (weights[i] !== 0) accumulate(result, weights[i], matrix[i]);
  return result;
}

export function transpose(matrix: Dense, columnCount = matrix[0].length): Dense {
  return Array.from({ length: columnCount }, (_, j) => Float64Array.from(matrix, (row) => row[j]));
}

/** Qᵀ B Q for the vectors of `basis` and the symmetric B that `multiply` applies. Exactly symmetric. */
export function restrict(basis: Dense, multiply: (v: Vector) => Vector): Dense {
  const restricted = basis.map((vector) => times(basis, multiply(vector)));
  for (let i = 0; i < basis.length; i++) {
    for (let j = 0; j < i; j++) restricted[i][j] = restricted[j][i] = (restricted[i][j] + restricted[j][i]) / 2;
  }
  return restricted;
}

/** What is left of v outside the span of an orthonormal basis. The second pass removes the first one's rounding. */
export function orthogonalPart(basis: Dense, v: Vector): Vector {
  const rest = v.slice();
  for (let pass = 0; pass < 2; pass++) for (const vector of basis) accumulate(rest, -dot(vector, rest), vector);
  return rest;
}

/** An orthonormal basis of the span, in the order given, without zero and dependent vectors. */
export function orthonormalBasis(vectors: Dense): Dense {
  const basis: Dense = [];
  for (const vector of vectors) {
    const rest = orthogonalPart(basis, vector);
    const length = norm2(rest);
    if (length > 1e-12 * norm2(vector)) basis.push(scale(1 / length, rest));
  }
  return basis;
}

/** The largest absolute row sum, which bounds the eigenvalues of a symmetric matrix. */
export function rowSumNorm(matrix: Dense): number {
  return matrix.reduce(
    (largest, row) =>
      Math.max(
        largest,
        row.reduce((total, v) => total + Math.abs(v), 0),
      ),
    0,
  );
}
