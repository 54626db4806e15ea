import * as vscode from 'vscode';
import snippets from '../../../snippets/karush.json';
import { catalog, methodIds } from '../../methods/catalog.ts';
import type { Completion, Question } from '../../protocol/language.ts';
import type { Kernels } from '../execution/kernels.ts';
import { cellLanguage } from '../notebook/documents.ts';
import { locate, rangeOf } from './cells.ts';
import type { LanguageClient } from './client.ts';

const Kind = vscode.CompletionItemKind;

/** By TypeScript's names for them. The rest are variables. */
const kinds: Record<string, vscode.CompletionItemKind> = {
  class: Kind.Class,
  directory: Kind.Folder,
  enum: Kind.Enum,
  'enum member': Kind.EnumMember,
  'external module name': Kind.Module,
  function: Kind.Function,
  getter: Kind.Field,
  interface: Kind.Interface,
  keyword: Kind.Keyword,
  'local function': Kind.Function,
  method: Kind.Method,
  module: Kind.Module,
  property: Kind.Field,
  script: Kind.File,
  string: Kind.Constant,
  type: Kind.Interface,
  warning: Kind.Text,
};

export const completionTriggers = ['.', "'", '"', '`', '/'];

export function completionProvider(client: LanguageClient, kernels: Kernels): vscode.CompletionItemProvider {
  const details = new WeakMap<vscode.CompletionItem, Question<'completionDetails'>>();
  return {
    async provideCompletionItems(document, position, token, { triggerCharacter }) {
      const at = locate(document, kernels)?.at;
      if (!at) return undefined;
      const offset = document.offsetAt(position);
      const found =
        (await client.ask({ kind: 'completions', parameters: [at, offset, triggerCharacter] }, token)) ?? [];
      const items = found.map((completion) => {
        const item = toItem(completion, document, position);
        details.set(item, { kind: 'completionDetails', parameters: [at, offset, completion.name] });
        return item;
      });
      // The editor offers the snippets itself in our own language. Giving them to `typescript` would reach .ts files.
      const canStartStatement = found.some(({ name, kind }) => kind === 'keyword' && name === 'while');
      return document.languageId !== cellLanguage && canStartStatement ? [...items, ...snippetItems()] : items;
    },

    async resolveCompletionItem(item, token) {
      const question = details.get(item);
      const found = question && !item.documentation && (await client.ask(question, token));
      if (!found) return item;
      return Object.assign(item, {
        detail: found.signature,
        documentation: new vscode.MarkdownString(found.documentation),
      });
    },
  };
}

function toItem(
  completion: Completion,
  document: vscode.TextDocument,
  position: vscode.Position,
): vscode.CompletionItem {
  const { name, kind, isOptional, sortText, insertText = name, replaces } = completion;
  const item = new vscode.CompletionItem(isOptional ? `${name}?` : name, kinds[kind] ?? Kind.Variable);
  Object.assign(item, { sortText, insertText, filterText: name });
  if (replaces) {
    const range = rangeOf(document, replaces);
    item.range = range.union(new vscode.Range(position, position));
    // As when `run.x.` becomes `run.x['flow rate']`.
    if (document.getText(range).startsWith('.') && insertText.startsWith('[')) item.filterText = `.${name}`;
  }
  const method = kind === 'string' && methodIds.find((id) => id === name);
  if (method) item.documentation = catalog[method].summary;
  return item;
}

function snippetItems(): vscode.CompletionItem[] {
  return Object.values(snippets).map(({ prefix, body, description }) =>
    Object.assign(new vscode.CompletionItem(prefix, Kind.Snippet), {
      insertText: new vscode.SnippetString(body.join('\n')),
      documentation: description,
    }),
  );
}
