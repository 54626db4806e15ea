import * as vscode from 'vscode';
import type { CellInNotebook, Span } from '../../protocol/language.ts';
import type { Kernels } from '../execution/kernels.ts';
import { cellLanguage, notebookDirectory, notebookType } from '../notebook/documents.ts';

/** Ours, and those that an .ipynb file gives its cells. */
export const codeLanguages = [cellLanguage, 'typescript', 'javascript'];

/** A cell as the worker is told of it, with the documents that its answer counts. */
export interface Located {
  at: CellInNotebook;
  documents: vscode.TextDocument[];
}

export function codeCellsOf(notebook: vscode.NotebookDocument): vscode.TextDocument[] {
  return notebook
    .getCells()
    .filter(
      ({ kind, document }) => kind === vscode.NotebookCellKind.Code && codeLanguages.includes(document.languageId),
    )
    .map(({ document }) => document);
}

/** Undefined unless the document is a code cell that Karush runs. */
export function locate(document: vscode.TextDocument, kernels: Kernels): Located | undefined {
  for (const notebook of vscode.workspace.notebookDocuments.filter(kernels.serves)) {
    const documents = codeCellsOf(notebook);
    const cell = documents.indexOf(document);
    if (cell < 0) continue;
    const cells = documents.map((each) => each.getText());
    return { at: { directory: notebookDirectory(notebook), cells, cell }, documents };
  }
  return undefined;
}

export function rangeOf(document: vscode.TextDocument, { start, end }: Span): vscode.Range {
  return new vscode.Range(document.positionAt(start), document.positionAt(end));
}

/** A cell pasted from an .ipynb file keeps its language, in which the editor would refuse to run it. */
export function adoptPastedCells(): vscode.Disposable {
  return vscode.workspace.onDidChangeNotebookDocument(({ notebook, contentChanges }) => {
    if (notebook.notebookType !== notebookType) return;
    for (const { document } of contentChanges.flatMap(({ addedCells }) => addedCells)) {
      const isForeign = document.languageId !== cellLanguage && codeLanguages.includes(document.languageId);
      if (isForeign) void vscode.languages.setTextDocumentLanguage(document, cellLanguage);
    }
  });
}
