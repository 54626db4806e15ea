import { CsvFault, quoted } from './fault.ts';
import { isNumber } from './numerals.ts';
import { commonest, filledWidth, isComment, sampleRows, type CsvRow } from './rows.ts';

/**
 * The row of names above the first row of data. Only a row without numbers can be it, so a wrong choice shows as
 * a name that is missing, and never as data that is.
 */
export function findHeader(rows: CsvRow[], delimiter: string): CsvRow {
  const sample = rows.slice(0, sampleRows);
  const plain = sample.filter((row) => !isComment(row));
  const withNumbers = plain.filter(({ cells }) => cells.some(isNumber));
  if (withNumbers.length === 0) {
    const width = commonest(plain.map(filledWidth));
    const first = sample.find((row) => !isComment(row) && filledWidth(row) >= width);
    return first ?? sample[0];
  }

  const width = commonest(withNumbers.map(filledWidth));
  const firstData = firstDataRow(withNumbers, width);
  const above = sample.filter((row) => row.number < firstData.number && filledWidth(row) >= Math.min(2, width));
  const named = above.filter(({ cells }) => !cells.some(isNumber));
  const fitting = named.filter((row) => filledWidth(row) <= firstData.cells.length);
  // NumPy writes its header as the last comment.
  const header =
    fullest(fitting.filter((row) => !isComment(row))) ??
    named.findLast((row) => !isComment(row)) ??
    fitting.findLast((row) => filledWidth(row) >= width);
  if (header) return header;

  const first = above.findLast((row) => !isComment(row)) ?? firstData;
  const mayBeOneColumn = delimiter === ',' && width <= 2 && first.number > 1;
  throw new CsvFault(
    `it seems to have no header, since row ${first.number} has numbers (${quoted(first.cells.join(delimiter))}) and ` +
      `no row above it names every column. Name the columns with { columns: ['x', 'y'], firstRow: ${first.number} }, ` +
      `or pass { headerRow: ${first.number} } if these are the names` +
      (mayBeOneColumn ? ", or { decimal: ',' } if it is one column with decimal commas" : ''),
  );
}

/** The first row with numbers wherever most rows have them, which "Samples,12" above the table has not. */
function firstDataRow(rows: CsvRow[], width: number): CsvRow {
  const numeric = Array.from({ length: width }, (_, column) => column).filter(
    (column) => 2 * rows.filter(({ cells }) => isNumber(cells[column] ?? '')).length > rows.length,
  );
  return rows.find(({ cells }) => numeric.every((column) => isNumber(cells[column] ?? ''))) ?? rows[0];
}

/** The row with the most names. Of equals, an empty row ends a preamble, and units come after names. */
function fullest(rows: CsvRow[]): CsvRow | undefined {
  const names = rows.map(({ cells }) => new Set(cells.filter(Boolean)).size);
  const most = Math.max(...names);
  const equals = rows.filter((_, k) => names[k] === most);
  return equals.findLast((row, k) => k === 0 || row.number > equals[k - 1].number + 1);
}
