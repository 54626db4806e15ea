import * as vscode from 'vscode';
import { newNotebook } from '../../formats/notebook.ts';
import { notebookType } from '../notebook/documents.ts';
import { toNotebookData } from '../notebook/serializer.ts';

export function registerNewNotebook(context: vscode.ExtensionContext): void {
  context.subscriptions.push(
    vscode.commands.registerCommand('karush.newNotebook', async () => {
      await openUntitled('');
      await vscode.commands.executeCommand('notebook.cell.edit');
    }),
    vscode.commands.registerCommand('karush.openInNotebook', async (given?: vscode.Uri) => {
      const file = given ?? (await chooseModelFile());
      // The full path holds wherever the notebook is saved. As JSON it is a string literal, whatever it contains.
      if (file) await openUntitled(`const model = await readNl(${JSON.stringify(file.fsPath)});\nawait solve(model);`);
    }),
  );
}

async function openUntitled(source: string): Promise<void> {
  const notebook = newNotebook();
  notebook.cells[0].source = source;
  const document = await vscode.workspace.openNotebookDocument(notebookType, toNotebookData(notebook));
  await vscode.window.showNotebookDocument(document);
}

async function chooseModelFile(): Promise<vscode.Uri | undefined> {
  const active = vscode.window.activeTextEditor?.document.uri;
  if (active && /\.nl$/i.test(active.path)) return active;
  return (await vscode.window.showOpenDialog({ filters: { 'AMPL models': ['nl'] }, openLabel: 'Open Model' }))?.[0];
}
