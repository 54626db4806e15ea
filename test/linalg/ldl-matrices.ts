import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { createSymmetricSolver } from '../../src/linalg/ldl/index.ts';
import { multiplySymmetric, patternFromEntries, type SparseMatrix } from '../../src/linalg/sparse.ts';
import { normInf, subtract } from '../../src/linalg/vector.ts';

export type Entry = [row: number, column: number, value: number];
export type Random = () => number;

export const integer = (random: Random, count: number) => Math.floor(random() * count);
export const signed = (random: Random) => (random() < 0.5 ? -1 : 1) * (0.2 + random());
export const range = (count: number) => Array.from({ length: count }, (_, i) => i);

/** Entries may be in either triangle, and repeats are added. */
export function symmetric(size: number, entries: Entry[]): SparseMatrix {
  const rows = entries.map(([i, j]) => Math.max(i, j));
  const columns = entries.map(([i, j]) => Math.min(i, j));
  const { pattern, slots } = patternFromEntries(size, size, rows, columns);
  const values = new Float64Array(pattern.columns.length);
  entries.forEach((entry, e) => (values[slots[e]] += entry[2]));
  return { pattern, values };
}

export function randomEntries(random: Random, size: number, perRow: number, diagonalShare: number): Entry[] {
  return range(size).flatMap((i) => [
    ...range(i > 0 ? perRow : 0).map((): Entry => [i, integer(random, i), signed(random)]),
    ...(random() < diagonalShare ? [[i, i, signed(random)] as Entry] : []),
  ]);
}

/** The Laplacian of a grid with fixed edges, less `shift` times the identity. */
export function gridEntries(sides: number[], shift = 0): Entry[] {
  return range(sides.reduce((a, b) => a * b)).flatMap((i) => {
    const entries: Entry[] = [[i, i, 2 * sides.length - shift]];
    let stride = 1;
    for (const side of sides) {
      if (Math.floor(i / stride) % side > 0) entries.push([i, i - stride, -1]);
      stride *= side;
    }
    return entries;
  });
}

/** Rows `n .. n + m` of a KKT matrix. Row r has a dominant entry in column r, so the first n have full rank. */
export function jacobianEntries(random: Random, n: number, m: number): Entry[] {
  return range(m).flatMap((r) => [
    [n + r, r % n, 4 + random()] as Entry,
    ...range(3).map((): Entry => [n + r, integer(random, n), signed(random)]),
  ]);
}

/** Undefined if an eigenvalue is neither clearly zero nor clearly not. */
export function inertiaByEigenvalues(size: number, entries: Entry[]) {
  const dense = Matrix.zeros(size, size);
  for (const [i, j, value] of entries) dense.set(i, j, dense.get(i, j) + value).set(j, i, dense.get(i, j));
  const eigenvalues = new EigenvalueDecomposition(dense, { assumeSymmetric: true }).realEigenvalues;
  if (eigenvalues.some((value) => Math.abs(value) > 1e-13 && Math.abs(value) < 1e-6)) return undefined;
  const positive = eigenvalues.filter((value) => value > 1e-9).length;
  const negative = eigenvalues.filter((value) => value < -1e-9).length;
  return { positive, negative, zero: size - positive - negative };
}

/** Factors, and solves for a right side in the range of the matrix. The residual is computed here, not by the solver. */
export function factorAndSolve(matrix: SparseMatrix, pivotThreshold?: number) {
  const solver = createSymmetricSolver(matrix.pattern);
  const inertia = solver.factor(matrix.values, { pivotThreshold });
  const known = Float64Array.from(range(matrix.pattern.rowCount), (i) => Math.cos(i));
  const rightSide = multiplySymmetric(matrix, known);
  const { solution, backwardError } = solver.solveRefined(rightSide);
  const residual = normInf(subtract(multiplySymmetric(matrix, solution), rightSide)) / (normInf(rightSide) || 1);
  return { solver, inertia, solution, backwardError, residual };
}
