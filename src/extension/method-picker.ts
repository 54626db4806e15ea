import * as vscode from 'vscode';
import { catalog, methodIds, type CatalogEntry, type MethodId, type Scope } from '../methods/catalog.ts';
import type { MethodFit } from '../protocol/kernel.ts';
import type { Kernels } from './execution/kernels.ts';
import { isRaw, methodOf, setMethod } from './notebook/cells.ts';
import { jupyterType, notebookType, selectedCell } from './notebook/documents.ts';

type Choice = vscode.QuickPickItem & { id?: MethodId };

const headings: Record<Scope, string> = {
  general: 'Any problem',
  'least-squares': 'Least squares',
  bounds: 'Bounds only',
  unconstrained: 'Unconstrained',
  equalities: 'Equalities',
  inequalities: 'Inequalities',
};

/** The item under each cell that shows and picks the method for solves that name none. */
export function registerMethodPicker(context: vscode.ExtensionContext, kernels: Kernels): void {
  const fits = new WeakMap<vscode.NotebookCell, MethodFit>();
  const provider: vscode.NotebookCellStatusBarItemProvider = {
    onDidChangeCellStatusBarItems: kernels.onSelection,
    provideCellStatusBarItems: (cell) => (takesMethod(cell) ? statusBarItem(cell) : undefined),
  };
  const takesMethod = (cell: vscode.NotebookCell): boolean =>
    cell.kind === vscode.NotebookCellKind.Code && !isRaw(cell.document.languageId) && kernels.serves(cell.notebook);

  context.subscriptions.push(
    vscode.notebooks.registerNotebookCellStatusBarItemProvider(notebookType, provider),
    vscode.notebooks.registerNotebookCellStatusBarItemProvider(jupyterType, provider),
    kernels.onProgress(({ cell, done }) => done?.methodFit && fits.set(cell, done.methodFit)),
    vscode.commands.registerCommand('karush.pickMethod', async (cell = selectedCell()) => {
      if (!cell || !takesMethod(cell)) return void vscode.window.showInformationMessage('Select a code cell first.');
      const id = await pick(methodOf(cell) ?? 'auto', fits.get(cell));
      if (id) await setMethod(cell, id === 'auto' ? undefined : id);
    }),
  );
}

function statusBarItem(cell: vscode.NotebookCell): vscode.NotebookCellStatusBarItem {
  const method = methodOf(cell) ?? 'auto';
  const entry: CatalogEntry | undefined = Object.hasOwn(catalog, method) ? catalog[method as MethodId] : undefined;
  const item = new vscode.NotebookCellStatusBarItem(
    entry ? `Method: ${method}` : '$(warning) Unknown method',
    vscode.NotebookCellStatusBarAlignment.Right,
  );
  item.tooltip = `${entry?.summary ?? `There is no method "${method}"`}. Click to pick the method for this cell.`;
  item.command = 'karush.pickMethod';
  item.accessibilityInformation = { label: `Method: ${method}`, role: 'button' };
  return item;
}

function pick(current: string, fit: MethodFit | undefined): Promise<MethodId | undefined> {
  const picker = vscode.window.createQuickPick<Choice>();
  picker.placeholder = fit
    ? `Method for "${fit.problem}" and other solves in this cell that name none`
    : 'Method for solves that name none. Run the cell to see which ones fit.';
  picker.matchOnDescription = picker.matchOnDetail = true;
  picker.items = choices(current, fit);
  picker.activeItems = picker.items.filter(({ id }) => id === current);
  picker.show();
  return new Promise<MethodId | undefined>((resolve) => {
    picker.onDidAccept(() => resolve(picker.selectedItems[0]?.id));
    picker.onDidHide(() => resolve(undefined));
  }).finally(() => picker.dispose());
}

function choices(current: string, fit: MethodFit | undefined): Choice[] {
  const groups: [string, (id: MethodId) => boolean][] = fit
    ? [
        ['Fit the last problem', (id) => !fit.refusals[id]],
        ['Do not fit', (id) => Boolean(fit.refusals[id])],
      ]
    : Object.entries(headings).map(([scope, heading]) => [heading, (id) => catalog[id].scope === scope]);

  const choice = (id: MethodId): Choice => {
    const { summary, citation }: CatalogEntry = catalog[id];
    const refusal = fit?.refusals[id]?.replace(/^it /, 'It ').replaceAll('`', '');
    return {
      id,
      label: `$(${id === current ? 'check' : refusal ? 'circle-slash' : 'blank'}) ${id}`,
      description: refusal ? summary : citation,
      // The backslash keeps a user's name such as $(x) from turning into an icon.
      detail: `$(blank) ${refusal?.replaceAll('$(', '\\$(') ?? summary}`,
    };
  };
  return groups.flatMap(([label, holds]) => [
    { label, kind: vscode.QuickPickItemKind.Separator },
    ...methodIds.filter(holds).map(choice),
  ]);
}
