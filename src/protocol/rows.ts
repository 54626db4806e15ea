// Tables are filled by the kernel when there is one and from saved data when there is not, and both must give the same rows.
import type { BreakdownRow, Ordering } from './inspector.ts';
import type { Cell, Limits, Shares, Standing } from './outputs.ts';

export function violationOf(value: number, lower: number, upper: number): number {
  return Number.isNaN(value) ? NaN : value < lower ? lower - value : value > upper ? value - upper : 0;
}

export function breakdownRow(limits: Limits, at: Standing & Shares, k: number): BreakdownRow {
  const [value, lower, upper] = [at.value[k], limits.lower[k], limits.upper[k]];
  return {
    label: limits.label[k],
    value,
    lower,
    upper,
    active: at.active[k],
    multiplier: at.multiplier[k],
    stationarity: at.stationarity?.[k] ?? null,
    feasibility: violationOf(value, lower, upper),
    complementarity: at.complementarity[k],
    dualSign: at.dualSign[k],
  };
}

/** Text that sorts x[2] before x[10]. */
function naturalKey(text: string): string {
  return text.toLowerCase().replace(/\d+/g, (digits) => digits.padStart(12, '0'));
}

/**
 * The rows that pass the filter, in order. NaN counts as the largest number, since it is the worst residual;
 * empty cells come last in both directions.
 */
export function orderRows(
  count: number,
  { filter, sort }: Ordering,
  text: (row: number) => string,
  cell: (row: number, column: string) => Cell | undefined,
): number[] {
  const wanted = filter.trim().toLowerCase();
  const rows: number[] = [];
  for (let row = 0; row < count; row++) if (wanted === '' || text(row).toLowerCase().includes(wanted)) rows.push(row);
  if (!sort) return rows;

  const keys = new Array<number | string>(count);
  const [numbers, texts, empty]: number[][] = [[], [], []];
  for (const row of rows) {
    const value = cell(row, sort.column) ?? '';
    keys[row] = typeof value === 'string' ? naturalKey(value) : Number.isNaN(value) ? Infinity : value;
    (value === '' ? empty : typeof value === 'string' ? texts : numbers).push(row);
  }
  const sign = sort.descending ? -1 : 1;
  const compare = (a: number, b: number): number => (keys[a] < keys[b] ? -sign : keys[a] > keys[b] ? sign : 0);
  return numbers.sort(compare).concat(texts.sort(compare), empty);
}
