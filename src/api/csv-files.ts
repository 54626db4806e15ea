import type { CsvOptions, CsvTable } from '../formats/csv/types.ts';
import { resolvePath } from './resolve-path.ts';

export type { CsvOptions, CsvTable };

/**
 * Reads a delimited text file of up to 50 MB, by column name. It finds the encoding, the delimiter, the decimal mark
 * and the header. Where the file leaves one in doubt, the error names the option that settles it.
 *
 * @param path Relative to the notebook's folder.
 * @example
 * const data = await readCsv('cooling.csv');
 * const minutes = data.numbers('Minutes');
 */
export async function readCsv(path: string, options: CsvOptions = {}): Promise<CsvTable> {
  const fullPath = resolvePath(path, "readCsv('data.csv')");
  // The parser and the code pages load on first use.
  const { readCsvFile } = await import('../formats/csv/index.ts');
  return readCsvFile(fullPath, options);
}
