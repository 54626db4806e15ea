import { truncateSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import Papa from 'papaparse';
import { describe, expect, test } from 'vitest';
import { readCsv } from '../../src/api/csv-files.ts';
import { setHost } from '../../src/api/host.ts';
import { createFolder } from '../kernel/client.ts';

const folder = createFolder();
setHost({ directory: () => folder.path });

function read(content, options) {
  folder.write({ 'data.csv': content });
  return readCsv('data.csv', options);
}

async function numbers(content, column = 'y', options = {}) {
  return (await read(content, options)).numbers(column);
}

const clean = 'Sample,Dose µg,y\nCafé – A,1200,-1.25\n"B, ""new""",2500.5,3.5\nC,13000,0.002\n';
const semicolons = 'Sample;Dose µg;y\nCafé – A;1200;-1,25\n"B, ""new""";2500,5;3,5\nC;13000;0,002\n';
const tabs = clean.replace(/,(?! )/g, '\t');

test.each(
  Object.entries({
    'as it is': clean,
    'with a byte-order mark': `\ufeff${clean}`,
    'as UTF-16': iconv.encode(tabs, 'utf-16'),
    'as UTF-16 LE with no mark': iconv.encode(clean, 'utf-16le'),
    'as UTF-16 BE with no mark': iconv.encode(clean, 'utf-16be'),
    'as UTF-16 with no mark, under a Cyrillic title': iconv.encode(`Опыт\n${clean}`, 'utf-16le'),
    'as UTF-32': iconv.encode(clean, 'utf-32'),
    'in windows-1252': iconv.encode(semicolons, 'windows-1252'),
    'with decomposed accents': clean.normalize('NFD'),
    'with CRLF and Ctrl+Z': `${clean.replaceAll('\n', '\r\n')}\x1a`,
    'with CR': clean.replaceAll('\n', '\r'),
    'with mixed line ends': clean.replace('\n', '\r\n').trimEnd(),
    'with semicolons and decimal commas': semicolons,
    'with tabs and decimal commas': semicolons.replaceAll(';', '\t'),
    'with bars': tabs.replaceAll('\t', '|'),
    'with quoted decimal commas': semicolons.replace(/-?\d+,\d+/g, '"$&"').replaceAll(';', ','),
    'with a sep line': `sep=:\n${tabs.replaceAll('\t', ':')}`,
    'with thousands commas': clean.replace(/(\d+)(\d{3}(\.5)?),/g, '"$1,$2",'),
    'with thousands points': semicolons.replace(/(\d+)(\d{3}(,5)?);/g, '$1.$2;'),
    'with thousands spaces': semicolons.replace(/(\d+)(\d{3}(,5)?);/g, '$1\u202f$2;'),
    'with other spellings of numbers': clean.replace('-1.25', '−125E−2').replace('3.5', '３．５').replace('0.0', '+.0'),
    'under a title': `Trial 7, second run\n\n${clean}`,
    'under a padded title': `Trial 7;;\n;;\n${semicolons}`,
    'under export details': `Device,Bench 2\nSamples,3\n${clean}`,
    'under comments': `# mass, dose, time, and more\n#\n${clean}`,
    'under group names': `,Input,Output\n${clean}`,
    'with the header as a comment': `# made by a script\n# ${clean}`,
    'with empty rows and a comment': `\n${clean.replace('\nC,', '\n  \n,,\n# refilled\nC,')},,\n\n`,
    'with empty columns at the end': clean.replaceAll('\n', ',,\n'),
    'with an unnamed index': `,${clean.replace(/\n(?=.)/g, '\n0,')}`,
    'with stray spaces': tabs.replaceAll('\t', ' , ').replaceAll('\n', ' \n '),
    'with names in capitals': clean.replace(/.*/, (header) => header.toUpperCase()),
  }),
)('a file saved %s reads the same', async (_, content) => {
  const table = await read(content);
  expect(table.columns).toHaveLength(3);
  expect(table.text('Sample')).toEqual(['Café – A', 'B, "new"', 'C']);
  expect(table.numbers('Dose µg')).toEqual([1200, 2500.5, 13000]);
  expect(table.numbers('y')).toEqual([-1.25, 3.5, 0.002]);
});

test('any table of numbers and text is read exactly, or else refused', async () => {
  const number = fc.oneof(
    fc.double({ noNaN: true, noDefaultInfinity: true }).map((value) => value + 0),
    fc.integer({ min: -5000, max: 5000 }).map((value) => value / 1000),
  );
  const text = fc.string({ unit: fc.constantFrom(...'ab ,;\t"\né|') }).map((value) => value.trim());
  const rows = fc.array(fc.tuple(number, text, number), { minLength: 1, maxLength: 8 });
  const dialect = fc.constantFrom([',', '.'], [';', ','], [';', '.'], ['\t', ','], ['\t', '.'], [',', ',']);
  const property = fc.asyncProperty(rows, dialect, async (table, [delimiter, decimal]) => {
    const spell = (value) => String(value).replace('.', decimal);
    const data = table.map(([x, note, y]) => [spell(x), note, spell(y)]);
    const content = Papa.unparse({ fields: ['x', 'note', 'y'], data }, { delimiter });
    const columns = async (options) => {
      const file = await read(content, options);
      return [file.numbers('x'), file.text('note'), file.numbers('y')];
    };
    const found = await columns().catch((error) => {
      expect(error.message).toMatch(/which decimal mark/);
      return columns({ decimal });
    });
    expect(found).toEqual([0, 1, 2].map((column) => table.map((row) => row[column])));
  });
  await fc.assert(property, { seed: 1, numRuns: 300 });
});

describe('numbers', () => {
  test.each(['n/a', 'NaN', 'Infinity', '#DIV/0!', '0x10', '10²', '5%', '(3)', '3-', '1.2.3', '12 34', '-', '1e999'])(
    '%s is an error that names its row and column',
    async (cell) => {
      await expect(numbers(`Title\n\nx,y\n1,2\n\n2,${cell}\n3,4`)).rejects.toThrow(
        `Cannot read data.csv: row 6, column "y" holds "${cell}"`,
      );
    },
  );

  test('a gap is an error in its own column alone, even in the first row', async () => {
    const table = await read('x,y\n1,\n2,5\n3,7');
    expect(table.numbers('x')).toEqual([1, 2, 3]);
    expect(table.text('y')).toEqual(['', '5', '7']);
    expect(() => table.numbers('y')).toThrow('row 2, column "y" is empty');
  });

  test.each([
    ['x,y\n1,1.234', 1.234],
    ['y\n1.234', 1.234],
    ['x;y\n0.5;1.234', 1.234],
    ['x;y\n0,5;1.234', 1234],
    ['x;y\n0,5;1,234', 1.234],
    ['x,y\n0.5,"1,234"', 1234],
    ['x;y\n1;0,234', 0.234],
    ['x;y\n1;1.234.567', 1234567],
    ["x;y\n1;1'234.5", 1234.5],
    ['x;y\n1;12,34,567.5', 1234567.5],
  ])('the rest of %j settles its decimal mark', async (content, value) => {
    expect(await numbers(content)).toEqual([value]);
  });

  test('two decimal marks in a column are refused, as is one against the option', async () => {
    await expect(numbers('x;y\n1;1.5\n2;2,5')).rejects.toThrow(/row 3.*"2,5", but row 2 holds "1.5"/);
    await expect(numbers('x;y\n1;1.5', 'y', { decimal: ',' })).rejects.toThrow(/row 2.*decimal mark ','/);
  });
});

test.each([
  ['x;y\n1;1.234', "{ decimal: ',' } to read 1234", { decimal: ',' }, [1234]],
  ['x\ty\n1\t1,234', "{ decimal: ',' } to read 1.234", { decimal: ',' }, [1.234]],
  ['x,y\n1,"1,234"', "{ decimal: '.' } to read 1234", { decimal: '.' }, [1234]],
  ['x,y\n"1,2",1.234', "{ decimal: '.' } to read 1.234", { decimal: '.' }, [1.234]],
  ['y\n1,5\n2,25', "{ decimal: ',' } if it is one column", { decimal: ',' }, [1.5, 2.25]],
  ['1,2\n3,4', 'no header', { columns: ['x', 'y'] }, [2, 4]],
  ['Title\n1;2\n3;4', 'firstRow: 2', { columns: ['x', 'y'], firstRow: 2 }, [2, 4]],
  ['y,2019,2020\n1,2,3\n4,5,6', '{ headerRow: 1 }', { headerRow: 1 }, [1, 4]],
  ['y,y\n1,2', 'columns 1 and 2 both match', { headerRow: 1, columns: ['x', 'y'] }, [2]],
  ['x,y\ns,m\n1,2', '{ firstRow: 3 }', { firstRow: 3 }, [2]],
  ['Device,Bench\nx,y\n1,2', '{ headerRow: 2 }', { headerRow: 2 }, [2]],
  ['  x   y\n  1   2.125', "{ delimiter: ' ' }", { delimiter: ' ' }, [2.125]],
  ['x,y\na,2\nb,3\nTotal,5', 'row 4 looks like a summary', { lastRow: 3 }, [2, 3]],
  ['x,y\na,2\nb,3\nMean:,2.5', '{ lastRow: 4 } to read every row', { lastRow: 4 }, [2, 3, 2.5]],
  ['x,y\na,2\nSubtotal,2\nb,3', 'row 3 looks like a summary', { lastRow: 2 }, [2]],
  ['x,y\n1,2\n2,3\n,5', 'row 4 looks like the sum', { lastRow: 3 }, [2, 3]],
  ['n;x;y\na;1;0,5\nb;2;1\nc;4;1\nYhteensä;7;2,5', 'row 5 looks like the sum', { lastRow: 4 }, [0.5, 1, 1]],
  ['x,y\n1,2\n\nMade up\nPage one', 'row 4 looks like a footer', { lastRow: 3 }, [2]],
  [iconv.encode('Время,y\n1,2', 'cp1251'), `'windows-1251' } reads "Время,y"`, { encoding: 'windows-1251' }, [2]],
  [iconv.encode('Prędkość,błąd,y\n1,2,3', 'cp1250'), 'Prędkość', { encoding: 'windows-1250' }, [3]],
  [iconv.encode('時間,y\n1,2', 'shift_jis'), `'shift_jis' } reads "時間,y"`, { encoding: 'shift_jis' }, [2]],
])('a doubtful file names the option that reads it (%#)', async (content, message, options, expected) => {
  await expect(numbers(content)).rejects.toThrow(message);
  expect(await numbers(content, 'y', options)).toEqual(expected);
});

test.each([
  ['x,y\n1,1\n2,2\n3,3', [1, 2, 3]],
  ['rating,y\ngood,1\naverage,2\npoor,4', [1, 2, 4]],
  ['Samples,2\nDevice,Bench\n\nx,y\n1,2\n3,5', [2, 5]],
  ['y,tags\n1,a;b\n2,c;d', [1, 2]],
  ['a;b, in m;y\nA;B;1,5', [1.5]],
  ['#,y\n#1,2\n#2,3', [2, 3]],
  ['x,y\n1,2,\n3,5', [2, 5]],
  ['Y,y\n1,2', [2]],
])('data that only resembles trouble is read: %j', async (content, expected) => {
  expect(await numbers(content)).toEqual(expected);
});

test('a table of text alone has its header too', async () => {
  const table = await read('Staff\nname;"home\ntown"\nAda;London');
  expect(table.text('home town')).toEqual(['London']);
});

test.each([
  ['', 'it is empty'],
  ['x,y\n', 'no rows of data'],
  ['x,z\n1,2', 'no column "y". Its columns are "x", "z"'],
  ['x,y\n1,2\n3\n4,5', 'row 3 has 1 field'],
  ['x,y\n1,5,2,5\n2,5,3,5', 'row 2 has 4 fields'],
  ['x,y,note\n1,2,a\n1,200,3,\n4,5,\n6,7,', 'row 3 has 4 fields'],
  ['x,y\n1,2\n"3,4\n5,6', 'quoted field in row 3'],
  ['x,y\nn/a,n/a\n1,2', 'row 2, column "y"'],
  [Buffer.concat([Buffer.from('é,y\n'), Buffer.from('é,2', 'latin1')]), 'except for some text in line 2'],
  [Buffer.concat([Buffer.from('y,x\n1,été à '), Buffer.from('é', 'latin1')]), 'except for some text in line 2'],
  [Buffer.from('PK\x03\x04\x14\0'), '.xlsx'],
  [Buffer.from('d0cf11e0a1b11ae1', 'hex'), '.xls workbook'],
  [Buffer.from(Array.from({ length: 512 }, (_, k) => (k * 37) % 256)), 'binary'],
  ['<html><table>', 'HTML'],
  ['[{"y": 1}]', 'JSON'],
  ['y\n'.repeat(2_000_001), 'limit of 2,000,000 lines'],
])('a broken file is refused by its cause (%#)', async (content, message) => {
  await expect(numbers(content)).rejects.toThrow(message);
});

test('a missing file, a folder and a file past the limit are refused', async () => {
  await expect(readCsv('absent.csv')).rejects.toThrow(`there is no file ${join(folder.path, 'absent.csv')}`);
  await expect(readCsv('.')).rejects.toThrow('it is a folder');
  folder.write({ 'large.csv': '' });
  truncateSync(join(folder.path, 'large.csv'), 50_000_001);
  await expect(readCsv('large.csv')).rejects.toThrow('the limit is 50 MB');
});

test.each([
  [{ separator: ';' }, "no option 'separator'"],
  [{ delimiter: ';;' }, 'one character'],
  [{ decimal: 'comma' }, "'.' or ','"],
  [{ encoding: 'klingon' }, 'must be an encoding'],
  [{ encoding: 'ascii' }, 'line 1 is not ascii text'],
  [{ headerRow: 0 }, 'from 1'],
  [{ headerRow: 9 }, 'past the end'],
  [{ firstRow: 3, lastRow: 2 }, 'firstRow ≤ lastRow'],
  [{ columns: ['a', 'b', 'c', 'd'] }, 'the option columns has 4'],
  [null, 'must be an object'],
])('the options %j are refused', async (options, message) => {
  await expect(read(clean, options)).rejects.toThrow(message);
});
