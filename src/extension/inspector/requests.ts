import { basename, extname, join } from 'node:path';
import * as vscode from 'vscode';
import type { EditorRequest } from '../../protocol/inspector.ts';
import { notebookDirectory } from '../notebook/documents.ts';
import { revealLocation } from '../notebook/locations.ts';
import { withoutLinks } from '../without-links.ts';

const exportKinds = ['csv', 'json', 'svg', 'png'];

/** Does what an output or the inspector asks of the editor, and tells the user if that fails. */
export async function serveRequest(notebook: vscode.NotebookDocument, request: EditorRequest): Promise<void> {
  try {
    if (request.type === 'reveal-source') await revealLocation(notebook, request.location);
    if (request.type === 'save-export')
      await saveExport(notebook, request.name, Buffer.from(request.content, request.encoding));
  } catch (error) {
    void vscode.window.showErrorMessage(withoutLinks((error as Error).message));
  }
}

async function saveExport(notebook: vscode.NotebookDocument, offeredName: string, content: Uint8Array): Promise<void> {
  const name = basename(offeredName).replace(/[<>:"/\\|?*\p{Cc}]/gu, '_');
  const kind = extname(name).slice(1);
  if (!exportKinds.includes(kind)) throw new Error(`An export must be one of: ${exportKinds.join(', ')}.`);
  const target = await vscode.window.showSaveDialog({
    defaultUri: vscode.Uri.file(join(notebookDirectory(notebook), name)),
    filters: { [kind.toUpperCase()]: [kind] },
    saveLabel: 'Export',
  });
  if (target) await vscode.workspace.fs.writeFile(target, content);
}
