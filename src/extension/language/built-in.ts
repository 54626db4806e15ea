import * as vscode from 'vscode';
import type { Kernels } from '../execution/kernels.ts';
import { cellLanguage } from '../notebook/documents.ts';
import { codeCellsOf } from './cells.ts';

interface TypeScriptExtension {
  getAPI(version: 0): { configurePlugin(name: string, configuration: object): void } | undefined;
}

/** Tells our plugin in the editor's own TypeScript server which notebooks to leave to us. */
export function quietenBuiltInTypeScript(kernels: Kernels): vscode.Disposable {
  let told = '[]';

  async function tell(): Promise<void> {
    const notebooks = vscode.workspace.notebookDocuments
      .filter((notebook) => kernels.serves(notebook))
      .filter((notebook) => codeCellsOf(notebook).some(({ languageId }) => languageId !== cellLanguage))
      .map(({ uri }) => uri.path);
    if (JSON.stringify(notebooks) === told) return;
    told = JSON.stringify(notebooks);
    const builtIn = vscode.extensions.getExtension<TypeScriptExtension>('vscode.typescript-language-features');
    (await builtIn?.activate())?.getAPI(0)?.configurePlugin('karush-cells', { notebooks });
  }

  void tell();
  return vscode.Disposable.from(
    kernels.onSelection(tell),
    vscode.workspace.onDidCloseNotebookDocument(tell),
    vscode.workspace.onDidChangeNotebookDocument(tell),
  );
}
