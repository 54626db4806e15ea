import * as vscode from 'vscode';
import { newNotebook, parseNotebook, writeNotebook } from '../../formats/notebook.ts';
import type { Notebook, NotebookCell } from '../../protocol/notebook.ts';
import { withoutLinks } from '../without-links.ts';
import { isRaw } from './cells.ts';
import { cellLanguage, notebookType } from './documents.ts';
import { readOutput, writeOutput } from './outputs.ts';

const { Code, Markup } = vscode.NotebookCellKind;

/** A file that cannot be read throws, so the editor shows the cause and has no document to save over it. */
export function registerSerializer(context: vscode.ExtensionContext): void {
  context.subscriptions.push(
    vscode.workspace.registerNotebookSerializer(notebookType, {
      deserializeNotebook: (content) => {
        try {
          return toNotebookData(parseNotebook(content));
        } catch (error) {
          explainFailedOpen(error as Error);
          throw error;
        }
      },
      serializeNotebook: ({ cells, metadata }) =>
        writeNotebook({ ...newNotebook(), ...metadata, cells: cells.map(fromCellData) }),
    }),
  );
}

/** Unless the user clicked the file, the editor says only "unexpected error". Searches read notebooks too, with no tab. */
function explainFailedOpen({ message }: Error): void {
  const tab = vscode.window.tabGroups.activeTabGroup.activeTab;
  if (!(tab?.input instanceof vscode.TabInputNotebook)) return;
  const opening = tab.input.uri.toString();
  if (vscode.workspace.notebookDocuments.some(({ uri }) => uri.toString() === opening)) return;
  void vscode.window.showErrorMessage(withoutLinks(`${tab.label}: ${message}`));
}

export function toNotebookData({ cells, ...metadata }: Notebook): vscode.NotebookData {
  return Object.assign(new vscode.NotebookData(cells.map(toCellData)), { metadata });
}

function toCellData({ source, ...record }: NotebookCell): vscode.NotebookCellData {
  const { cell_type, outputs = [], execution_count, ...metadata } = record;
  if (cell_type === 'markdown')
    return Object.assign(new vscode.NotebookCellData(Markup, source, 'markdown'), { metadata });
  // Raw cells, and those of an unknown kind, show as plain text, which the kernel does not run.
  if (cell_type !== 'code') {
    return Object.assign(new vscode.NotebookCellData(Code, source, 'plaintext'), { metadata: record });
  }
  return Object.assign(new vscode.NotebookCellData(Code, source, cellLanguage), {
    metadata,
    outputs: outputs.map(readOutput),
    executionSummary: { executionOrder: execution_count ?? undefined },
  });
}

function fromCellData(cell: vscode.NotebookCellData): NotebookCell {
  const record = { metadata: {}, ...cell.metadata, source: cell.value.replaceAll('\r\n', '\n') };
  if (cell.kind === Markup) return { ...record, cell_type: 'markdown' };
  if (isRaw(cell.languageId)) return { cell_type: 'raw', ...record };
  return {
    ...record,
    cell_type: 'code',
    outputs: cell.outputs?.map(writeOutput),
    execution_count: cell.executionSummary?.executionOrder,
  };
}
