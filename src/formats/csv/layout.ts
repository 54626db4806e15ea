import { counted } from '../../protocol/wording.ts';
import { CsvFault, quoted } from './fault.ts';
import { checkForFooter } from './footer.ts';
import { findHeader } from './header.ts';
import { commonest, filledWidth, isComment, type CsvRow } from './rows.ts';
import type { CsvOptions } from './types.ts';

export interface Layout {
  /** One for each field of a row; '' where a column has no name. */
  names: string[];
  data: CsvRow[];
}

/** Parts the names and the data from whatever else the file holds. */
export function findLayout(rows: CsvRow[], delimiter: string, options: CsvOptions): Layout {
  if (rows.length === 0) throw new CsvFault('it is empty');
  const header = headerOf(rows, delimiter, options);
  const names = (options.columns ?? header!.cells).map((name) => name.trim().normalize());
  const width = names.findLastIndex(Boolean) + 1;
  const firstRow = Math.max(options.firstRow ?? 1, (header?.number ?? 0) + 1);
  const isRemark = (row: CsvRow): boolean => isComment(row) && row.cells.length < width;
  const below = rows.filter((row) => row.number >= firstRow && !isRemark(row));
  const start = header ? 0 : below.findIndex((row) => !isComment(row));
  const data = below.slice(Math.max(start, 0));
  if (data.length === 0) throw new CsvFault(`it has no rows of data from row ${firstRow} on`);
  if (options.lastRow === undefined) checkForFooter(data, width);
  checkWidths(data, names.length, width, options.columns ? 'the option columns' : `the header, row ${header!.number},`);
  return { names, data };
}

function headerOf(rows: CsvRow[], delimiter: string, { headerRow, columns }: CsvOptions): CsvRow | undefined {
  if (headerRow === undefined) return columns ? undefined : findHeader(rows, delimiter);
  const header = rows.find(({ number }) => number === headerRow);
  if (!header) throw new CsvFault(`headerRow is ${headerRow}, but that row is empty or past the end`);
  return header;
}

/** A field too many or too few may have moved the others into the wrong columns. */
function checkWidths(data: CsvRow[], fields: number, named: number, source: string): void {
  const usual = commonest(data.map(({ cells }) => cells.length));
  // A spare delimiter at the end of a row is harmless, unless it could be an empty last cell that was pushed along.
  const lastMayBeEmpty = data.some(({ cells }) => cells[named - 1] === '');
  const ragged = data.find((row) => {
    const { length } = row.cells;
    if (length <= fields) return length < named;
    return filledWidth(row) > named || (lastMayBeEmpty && length !== usual);
  });
  if (!ragged) return;
  const { number, cells } = ragged;
  const fixes = [cells.length > fields ? 'Put quotes around a field that holds the delimiter' : 'Complete the row'];
  if (cells.length === usual) fixes.push('pass delimiter or headerRow if either was misjudged');
  if (ragged !== data[0] && data.length - data.indexOf(ragged) <= 5) {
    fixes.push(`pass { lastRow: ${number - 1} } if the data ends before it`);
  }
  throw new CsvFault(
    `row ${number} has ${counted(cells.length, 'field')} (${quoted(cells.join(' | '))}), but ${source} has ` +
      `${cells.length > fields ? fields : named}. ${fixes.join(', or ')}`,
  );
}
