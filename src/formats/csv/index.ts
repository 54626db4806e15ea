import { readFileSync, statSync } from 'node:fs';
import { basename } from 'node:path';
import { findColumn } from './columns.ts';
import { decodeText } from './decode.ts';
import { CsvFault } from './fault.ts';
import { findLayout } from './layout.ts';
import { readNumbers } from './numbers.ts';
import { checkOptions } from './options.ts';
import { splitRows } from './rows.ts';
import type { CsvOptions, CsvTable } from './types.ts';

const mostMegabytes = 50;

export function readCsvFile(path: string, options: CsvOptions): CsvTable {
  checkOptions(options);
  const { decimal } = options;
  return naming(path, () => {
    const { text, assumed } = decodeText(readBytes(path), options.encoding);
    const { rows, delimiter } = splitRows(text, options);
    const layout = findLayout(rows, delimiter, options);
    const place = (name: string): number => findColumn(name, layout.names, rows, assumed);
    const textAt = (column: number): string[] => layout.data.map(({ cells }) => cells[column].normalize());
    return {
      columns: layout.names.filter(Boolean),
      numbers: (name) => naming(path, () => readNumbers(layout, place(name), delimiter, decimal)),
      text: (name) => naming(path, () => textAt(place(name))),
    };
  });
}

function readBytes(path: string): Buffer {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats) throw new CsvFault(`there is no file ${path}`);
  if (!stats.isFile()) throw new CsvFault(stats.isDirectory() ? 'it is a folder' : 'it is not an ordinary file');
  if (stats.size > mostMegabytes * 1e6) {
    throw new CsvFault(`it has ${Math.ceil(stats.size / 1e6)} MB, and the limit is ${mostMegabytes} MB`);
  }
  return readFileSync(path);
}

function naming<Result>(path: string, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof CsvFault)) throw error;
    // The fault's text is the whole of the cause, which would otherwise be printed twice.
    throw new Error(`Cannot read ${basename(path)}: ${error.message}.`);
  }
}
