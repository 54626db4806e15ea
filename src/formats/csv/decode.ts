import { isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';
import { detectEncoding, lineAt } from '../encoding.ts';
import { CsvFault, quoted } from './fault.ts';

const saveAsCsv = 'Save the sheet as CSV';

/** Files that get mistaken for CSV, by their first bytes in hexadecimal. */
const signatures = [
  ['504b0304', `an .xlsx or .ods workbook, or a zip archive. ${saveAsCsv}`],
  ['d0cf11e0', `an .xls workbook. ${saveAsCsv}`],
  ['1f8b', 'compressed with gzip. Unpack it first'],
  ['255044462d', 'a PDF document. Export the table as CSV'],
];

const codePages = ['windows-1250', 'windows-1251', 'windows-1253', 'shift_jis', 'gbk', 'euc-kr'];

/**
 * What other code pages look like in windows-1252, and Western European text does not: a byte with no meaning, a run or
 * a whole word of accents, a symbol inside a word, or a letter of UTF-8.
 */
const notWestern =
  /\ufffd|[^\p{ASCII}\xa0]{3}|(?<!\p{L})[À-ÿ]{2}(?!\p{L})|\p{L}[¡-©«-¯³¶¸-¿×÷]{1,2}\p{L}|[ÂÃ][^\p{ASCII}À-ÿ]/u;

/** The text of a file, with \n for every line end. `assumed` names a code page that the file does not declare. */
export function decodeText(bytes: Buffer, given?: string): { text: string; assumed?: string } {
  const signature = signatures.find(([start]) => bytes.toString('hex', 0, 8).startsWith(start));
  if (signature) throw new CsvFault(`it is ${signature[1]}`);
  const unicode = /^(fffe0000|0000feff)/.test(bytes.toString('hex', 0, 4)) ? 'utf-32' : detectEncoding(bytes);
  const assumed = !given && unicode === 'utf-8' && !isUtf8(bytes) ? 'windows-1252' : undefined;
  const encoding = given ?? assumed ?? unicode;
  const text = iconv.decode(bytes, encoding).replace(/\r\n?/g, '\n');
  checkIsTable(text.slice(0, 4096));
  if (assumed) checkIsWestern(text, bytes);
  else if (given && text.includes('\ufffd') && !bytes.includes(iconv.encode('\ufffd', 'utf-8'))) {
    throw new CsvFault(`line ${lineAt(text, text.indexOf('\ufffd'))} is not ${given} text. Check the encoding`);
  }
  // DOS programs end a file with Ctrl+Z.
  return { text: text.endsWith('\x1a') ? text.slice(0, -1) : text, assumed };
}

function checkIsTable(start: string): void {
  const controls = start.match(/[^\P{Cc}\t\n\f]/gu)?.length ?? 0;
  if (controls > 2 + start.length / 25) throw new CsvFault(`it is a binary file, not text. ${saveAsCsv}`);
  if (/^\s*<(\?xml|!doctype|html|table)/i.test(start)) throw new CsvFault(`it is HTML or XML. ${saveAsCsv}`);
  if (/^\s*(\[\s*[[{]|\{\s*")/.test(start)) throw new CsvFault('it is JSON. Read it with JSON.parse');
}

function checkIsWestern(text: string, bytes: Buffer): void {
  const position = text.search(notWestern);
  if (position < 0) return;
  const line = lineAt(text, position);
  const lines = bytes.toString('latin1').split(/\r\n?|\n/);
  const raw = Buffer.from(lines[line - 1], 'latin1');
  if (isUtf8(raw) || isMostlyUtf8(bytes)) {
    const stray = lines.findIndex((other) => !isUtf8(Buffer.from(other, 'latin1'))) + 1;
    throw new CsvFault(`it is UTF-8, except for some text in line ${stray}. Retype that, and save the file as UTF-8`);
  }
  const readings = ['windows-1252', ...codePages]
    .map((name) => ({ name, reading: iconv.decode(raw, name) }))
    .filter(({ reading }) => !reading.includes('\ufffd'))
    .map(({ name, reading }) => `\n  { encoding: '${name}' } reads ${quoted(fromFirstAccent(reading))}`);
  throw new CsvFault(
    `line ${line} is not UTF-8, and the file does not name its code page. Save it as UTF-8, or pass its encoding` +
      (readings.length > 0 ? `:${readings.join('')}` : ''),
  );
}

function isMostlyUtf8(bytes: Buffer): boolean {
  const letters = bytes.toString('utf8', 0, 1 << 16).match(/\P{ASCII}/gu) ?? [];
  return letters.length > 3 * letters.filter((letter) => letter === '\ufffd').length;
}

function fromFirstAccent(line: string): string {
  return line.slice(Math.max(0, line.search(/\P{ASCII}/u) - 10));
}
