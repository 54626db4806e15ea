/** Something wrong with a file, as a clause that follows "Cannot read data.csv:". */
export class CsvFault extends Error {}

/** A cell or a name in a message. */
export function quoted(text: string): string {
  return JSON.stringify(text.length > 50 ? `${text.slice(0, 49)}…` : text);
}
