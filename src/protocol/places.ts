import type { SourceLocation } from './results.ts';

/** What the `source` of a location in a notebook's cell begins with. */
export const cellScheme = 'vscode-notebook-cell:';

/** The test problems are compiled into Karush, so there is no file to open at their locations. */
export function isInLibrary(source: string): boolean {
  return source.startsWith('karush/library/');
}

/** `model.ts:3`, or for a cell `line 3`. Undefined if the user has no such text. */
export function placeName({ source, line }: SourceLocation): string | undefined {
  if (isInLibrary(source)) return undefined;
  return source.startsWith(cellScheme) ? `line ${line}` : `${source.split(/[\\/]/).at(-1)!.slice(-40)}:${line}`;
}
