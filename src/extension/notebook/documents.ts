import { homedir } from 'node:os';
import { basename, dirname } from 'node:path';
import * as vscode from 'vscode';

export const notebookType = 'karush-notebook';
export const jupyterType = 'jupyter-notebook';
/** TypeScript under a name of our own, so that cells get our grammar and snippets, and other files do not. */
export const cellLanguage = 'karush';

/** What imports and relative paths start from. A notebook that is not on disk borrows the workspace's folder. */
export function notebookDirectory({ uri }: vscode.NotebookDocument): string {
  if (uri.scheme === 'file') return dirname(uri.fsPath);
  return vscode.workspace.workspaceFolders?.find((folder) => folder.uri.scheme === 'file')?.uri.fsPath ?? homedir();
}

export function notebookName({ uri }: vscode.NotebookDocument): string {
  return basename(uri.fsPath);
}

/** The notebook that has the focus, or else one that is on screen. */
export function currentNotebookEditor(): vscode.NotebookEditor | undefined {
  return vscode.window.activeNotebookEditor ?? vscode.window.visibleNotebookEditors[0];
}

export function selectedCell(): vscode.NotebookCell | undefined {
  const editor = currentNotebookEditor();
  return editor?.notebook.getCells(editor.selection)[0];
}

/** The file that an untitled notebook has been saved as, known by its cells' random ids. */
export function savedCopyOf(untitled: vscode.NotebookDocument): vscode.NotebookDocument | undefined {
  if (!untitled.isUntitled || untitled.notebookType !== notebookType || untitled.cellCount === 0) return undefined;
  const ids = (notebook: vscode.NotebookDocument): string =>
    String(notebook.getCells().map((cell) => cell.metadata.id));
  return vscode.workspace.notebookDocuments.find((other) => !other.isUntitled && ids(other) === ids(untitled));
}

function notebookOf({ input }: vscode.Tab): string | undefined {
  if (input instanceof vscode.TabInputNotebookDiff) return input.modified.toString();
  return input instanceof vscode.TabInputNotebook ? input.uri.toString() : undefined;
}

export function tabOf(notebook: vscode.NotebookDocument): vscode.Tab | undefined {
  const tabs = vscode.window.tabGroups.all.flatMap((group) => group.tabs);
  const showing = tabs.filter((tab) => notebookOf(tab) === notebook.uri.toString());
  return showing.find((tab) => tab.isActive) ?? showing[0];
}

/** Calls `listener` once, if the notebook gets a tab again while its document is still open. */
export function whenReopened(notebook: vscode.NotebookDocument, listener: () => void): void {
  if (notebook.isClosed) return;
  const watch = vscode.Disposable.from(
    vscode.workspace.onDidCloseNotebookDocument((closed) => closed === notebook && watch.dispose()),
    vscode.window.tabGroups.onDidChangeTabs(() => {
      if (!tabOf(notebook)) return;
      watch.dispose();
      listener();
    }),
  );
}

/** When a notebook's last tab closes; its document can stay open for minutes longer. May fire twice. */
export function onNotebookClosed(listener: (notebook: vscode.NotebookDocument) => void): vscode.Disposable {
  return vscode.Disposable.from(
    vscode.workspace.onDidCloseNotebookDocument(listener),
    vscode.window.tabGroups.onDidChangeTabs(({ closed }) => {
      const uris = new Set(closed.map(notebookOf));
      for (const notebook of vscode.workspace.notebookDocuments) {
        if (uris.has(notebook.uri.toString()) && !tabOf(notebook)) listener(notebook);
      }
    }),
  );
}
