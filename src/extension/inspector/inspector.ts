import * as vscode from 'vscode';
import type { InspectorTarget, RendererMessage } from '../../protocol/inspector.ts';
import { mimeTypes } from '../../protocol/outputs.ts';
import type { Kernels } from '../execution/kernels.ts';
import { onNotebookClosed, selectedCell } from '../notebook/documents.ts';
import { valueOf } from '../notebook/outputs.ts';
import { createPanel, type InspectorPanel } from './panel.ts';
import { serveRequest } from './requests.ts';

export interface Inspector {
  /** Shows the target if the notebook's inspector is open, without taking the focus. */
  follow(notebook: vscode.NotebookDocument, target: InspectorTarget): void;
}

/** One inspector for each notebook, opened from an output or by command. */
export function registerInspector(context: vscode.ExtensionContext, kernels: Kernels): Inspector {
  const panels = new Map<vscode.NotebookDocument, InspectorPanel>();

  function open(notebook: vscode.NotebookDocument, target: InspectorTarget): void {
    const existing = panels.get(notebook);
    if (existing) {
      existing.show(target);
      return existing.view.reveal();
    }
    const panel = createPanel(context.extensionUri, kernels, notebook, target);
    panels.set(notebook, panel);
    panel.view.onDidDispose(() => panels.delete(notebook));
  }

  context.subscriptions.push(
    vscode.notebooks.createRendererMessaging('karush-renderer').onDidReceiveMessage(({ editor, message }) => {
      const request: RendererMessage = message;
      if (request.type === 'open-inspector') open(editor.notebook, request);
      else void serveRequest(editor.notebook, request);
    }),
    vscode.commands.registerCommand('karush.openInspector', () => {
      const cell = selectedCell();
      const target = cell && nearestSolve(cell);
      if (target) open(cell.notebook, target);
      else void vscode.window.showInformationMessage('There is no solve to inspect. Run a cell that calls solve().');
    }),
    onNotebookClosed((notebook) => panels.get(notebook)?.view.dispose()),
  );
  return { follow: (notebook, target) => panels.get(notebook)?.show(target) };
}

/** The last solve that is shown in or above this cell, or else the notebook's last. */
function nearestSolve(cell: vscode.NotebookCell): InspectorTarget | undefined {
  const cells = cell.notebook.getCells();
  const item = [...cells, ...cells.slice(0, cell.index + 1)]
    .flatMap(({ outputs }) => outputs.flatMap(({ items }) => items))
    .findLast(({ mime }) => mime === mimeTypes.run);
  const run = item && (valueOf(item) as { solve: string } | null);
  return run ? { solve: run.solve, run } : undefined;
}
