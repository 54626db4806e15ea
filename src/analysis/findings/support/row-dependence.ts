import { KktSystem, zeroHessianFor } from '../../../linalg/kkt-system.ts';
import { seededRandom } from '../../../linalg/random.ts';
import { magnitudesOf, multiplyTransposed, type SparseMatrix } from '../../../linalg/sparse.ts';
import { filled, norm2, normInf, scale, type Vector } from '../../../linalg/vector.ts';

/** Some rows of a Jacobian, over the columns whose size is not 0. */
export interface RowSet {
  jacobian: SparseMatrix;
  rows: readonly number[];
  sizes: Vector;
  /** Singular values below this, once rows and columns have a largest entry of 1, count as zero. */
  tolerance: number;
  checkpoint(): void;
}

export interface Dependence {
  /** Every row that takes part in some dependence. */
  rows: number[];
  /** Over all rows of the Jacobian: the weights of a generic combination whose gradients cancel. */
  weights: Vector;
  /** Whether there is only one such combination, so that the rest are independent if any row is left out. */
  isSingle: boolean;
}

/** Projects seeded vectors on the left null space, with one sparse factorization of the rows that peeling leaves. */
export function findDependence(set: RowSet): Dependence | undefined {
  const core = peeled(set);
  if (core.length === 0) return undefined;
  const { matrix, factors } = equilibrated(set, core);
  const system = new KktSystem(zeroHessianFor(matrix).pattern, matrix.pattern);
  const isNull = (y: Vector): boolean => norm2(multiplyTransposed(matrix, y)) <= set.tolerance * norm2(y);
  // The coarse filter needs no pivoting, which is far cheaper, and settles all but nearly dependent rows.
  let project = nullFilter(system, matrix, Math.max(set.tolerance, 1e-6), 1e-8, set.checkpoint);
  let first = project(1);
  if (first && !isNull(first)) {
    project = nullFilter(system, matrix, set.tolerance, 1e-3, set.checkpoint);
    first = project(1);
  }
  if (!first || !isNull(first)) return undefined;
  const second = project(2) ?? first;
  const takesPart = (k: number): boolean =>
    Math.abs(first[k]) + Math.abs(second[k]) > Math.max(100 * set.tolerance, 1e-8);
  const weights = new Float64Array(set.jacobian.pattern.rowCount);
  core.forEach((row, k) => (weights[row] = takesPart(k) ? first[k] * factors[k] : 0));
  const largest = first.findIndex((value) => Math.abs(value) > 0.999);
  const ratio = second[largest] / first[largest];
  return {
    rows: core.filter((_row, k) => takesPart(k)),
    weights,
    isSingle: first.every((value, k) => Math.abs(second[k] - ratio * value) <= 1e-6),
  };
}

/**
 * Solving with [αI, Aᵀ; A, −αI] damps a left singular vector by α² / (α² + σ²), without squaring the condition number.
 * The filter gives what is left of a seeded vector, unless that dies out.
 */
function nullFilter(
  system: KktSystem,
  matrix: SparseMatrix,
  alpha: number,
  pivotThreshold: number,
  checkpoint: () => void,
): (seed: number) => Vector | undefined {
  const { rowCount, columnCount } = matrix.pattern;
  const [primal, dual] = [filled(columnCount, alpha), filled(rowCount, alpha)];
  system.factor({ hessian: zeroHessianFor(matrix), jacobian: matrix, primal, dual }, { checkpoint, pivotThreshold });
  const none = new Float64Array(columnCount);
  return (seed) => {
    const random = seededRandom(seed);
    let y: Vector = dual.map(() => (random() < 0.5 ? -1 : 1) * (0.5 + random()));
    for (let round = 0; round < 6; round++) {
      checkpoint();
      const next = scale(-alpha, system.solve(none, y).dual);
      const kept = norm2(next) / norm2(y);
      if (!(kept > (round === 0 ? 1e-6 : 1e-2))) return undefined;
      y = scale(1 / normInf(next), next);
      if (round > 0 && kept > 0.999999) break;
    }
    return y;
  };
}

/** Calls `visit` for the row's entries that are more than rounding, as fractions of its largest, which it returns. */
function forEachEntry({ jacobian, sizes }: RowSet, row: number, visit: (j: number, entry: number) => void): number {
  const { values, pattern } = jacobian;
  const { rowStart, columns } = pattern;
  let largest = 0;
  for (let k = rowStart[row]; k < rowStart[row + 1]; k++)
    largest = Math.max(largest, Math.abs(values[k] * sizes[columns[k]]));
  for (let k = rowStart[row]; k < rowStart[row + 1]; k++) {
    const entry = (values[k] * sizes[columns[k]]) / largest;
    if (Math.abs(entry) > 1e-14) visit(columns[k], entry);
  }
  return largest;
}

/** A row that has a variable to itself depends on no others. Taking it away may leave the next one so. */
function peeled(set: RowSet): number[] {
  const counts = new Int32Array(set.sizes.length);
  // Once a column has one row left, this is that row.
  const rowSums = new Int32Array(set.sizes.length);
  for (const row of set.rows) forEachEntry(set, row, (j) => (counts[j]++, (rowSums[j] ^= row)));
  const lonely: number[] = [];
  for (let j = 0; j < counts.length; j++) if (counts[j] === 1) lonely.push(j);
  const isGone = new Uint8Array(set.jacobian.pattern.rowCount);
  for (let column = lonely.pop(); column !== undefined; column = lonely.pop()) {
    if (counts[column] !== 1) continue;
    const row = rowSums[column];
    isGone[row] = 1;
    forEachEntry(set, row, (j) => {
      rowSums[j] ^= row;
      if (--counts[j] === 1) lonely.push(j);
    });
  }
  return set.rows.filter((row) => !isGone[row]);
}

/** The rows with a largest entry of 1 in each row and column, and the factor that each row was multiplied by. */
function equilibrated(set: RowSet, rows: number[]): { matrix: SparseMatrix; factors: Vector } {
  const columnSizes = new Float64Array(set.sizes.length);
  let count = 0;
  const measure = (j: number, entry: number): void => {
    columnSizes[j] = Math.max(columnSizes[j], Math.abs(entry));
    count++;
  };
  const factors = new Float64Array(rows.length);
  rows.forEach((row, k) => (factors[k] = 1 / (forEachEntry(set, row, measure) || 1)));
  const position = new Int32Array(columnSizes.length);
  let columnCount = 0;
  for (let j = 0; j < position.length; j++) if (columnSizes[j] > 0) position[j] = columnCount++;
  const [rowStart, columns, values] = [new Int32Array(rows.length + 1), new Int32Array(count), new Float64Array(count)];
  count = 0;
  rows.forEach((row, k) => {
    forEachEntry(set, row, (j, entry) => {
      columns[count] = position[j];
      values[count++] = entry / columnSizes[j];
    });
    rowStart[k + 1] = count;
  });
  return { matrix: { pattern: { rowCount: rows.length, columnCount, rowStart, columns }, values }, factors };
}

/** The variables in which a combination of the rows' gradients does not cancel. */
export function uncancelled(jacobian: SparseMatrix, weights: Vector): number[] {
  const total = multiplyTransposed(jacobian, weights);
  const terms = multiplyTransposed(magnitudesOf(jacobian), weights.map(Math.abs));
  const variables: number[] = [];
  for (let j = 0; j < total.length; j++) if (Math.abs(total[j]) > 1e-5 * terms[j]) variables.push(j);
  return variables;
}
