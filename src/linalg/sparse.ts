import type { Vector } from './vector.ts';
import { scratchEngine } from './wasm/engine.ts';

/** Compressed rows: row i holds `columns[rowStart[i] .. rowStart[i + 1])`, ascending and without repeats. */
export interface Pattern {
  readonly rowCount: number;
  readonly columnCount: number;
  readonly rowStart: Int32Array;
  readonly columns: Int32Array;
}

/** A symmetric matrix stores its lower triangle. Work that depends on structure alone is cached by `pattern`'s identity. */
export interface SparseMatrix {
  readonly pattern: Pattern;
  readonly values: Vector;
}

/** A x */
export function multiply({ pattern, values }: SparseMatrix, x: Vector): Vector {
  const { rowCount, rowStart, columns } = pattern;
  const result = new Float64Array(rowCount);
  for (let i = 0; i < rowCount; i++) {
    let total = 0;
    for (let k = rowStart[i]; k < rowStart[i + 1]; k++) total += values[k] * x[columns[k]];
    result[i] = total;
  }
  return result;
}

/** Aᵀ y */
export function multiplyTransposed({ pattern, values }: SparseMatrix, y: Vector): Vector {
  const { rowCount, columnCount, rowStart, columns } = pattern;
  const result = new Float64Array(columnCount);
  for (let i = 0; i < rowCount; i++) {
    const weight = y[i];
    if (weight !== 0) for (let k = rowStart[i]; k < rowStart[i + 1]; k++) result[columns[k]] += values[k] * weight;
  }
  return result;
}

/** A x, for the symmetric A whose lower triangle is given. */
export function multiplySymmetric({ pattern, values }: SparseMatrix, x: Vector): Vector {
  const { rowCount, rowStart, columns } = pattern;
  const result = new Float64Array(rowCount);
  for (let i = 0; i < rowCount; i++) {
    let total = 0;
    for (let k = rowStart[i]; k < rowStart[i + 1]; k++) {
      const j = columns[k];
      total += values[k] * x[j];
      if (j !== i) result[j] += values[k] * x[i];
    }
    result[i] += total;
  }
  return result;
}

/** xᵀ A x, for the symmetric A whose lower triangle is given. */
export function quadraticForm({ pattern, values }: SparseMatrix, x: Vector): number {
  const { rowCount, rowStart, columns } = pattern;
  let total = 0;
  for (let i = 0; i < rowCount; i++) {
    for (let k = rowStart[i]; k < rowStart[i + 1]; k++)
      total += (columns[k] === i ? 1 : 2) * values[k] * x[columns[k]] * x[i];
  }
  return total;
}

/** |A|, entry by entry. */
export function magnitudesOf({ pattern, values }: SparseMatrix): SparseMatrix {
  const magnitudes = new Float64Array(values.length);
  for (let k = 0; k < values.length; k++) magnitudes[k] = Math.abs(values[k]);
  return { pattern, values: magnitudes };
}

/** The magnitudes of the diagonal entries of a lower triangle. */
export function diagonalOf({ pattern: { rowCount, rowStart, columns }, values }: SparseMatrix): Vector {
  const diagonal = new Float64Array(rowCount);
  for (let j = 0; j < rowCount; j++) {
    const last = rowStart[j + 1] - 1;
    if (last >= rowStart[j] && columns[last] === j) diagonal[j] = Math.abs(values[last]);
  }
  return diagonal;
}

export function emptyPattern(rowCount: number, columnCount: number): Pattern {
  return { rowCount, columnCount, rowStart: new Int32Array(rowCount + 1), columns: new Int32Array(0) };
}

/** Every entry, or with `lowerTriangle` those on and below the diagonal, row by row. */
export function fullPattern(rowCount: number, columnCount: number, lowerTriangle = false): Pattern {
  const rowStart = new Int32Array(rowCount + 1);
  for (let i = 0; i < rowCount; i++) rowStart[i + 1] = rowStart[i] + (lowerTriangle ? i + 1 : columnCount);
  const columns = new Int32Array(rowStart[rowCount]);
  for (let i = 0; i < rowCount; i++) for (let k = rowStart[i]; k < rowStart[i + 1]; k++) columns[k] = k - rowStart[i];
  return { rowCount, columnCount, rowStart, columns };
}

/** Orders entries given in any order, with repeats. Entry e belongs at `values[slots[e]]`. Linear time. */
export function patternFromEntries(
  rowCount: number,
  columnCount: number,
  rows: ArrayLike<number>,
  entryColumns: ArrayLike<number>,
): { pattern: Pattern; slots: Int32Array } {
  const count = rows.length;
  const engine = scratchEngine(20 * (count + rowCount + columnCount));
  const [slots, given, columns, starts] = [count, count, count, rowCount + 1].map((length) =>
    engine.allocate(4 * length),
  );
  const view = (address: number, length: number): Int32Array => new Int32Array(engine.memory.buffer, address, length);
  view(slots, count).set(rows);
  view(given, count).set(entryColumns);
  engine.orderEntries(rowCount, columnCount, count, slots, given, starts, columns);
  const rowStart = view(starts, rowCount + 1).slice();
  const pattern = { rowCount, columnCount, rowStart, columns: view(columns, rowStart[rowCount]).slice() };
  return { pattern, slots: view(slots, count).slice() };
}

/** Remembers what was built for the latest pattern. */
export function cachedByPattern<T>(build: (pattern: Pattern) => T): (pattern: Pattern) => T {
  let latest: { pattern: Pattern; built: T } | undefined;
  return (pattern) => {
    if (latest?.pattern !== pattern) latest = { pattern, built: build(pattern) };
    return latest.built;
  };
}

export function fullDiagonal(size: number): Pattern {
  const rowStart = Int32Array.from({ length: size + 1 }, (_, i) => i);
  return { rowCount: size, columnCount: size, rowStart, columns: rowStart.subarray(0, size) };
}
