import Papa from 'papaparse';
import { formatCount } from '../../protocol/wording.ts';
import { CsvFault } from './fault.ts';
import { isNumber } from './numerals.ts';
import type { CsvOptions } from './types.ts';

/** A row that is not empty, with its cells trimmed. */
export interface CsvRow {
  /** From 1 at the top of the file. */
  number: number;
  cells: string[];
}

const mostLines = 2_000_000;
/** How many rows the layout is judged from. */
export const sampleRows = 1000;

export function splitRows(text: string, options: CsvOptions): { rows: CsvRow[]; delimiter: string } {
  checkLineCount(text);
  const declared = /^"?sep=([^"\n])"?[,;\t ]*(?=\n)/i.exec(text);
  const body = text.slice(declared?.[0].length);
  const delimiter = options.delimiter ?? declared?.[1] ?? findDelimiter(body, options);
  const { rows, badQuote } = parse(body, delimiter, options.lastRow);
  if (badQuote) {
    throw new CsvFault(
      `a quoted field in row ${badQuote} does not end at a closing quote. Close it, and write a quote inside it as ""`,
    );
  }
  return { rows, delimiter };
}

function checkLineCount(text: string): void {
  let lines = 1;
  for (let end = text.indexOf('\n'); end >= 0 && end < text.length - 1; end = text.indexOf('\n', end + 1)) {
    if (++lines > mostLines) throw new CsvFault(`it has more than the limit of ${formatCount(mostLines)} lines`);
  }
}

function parse(text: string, delimiter: string, lastRow = 0): { rows: CsvRow[]; badQuote?: number } {
  const source = delimiter === ' ' ? text.replaceAll('\t', ' ') : withoutSpaceBeforeQuotes(text, delimiter);
  const { data, errors } = Papa.parse<string[]>(source, { delimiter, newline: '\n', preview: lastRow });
  const rows: CsvRow[] = [];
  data.forEach((fields, index) => {
    const cells = (delimiter === ' ' ? fields.filter(Boolean) : fields).map((field) => field.trim());
    if (cells.some(Boolean)) rows.push({ number: index + 1, cells });
  });
  const error = errors.find(({ type }) => type === 'Quotes');
  return { rows, badQuote: error && (error.row ?? 0) + 1 };
}

/** The parser takes a quote as such only at the very start of a field. */
function withoutSpaceBeforeQuotes(text: string, delimiter: string): string {
  if (!text.includes(' "')) return text;
  const escaped = `\\u${delimiter.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return text.replace(new RegExp(`(^|${escaped}) *("[^"]*(?:""[^"]*)*")`, 'gm'), '$1$2');
}

/** The delimiter that leaves the most text as whole numbers: the semicolon in 1,5;2,5, though commas are more frequent. */
function findDelimiter(text: string, { decimal, headerRow = 1, lastRow = Infinity }: CsvOptions): string {
  const start = text.slice(0, 1 << 20);
  const candidates = ['\t', ';', '|', ','].map((delimiter) => {
    const { rows } = parse(start, delimiter, Math.min(lastRow, headerRow + sampleRows));
    const split = rows.filter(({ number, cells }) => number >= headerRow && cells.length > 1);
    // With decimal commas, a file of one column has commas and no delimiter.
    const counted = decimal === ',' && delimiter === ';' ? rows : split;
    const numbers = counted.flatMap(({ cells }) => cells.filter(isNumber));
    return { delimiter, digits: numbers.join('').length, split: split.length };
  });
  const [best] = candidates.sort((a, b) => b.digits - a.digits || b.split - a.split);
  return best.digits > 0 || best.split > 0 ? best.delimiter : ',';
}

/** The cells up to the last that is not empty. */
export function filledWidth({ cells }: CsvRow): number {
  return cells.findLastIndex(Boolean) + 1;
}

export function isComment({ cells }: CsvRow): boolean {
  return /^#./.test(cells[0]);
}

/** The most frequent value, and of those the largest. */
export function commonest(values: number[]): number {
  const counts = new Map<number, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1] || b[0] - a[0])[0]?.[0] ?? 0;
}
