import * as vscode from 'vscode';
import type { Kernels } from '../execution/kernels.ts';
import { onNotebookClosed, tabOf } from '../notebook/documents.ts';
import { codeCellsOf, locate, rangeOf } from './cells.ts';
import type { LanguageClient } from './client.ts';

const pauseMilliseconds = 300;
/** How long the worker waits for another notebook after the last has closed. */
const lingerMilliseconds = 60_000;

/** Checks the notebooks on screen whenever typing pauses or a file that they might import changes. */
export function registerTypeErrors(client: LanguageClient, kernels: Kernels): vscode.Disposable {
  const collection = vscode.languages.createDiagnosticCollection('karush-types');
  const watcher = vscode.workspace.createFileSystemWatcher('**/*.{ts,mts,cts,js,mjs,cjs,json}');
  let timer: NodeJS.Timeout | undefined;
  let pass = { isCancellationRequested: false };

  async function check(document: vscode.TextDocument, token: typeof pass): Promise<void> {
    // JavaScript cells lend their names to the others, but make no claims about types.
    const at = document.languageId === 'javascript' ? undefined : locate(document, kernels)?.at;
    const problems = at && (await client.ask({ kind: 'problems', parameters: [at] }, token));
    if (token.isCancellationRequested) return;
    const diagnostics = problems?.map(({ message, code, ...span }) =>
      Object.assign(new vscode.Diagnostic(rangeOf(document, span), message), { source: 'ts', code }),
    );
    collection.set(document.uri, diagnostics);
  }

  /** A cell at a time, the one being edited first, so that a completion never waits for a whole notebook. */
  async function checkVisible(token: typeof pass): Promise<void> {
    const visible = vscode.window.visibleNotebookEditors.map(({ notebook }) => notebook).filter(isOpen);
    const documents = visible.flatMap(codeCellsOf);
    const active = documents.filter((document) => document === vscode.window.activeTextEditor?.document);
    for (const document of new Set([...active, ...documents])) {
      if (!token.isCancellationRequested) await check(document, token);
    }
  }

  function isOpen(notebook: vscode.NotebookDocument): boolean {
    return kernels.serves(notebook) && tabOf(notebook) !== undefined;
  }

  function forgetClosed(): void {
    const open = vscode.workspace.notebookDocuments.filter(isOpen);
    const kept = new Set(open.flatMap(codeCellsOf).map(({ uri }) => `${uri}`));
    for (const [uri] of [...collection]) if (!kept.has(`${uri}`)) collection.delete(uri);
    if (open.length === 0) timer = setTimeout(client.stop, lingerMilliseconds);
  }

  function cancel(): void {
    pass.isCancellationRequested = true;
    clearTimeout(timer);
  }

  function schedule(): void {
    cancel();
    timer = setTimeout(() => {
      forgetClosed();
      void checkVisible((pass = { isCancellationRequested: false }));
    }, pauseMilliseconds);
  }

  schedule();
  return vscode.Disposable.from(
    { dispose: cancel },
    collection,
    watcher,
    watcher.onDidCreate(schedule),
    watcher.onDidChange(schedule),
    watcher.onDidDelete(schedule),
    kernels.onSelection(schedule),
    onNotebookClosed(schedule),
    vscode.window.onDidChangeVisibleNotebookEditors(schedule),
    vscode.window.tabGroups.onDidChangeTabs(({ opened }) => opened.length > 0 && schedule()),
    vscode.workspace.onDidSaveTextDocument(schedule),
    vscode.workspace.onDidChangeNotebookDocument(({ contentChanges, cellChanges }) => {
      if (contentChanges.length > 0 || cellChanges.some(({ document }) => document)) schedule();
    }),
  );
}
