import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import * as vscode from 'vscode';
import { cellScheme, isInLibrary } from '../../protocol/places.ts';
import type { SourceLocation } from '../../protocol/results.ts';
import { notebookDirectory, tabOf } from './documents.ts';

/**
 * The `source` of locations in a cell. It is built on the cell's id, because the editor's own URI for a cell holds the
 * notebook's path and changes when the notebook is opened again. Cells of notebooks before nbformat 4.5 have no id.
 */
export function sourceOf(cell: vscode.NotebookCell): string {
  const { id } = cell.metadata;
  return typeof id === 'string' ? cellScheme + encodeURIComponent(id) : cell.document.uri.toString();
}

/** The cell of this notebook or the file that a source names; undefined for a cell that is gone, or a test problem. */
export function resolveSource(notebook: vscode.NotebookDocument, source: string): vscode.Uri | undefined {
  if (source.startsWith(cellScheme)) {
    const isNamed = (cell: vscode.NotebookCell): boolean =>
      sourceOf(cell) === source || cell.document.uri.toString() === source;
    return notebook.getCells().find(isNamed)?.document.uri;
  }
  if (isInLibrary(source)) return undefined;
  const path = source.startsWith('file:') ? fileURLToPath(source) : source;
  return vscode.Uri.file(resolve(notebookDirectory(notebook), path));
}

export function positionOf({ line, column }: SourceLocation): vscode.Position {
  return new vscode.Position(Math.max(line - 1, 0), Math.max(column - 1, 0));
}

/** Puts the cursor at a location, in the editor group that holds the notebook. */
export async function revealLocation(notebook: vscode.NotebookDocument, location: SourceLocation): Promise<void> {
  const uri = resolveSource(notebook, location.source);
  if (!uri) throw new Error('The cell that this points to is no longer in the notebook.');
  const document = await vscode.workspace.openTextDocument(uri);
  const position = document.validatePosition(positionOf(location));
  const selection = new vscode.Range(position, position);
  await vscode.window.showTextDocument(document, { selection, viewColumn: tabOf(notebook)?.group.viewColumn });
}
