import type { Vector } from './vector.ts';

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
  const order = sortByKey(rows, rowCount, sortByKey(entryColumns, columnCount));
  const rowStart = new Int32Array(rowCount + 1);
  const columns = new Int32Array(rows.length);
  const slots = new Int32Array(rows.length);
  let count = 0;
  let lastRow = -1;
  for (let k = 0; k < order.length; k++) {
    const entry = order[k];
    if (rows[entry] !== lastRow || entryColumns[entry] !== columns[count - 1]) {
      lastRow = rows[entry];
      columns[count++] = entryColumns[entry];
      rowStart[lastRow + 1]++;
    }
    slots[entry] = count - 1;
  }
  runningSums(rowStart);
  return { pattern: { rowCount, columnCount, rowStart, columns: columns.slice(0, count) }, slots };
}

/** A stable counting sort of the indices in `order`, or of all indices. */
function sortByKey(keys: ArrayLike<number>, keyCount: number, order?: Int32Array): Int32Array {
  const next = runningSums(countsAfter(keys, keyCount));
  const sorted = new Int32Array(keys.length);
  for (let k = 0; k < keys.length; k++) {
    const entry = order ? order[k] : k;
    sorted[next[keys[entry]]++] = entry;
  }
  return sorted;
}

/** How often each key occurs, one place after the key. */
function countsAfter(keys: ArrayLike<number>, keyCount: number): Int32Array {
  const counts = new Int32Array(keyCount + 1);
  for (let e = 0; e < keys.length; e++) counts[keys[e] + 1]++;
  return counts;
}

function runningSums(counts: Int32Array): Int32Array {
  for (let i = 1; i < counts.length; i++) counts[i] += counts[i - 1];
  return counts;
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
