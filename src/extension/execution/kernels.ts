import * as vscode from 'vscode';
import type { RequestKind, Requests } from '../../protocol/kernel.ts';
import {
  cellLanguage,
  currentNotebookEditor,
  jupyterType,
  notebookType,
  onNotebookClosed,
  savedCopyOf,
  tabOf,
} from '../notebook/documents.ts';
import { createSession, type CellProgress, type Debugging, type Session } from './session.ts';

/** The kernels of all open notebooks, as the rest of the extension sees them. */
export interface Kernels {
  /** Whether Karush runs this notebook's cells. */
  serves(notebook: vscode.NotebookDocument): boolean;
  /** When `serves` may have changed. */
  onSelection: vscode.Event<void>;
  onProgress: vscode.Event<CellProgress>;
  /** Resolves when the cell has ended in any way. */
  run(cell: vscode.NotebookCell, debugging?: Debugging): Promise<void>;
  /** Rejects if the notebook has no kernel. */
  request<K extends RequestKind>(
    notebook: vscode.NotebookDocument,
    kind: K,
    parameters: Requests[K]['parameters'],
  ): Promise<Requests[K]['result']>;
  interrupt(notebook: vscode.NotebookDocument): void;
}

/** What a button of the notebook's toolbar passes to its command. */
type ToolbarContext = { notebookEditor?: { notebookUri?: vscode.Uri } };

export function registerKernels(context: vscode.ExtensionContext): Kernels {
  const sessions = new Map<vscode.NotebookDocument, Session>();
  const selected = new WeakSet<vscode.NotebookDocument>();
  const handedOver = new WeakSet<vscode.NotebookDocument>();
  const selection = new vscode.EventEmitter<void>();
  const progress = new vscode.EventEmitter<CellProgress>();
  const own = createController('karush', notebookType, [cellLanguage]);
  const jupyter = createController('karush-jupyter', jupyterType, ['typescript', 'javascript', cellLanguage]);

  const kernels: Kernels = {
    serves: (notebook) => notebook.notebookType === notebookType || selected.has(notebook),
    onSelection: selection.event,
    onProgress: progress.event,
    async run(cell, debugging) {
      if (!vscode.workspace.isTrusted) throw new Error('Cells run only in a trusted workspace.');
      if (!selected.has(cell.notebook)) await select(cell.notebook);
      await sessionOf(cell.notebook).run(cell, debugging);
    },
    request: (notebook, kind, parameters) =>
      sessions.get(notebook)?.request(kind, parameters) ?? Promise.reject(new Error('There is no kernel.')),
    interrupt: (notebook) => sessions.get(notebook)?.interrupt(),
  };

  function createController(id: string, type: string, languages: string[]): vscode.NotebookController {
    const controller = vscode.notebooks.createNotebookController(id, type, 'Karush', async (cells) => {
      await Promise.all(cells.map((cell) => kernels.run(cell)));
    });
    controller.detail = 'TypeScript for nonlinear optimization';
    controller.supportedLanguages = languages;
    controller.supportsExecutionOrder = true;
    controller.interruptHandler = (notebook) => kernels.interrupt(notebook);
    controller.onDidChangeSelectedNotebooks((change) => {
      if (change.selected) selected.add(change.notebook);
      else if (selected.delete(change.notebook)) close(change.notebook);
      selection.fire();
      warmUpVisible();
    });
    return controller;
  }

  function controllerOf(notebook: vscode.NotebookDocument): vscode.NotebookController {
    return notebook.notebookType === notebookType ? own : jupyter;
  }

  /** The editor selects a kernel when it runs a cell itself, but not when the debugger does. */
  async function select(notebook: vscode.NotebookDocument): Promise<void> {
    const notebookEditor = vscode.window.visibleNotebookEditors.find((editor) => editor.notebook === notebook);
    const kernel = { id: controllerOf(notebook).id, extension: context.extension.id };
    await vscode.commands.executeCommand('notebook.selectKernel', { notebookEditor, ...kernel });
  }

  function sessionOf(notebook: vscode.NotebookDocument): Session {
    let session = sessions.get(notebook);
    if (!session) {
      const script = context.asAbsolutePath('dist/kernel.js');
      session = createSession(notebook, controllerOf(notebook), script, (event) => progress.fire(event));
      sessions.set(notebook, session);
      session.warmUp();
    }
    return session;
  }

  /** Loads the compiler ahead of the first run. A diff has no view column; a closing editor stays visible briefly. */
  function warmUpVisible(): void {
    if (!vscode.workspace.isTrusted) return;
    for (const { notebook, viewColumn } of vscode.window.visibleNotebookEditors) {
      const isOpen = viewColumn !== undefined && tabOf(notebook) && !notebook.isClosed && !handedOver.has(notebook);
      if (isOpen && kernels.serves(notebook)) sessionOf(notebook);
    }
  }

  function prefer(notebook: vscode.NotebookDocument): void {
    if (notebook.notebookType === notebookType || notebook.metadata.metadata?.kernelspec?.name === 'karush') {
      controllerOf(notebook).updateNotebookAffinity(notebook, vscode.NotebookControllerAffinity.Preferred);
    }
  }

  function shutDown(notebook: vscode.NotebookDocument): void {
    sessions.get(notebook)?.shutDown();
    sessions.delete(notebook);
  }

  /** Saving an untitled notebook closes it and opens the file, which should still have the variables. */
  function close(notebook: vscode.NotebookDocument): void {
    const session = sessions.get(notebook);
    const saved = savedCopyOf(notebook);
    if (!saved || !session?.moveTo(saved)) return shutDown(notebook);
    shutDown(saved);
    sessions.delete(notebook);
    sessions.set(saved, session);
    handedOver.add(notebook);
  }

  function restart(toolbar?: ToolbarContext): void {
    const uri = (toolbar?.notebookEditor?.notebookUri ?? currentNotebookEditor()?.notebook.uri)?.toString();
    const notebook = vscode.workspace.notebookDocuments.find((open) => open.uri.toString() === uri);
    if (!notebook || !kernels.serves(notebook) || !vscode.workspace.isTrusted) return;
    shutDown(notebook);
    sessionOf(notebook);
    vscode.window.setStatusBarMessage('$(debug-restart) The Karush kernel has restarted', 4000);
  }

  context.subscriptions.push(
    { dispose: () => sessions.forEach((session) => session.shutDown()) },
    own,
    jupyter,
    selection,
    progress,
    onNotebookClosed(close),
    vscode.workspace.onDidOpenNotebookDocument(prefer),
    vscode.workspace.onDidGrantWorkspaceTrust(warmUpVisible),
    vscode.window.onDidChangeVisibleNotebookEditors(warmUpVisible),
    vscode.window.tabGroups.onDidChangeTabs(warmUpVisible),
    vscode.commands.registerCommand('karush.restartKernel', restart),
  );
  vscode.workspace.notebookDocuments.forEach(prefer);
  warmUpVisible();
  return kernels;
}
