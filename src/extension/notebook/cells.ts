// A cell's metadata in the editor is its nbformat record less the source and outputs: `{ id, metadata, attachments }`.
// The built-in .ipynb serializer uses the same shape, so one reading serves both kinds of notebook.
import * as vscode from 'vscode';
import { cellMethod, newCellId } from '../../formats/notebook.ts';
import { notebookType } from './documents.ts';

/** Raw cells are code cells to the editor, in a language that no kernel runs. */
export function isRaw(languageId: string): boolean {
  return languageId === 'plaintext' || languageId === 'raw';
}

export function methodOf(cell: vscode.NotebookCell): string | undefined {
  return cellMethod(cell.metadata.metadata ?? {});
}

/** Saves the cell's method, or removes it. */
export async function setMethod(cell: vscode.NotebookCell, method: string | undefined): Promise<void> {
  const { karush, ...others } = cell.metadata.metadata ?? {};
  const settings = { ...karush, method };
  if (method === undefined) delete settings.method;
  const metadata = Object.keys(settings).length > 0 ? { ...others, karush: settings } : others;
  await updateCells(cell.notebook, [[cell, { metadata }]]);
}

/** Gives each new or pasted cell an id of its own, which saved outputs use to point at it. */
export function registerCellIds(context: vscode.ExtensionContext): void {
  const listener = vscode.workspace.onDidChangeNotebookDocument(({ notebook, contentChanges }) => {
    const added = new Set(contentChanges.flatMap((change) => change.addedCells));
    if (notebook.notebookType !== notebookType || added.size === 0) return;
    const taken = new Set(notebook.getCells().flatMap((cell) => (added.has(cell) ? [] : cell.metadata.id)));
    const changes: CellChange[] = [];
    for (const cell of added) {
      if (cell.metadata.id === undefined || taken.has(cell.metadata.id)) changes.push([cell, { id: newCellId() }]);
      taken.add(cell.metadata.id);
    }
    if (changes.length > 0) void updateCells(notebook, changes);
  });
  context.subscriptions.push(listener);
}

type CellChange = [cell: vscode.NotebookCell, fields: object];

async function updateCells(notebook: vscode.NotebookDocument, changes: CellChange[]): Promise<void> {
  const edits = changes
    .filter(([cell]) => cell.index >= 0)
    .map(([cell, fields]) => vscode.NotebookEdit.updateCellMetadata(cell.index, { ...cell.metadata, ...fields }));
  const edit = new vscode.WorkspaceEdit();
  edit.set(notebook.uri, edits);
  await vscode.workspace.applyEdit(edit);
}
