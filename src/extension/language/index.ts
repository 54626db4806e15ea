import * as vscode from 'vscode';
import type { Kernels } from '../execution/kernels.ts';
import { cellLanguage } from '../notebook/documents.ts';
import { quietenBuiltInTypeScript } from './built-in.ts';
import { adoptPastedCells, codeLanguages } from './cells.ts';
import { createClient } from './client.ts';
import { completionProvider, completionTriggers } from './completions.ts';
import { createProviders } from './providers.ts';
import { registerTypeErrors } from './type-errors.ts';

/** Completion, hover, navigation and type errors, in the cells of every notebook that Karush runs. */
export function registerLanguage(context: vscode.ExtensionContext, kernels: Kernels): void {
  let output: vscode.LogOutputChannel | undefined;
  const log = (message: string): void =>
    (output ??= vscode.window.createOutputChannel('Karush', { log: true })).error(message);
  const client = createClient(context.asAbsolutePath('dist'), log);
  const providers = createProviders(client, kernels);
  const cells = codeLanguages.map((language) => ({ language, scheme: 'vscode-notebook-cell' }));
  const { languages } = vscode;
  context.subscriptions.push(
    registerTypeErrors(client, kernels),
    quietenBuiltInTypeScript(kernels),
    adoptPastedCells(),
    languages.registerCompletionItemProvider(cells, completionProvider(client, kernels), ...completionTriggers),
    languages.registerHoverProvider(cells, providers),
    languages.registerSignatureHelpProvider(cells, providers, {
      triggerCharacters: ['(', ','],
      retriggerCharacters: [')'],
    }),
    languages.registerDefinitionProvider(cells, providers),
    languages.registerReferenceProvider(cells, providers),
    languages.registerRenameProvider(cells, providers),
    // The other languages have a formatter already, and a second would make the user choose.
    languages.registerDocumentFormattingEditProvider(cellLanguage, providers),
    { dispose: client.stop },
    { dispose: () => output?.dispose() },
  );
}
