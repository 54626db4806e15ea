import { CsvFault, quoted } from './fault.ts';
import type { Layout } from './layout.ts';
import { isNumber, markShownBy, readNumber, type DecimalMark } from './numerals.ts';
import type { CsvRow } from './rows.ts';

/** A column as numbers. Without `decimal`, the mark is the one that the column shows, or else the rest of the file. */
export function readNumbers(layout: Layout, column: number, delimiter: string, decimal?: DecimalMark): number[] {
  const { names, data } = layout;
  const describe = ({ number, cells }: CsvRow): string =>
    `row ${number}, column ${quoted(names[column])} ${cells[column] ? `holds ${quoted(cells[column])}` : 'is empty'}`;

  const unreadable = data.find(({ cells }) => !isNumber(cells[column]));
  if (unreadable) throw new CsvFault(describe(unreadable) + adviceOn(unreadable, column, data));

  const mark = decimal ?? findMark(layout, column, delimiter, describe);
  return data.map((row) => {
    const value = readNumber(row.cells[column], mark);
    if (Number.isFinite(value)) return value;
    const cause = Number.isNaN(value) ? `not a number with the decimal mark '${mark}'` : 'too large for a number';
    throw new CsvFault(`${describe(row)}, which is ${cause}`);
  });
}

function findMark(
  { names, data }: Layout,
  column: number,
  delimiter: string,
  describe: (row: CsvRow) => string,
): DecimalMark {
  const showing = (mark: DecimalMark, at: number): CsvRow | undefined =>
    data.find(({ cells }) => /[.,．，]/.test(cells[at]) && markShownBy(cells[at]) === mark);
  const [point, comma] = [showing('.', column), showing(',', column)];
  if (point && comma) {
    throw new CsvFault(
      `${describe(comma)}, but row ${point.number} holds ${quoted(point.cells[column])}. Use one decimal mark throughout`,
    );
  }
  if (point || comma) return point ? '.' : ',';

  const doubtful = data.find(({ cells }) => readNumber(cells[column], '.') !== readNumber(cells[column], ','));
  if (!doubtful) return '.';
  const cell = doubtful.cells[column];
  const others = [...names.keys()].filter((at) => data.every(({ cells }) => !cells[at] || isNumber(cells[at])));
  const [points, commas] = (['.', ','] as const).map((mark) => others.some((at) => showing(mark, at)));
  // Programs that separate with commas or spaces write decimal points.
  const expectsPoints = delimiter === ',' || delimiter === ' ';
  const hasComma = data.some(({ cells }) => /[,，]/.test(cells[column]));
  if (!commas && (points || (expectsPoints && !hasComma))) return '.';
  if (commas && !points && (hasComma || !expectsPoints)) return ',';
  throw new CsvFault(
    `${describe(doubtful)}, and the file does not show which decimal mark it uses. Pass { decimal: '.' } to read ` +
      `${readNumber(cell, '.')}, or { decimal: ',' } to read ${readNumber(cell, ',')}`,
  );
}

function adviceOn(row: CsvRow, column: number, data: CsvRow[]): string {
  const cell = row.cells[column];
  const fixes = [cell ? ', which is not a number. Correct it' : '. Fill it in', 'read the column with text()'];
  if (data.length > 1 && !row.cells.some(isNumber)) {
    if (row === data[0]) fixes.push(`pass { firstRow: ${row.number + 1} } if this row holds units`);
    if (row === data.at(-1)) fixes.push(`pass { lastRow: ${row.number - 1} } if this row is a footer`);
  }
  return fixes.join(', or ');
}
