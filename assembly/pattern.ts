import { Ints, filledInts, ints } from './memory';

function runningSums(counts: Ints, length: i32): void {
  for (let i = 1; i < length; i++) counts[i] += counts[i - 1];
}

/** A stable counting sort of the indices in `order`, or of all indices. */
function sortByKey(count: i32, keys: Ints, keyCount: i32, order: Ints | null): Ints {
  const next = filledInts(keyCount + 1, 0);
  for (let e = 0; e < count; e++) next[keys[e] + 1]++;
  runningSums(next, keyCount + 1);
  const sorted = ints(count);
  for (let k = 0; k < count; k++) {
    const entry = order ? order[k] : k;
    sorted[next[keys[entry]]] = entry;
    next[keys[entry]]++;
  }
  return sorted;
}

/** `patternFromEntries` of src/linalg/sparse.ts. Fills in `rowStart` and `columns`, and puts the slots in place of `rows`. */
export function orderEntries(
  rowCount: i32,
  columnCount: i32,
  count: i32,
  rows: Ints,
  entryColumns: Ints,
  rowStart: Ints,
  columns: Ints,
): void {
  const order = sortByKey(count, rows, rowCount, sortByKey(count, entryColumns, columnCount, null));
  rowStart.fill(0, rowCount + 1);
  let distinct = 0;
  let lastRow = -1;
  for (let k = 0; k < count; k++) {
    const entry = order[k];
    if (rows[entry] != lastRow || entryColumns[entry] != columns[distinct - 1]) {
      lastRow = rows[entry];
      columns[distinct++] = entryColumns[entry];
      rowStart[lastRow + 1]++;
    }
    rows[entry] = distinct - 1;
  }
  runningSums(rowStart, rowCount + 1);
}
