import { randomUUID } from 'node:crypto';
import * as vscode from 'vscode';
import type { Inspector } from '../inspector/inspector.ts';
import type { Kernels } from '../execution/kernels.ts';
import { selectedCell } from '../notebook/documents.ts';
import { resolveSource } from '../notebook/locations.ts';
import type { Debuggee } from './adapter.ts';

const debugType = 'karush';

/** "Debug Solver": runs a cell under a debug session that moves its solves one trial step at a time. */
export function registerDebugger(context: vscode.ExtensionContext, kernels: Kernels, inspector: Inspector): void {
  /** By the token in a session's configuration, which can hold only plain data. */
  const cells = new Map<string, vscode.NotebookCell>();
  /** Each notebook's run of a cell that is being debugged. */
  const busy = new Map<vscode.NotebookDocument, Promise<void>>();

  async function debugSolver(given?: vscode.NotebookCell): Promise<void> {
    const cell = given?.notebook ? given : selectedCell();
    if (cell?.kind !== vscode.NotebookCellKind.Code) throw new Error('Select a code cell that calls solve.');
    if (busy.has(cell.notebook)) throw new Error('A cell of this notebook is already being debugged. Stop that first.');
    const token = randomUUID();
    cells.set(token, cell);
    const configuration = { type: debugType, request: 'launch', name: `Solver: Cell ${cell.index + 1}`, token };
    await vscode.debug.startDebugging(undefined, configuration, { suppressSaveBeforeStart: true });
  }

  function debuggeeOf(cell: vscode.NotebookCell): Debuggee {
    const { notebook } = cell;
    return {
      async run(breakpoints, onPaused) {
        // On Restart, the run before may still be ending.
        await busy.get(notebook);
        const running = kernels.run(cell, {
          breakpoints,
          onPaused(pause) {
            inspector.follow(notebook, { solve: pause.solve, iteration: pause.iteration });
            onPaused(pause);
          },
        });
        const ended = running.finally(() => busy.delete(notebook));
        busy.set(notebook, ended);
        await ended;
      },
      request: (kind, parameters) => kernels.request(notebook, kind, parameters),
      interrupt: () => kernels.interrupt(notebook),
      sourceOf(source) {
        const uri = resolveSource(notebook, source);
        const index = notebook.getCells().findIndex(({ document }) => document.uri === uri);
        if (index >= 0) return { name: `Cell ${index + 1}`, path: String(uri) };
        return uri && { name: uri.path.split('/').at(-1), path: uri.fsPath };
      },
    };
  }

  context.subscriptions.push(
    vscode.commands.registerCommand('karush.debugSolver', debugSolver),
    vscode.debug.registerDebugAdapterDescriptorFactory(debugType, {
      async createDebugAdapterDescriptor({ configuration }) {
        const cell = cells.get(configuration.token);
        if (!cell || cell.index < 0)
          throw new Error('Start the solver debugger with "Debug Solver" on a notebook cell.');
        const { SolverAdapter } = await import('./adapter.ts');
        return new vscode.DebugAdapterInlineImplementation(new SolverAdapter(debuggeeOf(cell)));
      },
    }),
    // Restart uses a configuration again, so its cell is remembered for as long as the notebook is open.
    vscode.workspace.onDidCloseNotebookDocument((closed) => {
      for (const [token, cell] of cells) if (cell.notebook === closed) cells.delete(token);
    }),
  );
}
