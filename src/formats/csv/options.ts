import iconv from 'iconv-lite';
import type { CsvOptions } from './types.ts';

type Rule = [expected: string, holds: (value: unknown) => boolean];

const row: Rule = ['a row number, from 1', (value) => Number.isInteger(value) && (value as number) >= 1];

const rules: Record<keyof CsvOptions, Rule> = {
  delimiter: ["one character, such as ';' or '\\t'", (value) => isText(value) && /^[^"\r\n]$/.test(value)],
  decimal: ["'.' or ','", (value) => value === '.' || value === ','],
  encoding: ["an encoding, such as 'windows-1251'", (value) => isText(value) && iconv.encodingExists(value)],
  headerRow: row,
  columns: ['a list of names', (value) => Array.isArray(value) && value.length > 0 && value.every(isText)],
  firstRow: row,
  lastRow: row,
};

export function checkOptions(options: CsvOptions): void {
  if (typeof options !== 'object' || options === null || Array.isArray(options)) {
    throw new TypeError("The options of readCsv must be an object, as in readCsv('data.csv', { decimal: ',' }).");
  }
  for (const [name, value] of Object.entries(options)) {
    if (!Object.hasOwn(rules, name)) {
      throw new TypeError(`readCsv has no option '${name}'. Its options are ${Object.keys(rules).join(', ')}.`);
    }
    const [expected, holds] = rules[name as keyof CsvOptions];
    if (value !== undefined && !holds(value)) throw new TypeError(`The option ${name} of readCsv must be ${expected}.`);
  }
  const { headerRow = 0, firstRow = headerRow + 1, lastRow = Infinity } = options;
  if (headerRow >= firstRow || firstRow > lastRow) {
    throw new RangeError('The options of readCsv must have headerRow < firstRow ≤ lastRow.');
  }
}

function isText(value: unknown): value is string {
  return typeof value === 'string';
}
