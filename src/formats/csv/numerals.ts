export type DecimalMark = '.' | ',';

const plain = {
  '.': /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i,
  ',': /^[+-]?(\d+(,\d*)?|,\d+)(e[+-]?\d+)?$/i,
};

/** Thousands in threes with one separator throughout, or in India's twos and a three. */
const grouped = {
  '.': /^[+-]?([1-9]\d{0,2}([,'’\s])\d{3}(\2\d{3}){0,9}|[1-9]\d?(,\d\d){1,9},\d{3})(\.\d*)?$/,
  ',': /^[+-]?[1-9]\d{0,2}([.'’\s])\d{3}(\1\d{3}){0,9}(,\d*)?$/,
};

/** The number that a cell spells with this decimal mark, or NaN. */
export function readNumber(cell: string, mark: DecimalMark): number {
  if (plain[mark].test(cell)) return Number(mark === '.' ? cell : cell.replace(',', '.'));
  // Only full-width forms are folded: NFKC on the whole cell would turn 10² into 102.
  const text = cell.replace(/[！-～]/g, (wide) => wide.normalize('NFKC')).replace(/[−–]/g, '-');
  if (!plain[mark].test(text) && !grouped[mark].test(text)) return NaN;
  return Number(text.replace(mark === '.' ? /[,'’\s]/g : /[.'’\s]/g, '').replace(',', '.'));
}

export function isNumber(cell: string): boolean {
  return !Number.isNaN(readNumber(cell, '.')) || !Number.isNaN(readNumber(cell, ','));
}

/** The only mark with which a cell is a number: ',' for 1,5 and for 1.234.567, but none for 12 or 1,234. */
export function markShownBy(cell: string): DecimalMark | undefined {
  const [point, comma] = [readNumber(cell, '.'), readNumber(cell, ',')].map((value) => !Number.isNaN(value));
  return point === comma ? undefined : point ? '.' : ',';
}
