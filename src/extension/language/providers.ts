import * as vscode from 'vscode';
import type { Occurrence, Signature } from '../../protocol/language.ts';
import type { Kernels } from '../execution/kernels.ts';
import { locate, rangeOf } from './cells.ts';
import type { LanguageClient } from './client.ts';

type Providers = vscode.HoverProvider &
  vscode.SignatureHelpProvider &
  vscode.DefinitionProvider &
  vscode.ReferenceProvider &
  vscode.RenameProvider &
  vscode.DocumentFormattingEditProvider;

/** The editor's questions about a place in a cell, put to the worker. */
export function createProviders(client: LanguageClient, kernels: Kernels): Providers {
  async function occurrences(
    document: vscode.TextDocument,
    position: vscode.Position,
    token: vscode.CancellationToken,
  ): Promise<{ all: (Occurrence & { location: vscode.Location })[]; isOwn: boolean } | undefined> {
    const located = locate(document, kernels);
    if (!located) return undefined;
    const { at, documents } = located;
    const found = await client.ask({ kind: 'occurrences', parameters: [at, document.offsetAt(position)] }, token);
    const locationOf = (use: Occurrence): vscode.Location =>
      new vscode.Location(documents[use.cell].uri, rangeOf(documents[use.cell], use));
    return found && { ...found, all: found.all.map((use) => ({ ...use, location: locationOf(use) })) };
  }

  return {
    async provideHover(document, position, token) {
      const at = locate(document, kernels)?.at;
      const found = at && (await client.ask({ kind: 'hover', parameters: [at, document.offsetAt(position)] }, token));
      if (!found) return undefined;
      const signature = new vscode.MarkdownString().appendCodeblock(found.signature, 'typescript');
      return new vscode.Hover([signature, new vscode.MarkdownString(found.documentation)], rangeOf(document, found));
    },

    async provideSignatureHelp(document, position, token) {
      const at = locate(document, kernels)?.at;
      const found =
        at && (await client.ask({ kind: 'signatures', parameters: [at, document.offsetAt(position)] }, token));
      return (
        found && {
          signatures: found.all.map(toSignature),
          activeSignature: found.active,
          activeParameter: found.argument,
        }
      );
    },

    async provideDefinition(document, position, token) {
      const located = locate(document, kernels);
      if (!located) return undefined;
      const { at, documents } = located;
      const places = await client.ask({ kind: 'definitions', parameters: [at, document.offsetAt(position)] }, token);
      return places?.map((place) =>
        'cell' in place
          ? new vscode.Location(documents[place.cell].uri, rangeOf(documents[place.cell], place))
          : new vscode.Location(vscode.Uri.file(place.path), new vscode.Position(place.line, place.character)),
      );
    },

    async provideReferences(document, position, _context, token) {
      return (await occurrences(document, position, token))?.all.map(({ location }) => location);
    },

    async provideRenameEdits(document, position, name, token) {
      const found = await occurrences(document, position, token);
      if (!found) return undefined;
      if (!found.isOwn) throw new Error('Only a name that the notebook declares can be renamed here.');
      const edit = new vscode.WorkspaceEdit();
      for (const { location, prefix = '', suffix = '' } of found.all) {
        edit.replace(location.uri, location.range, prefix + name + suffix);
      }
      return edit;
    },

    async provideDocumentFormattingEdits(document, { tabSize, insertSpaces }, token) {
      const at = locate(document, kernels)?.at;
      const edits = at && (await client.ask({ kind: 'format', parameters: [at, { tabSize, insertSpaces }] }, token));
      return edits?.map((edit) => vscode.TextEdit.replace(rangeOf(document, edit), edit.text));
    },
  };
}

function toSignature({ signature, documentation, parameters }: Signature): vscode.SignatureInformation {
  return {
    label: signature,
    documentation: new vscode.MarkdownString(documentation),
    parameters: parameters.map(
      (each) => new vscode.ParameterInformation([each.start, each.end], new vscode.MarkdownString(each.documentation)),
    ),
  };
}
