/** What to tell `readCsv` where a file leaves doubt. Rows count from 1 at the top of the file, empty ones too. */
export interface CsvOptions {
  /** One character. A space stands for any run of spaces and tabs. @default a comma, semicolon, tab or bar */
  delimiter?: string;
  /** The decimal mark; the other one may then separate thousands. @default what the file's numbers show */
  decimal?: '.' | ',';
  /** Such as 'windows-1251' or 'shift_jis'. @default UTF-8, UTF-16, or Western European text in windows-1252 */
  encoding?: string;
  /** The row that holds the column names. @default the row of names above the data */
  headerRow?: number;
  /** Names for the columns of a file that has no header. With `headerRow`, they replace the file's own. */
  columns?: readonly string[];
  /** The first row of data, to pass over a row of units. @default the row after the header */
  firstRow?: number;
  /** The last row of data, to leave out totals or a footer. @default the end of the file */
  lastRow?: number;
}

/** A table by column name. Letter case and stray spaces in a name are ignored, unless case tells two columns apart. */
export interface CsvTable {
  /** The names, in the file's order. */
  columns: string[];
  /** One number for each row. An empty or unreadable cell is an error that names its row. */
  numbers(column: string): number[];
  /** One string for each row, without surrounding spaces. */
  text(column: string): string[];
}
