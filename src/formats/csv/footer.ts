import { CsvFault, quoted } from './fault.ts';
import { isNumber, readNumber, type DecimalMark } from './numerals.ts';
import type { CsvRow } from './rows.ts';

const summaryLabel =
  /^((grand |sub-? ?)?tota(l|ls|le|al)|sum|summe|suma|somme|gesamt|mean|average|mittelwert|moyenne|итого|合計|合计) ?:?$/i;

/** Refuses totals and notes below the data, which a fit would take for one more measurement. */
export function checkForFooter(data: CsvRow[], width: number): void {
  if (data.length < 2) return;
  const last = data[data.length - 1];
  const labelled = data.filter((row) => summaryLabel.test(labelOf(row)));
  // "Average" among ratings is data; a summary ends the table.
  const summaries = labelled.filter((row) => /total/i.test(labelOf(row)) || labelled.at(-1) === last);
  if (summaries.length > 0 && 2 * summaries.length <= data.length) {
    refuse(summaries[0], `a summary (${quoted(labelOf(summaries[0]))})`, last);
  }
  if (holdsSums(data, '.') || holdsSums(data, ',')) refuse(last, 'the sum of the rows above it', last);
  const isNote = ({ cells }: CsvRow): boolean =>
    width > Math.min(2, cells.length) && cells.filter(Boolean).length === 1 && !cells.some(isNumber);
  const note = data[data.findLastIndex((row) => !isNote(row)) + 1];
  if (note && note !== data[0]) refuse(note, `a footer (${quoted(labelOf(note))})`, last);
}

function labelOf({ cells }: CsvRow): string {
  return cells.find(Boolean)!;
}

/** Totals under any label or none. It takes two such columns, or one and a gap, to rule out chance. */
function holdsSums(data: CsvRow[], mark: DecimalMark): boolean {
  const above = data.slice(0, -1);
  const { cells } = data[above.length];
  let sums = 0;
  for (const [column, cell] of cells.entries()) {
    if (!isNumber(cell)) continue;
    const terms = above.map((row) => readNumber(row.cells[column] ?? '', mark) || 0).filter(Boolean);
    const total = terms.reduce((a, b) => a + b, 0);
    if (!(Math.abs(total - readNumber(cell, mark)) <= 1e-9 * Math.abs(total))) return false;
    if (terms.length > 1 && total !== 0) sums++;
  }
  const hasGap = cells.some((cell, column) => cell === '' && above.every((row) => row.cells[column]));
  return hasGap ? sums > 0 : sums > 1 && above.length > 2;
}

function refuse({ number }: CsvRow, what: string, last: CsvRow): never {
  throw new CsvFault(
    `row ${number} looks like ${what}, not data. Pass { lastRow: ${number - 1} } to end before it, or ` +
      `{ lastRow: ${last.number} } to read every row`,
  );
}
