import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as vscode from 'vscode';
import { notebook, until, writeFiles } from '../harness/basics.js';

export const { executeCommand } = vscode.commands;
export const folder = vscode.workspace.workspaceFolders[0].uri.fsPath;

export function write(name, content) {
  writeFiles(folder, { [name]: content });
  return vscode.Uri.file(join(folder, name));
}

export async function show(uri) {
  const document = await vscode.workspace.openNotebookDocument(uri);
  await vscode.window.showNotebookDocument(document, { preview: false });
  return document;
}

let notebooks = 0;

/** Opens a new notebook file, and returns its cells. */
export async function openCells(...cells) {
  return (await show(write(`notebook ${++notebooks}.optnb`, notebook(...cells)))).getCells();
}

export function start(first, last = first) {
  const ranges = [{ start: first.index, end: last.index + 1 }];
  return executeCommand('notebook.cell.execute', { ranges, document: first.notebook.uri });
}

/** Runs a cell to its end, and returns what it shows. */
export async function run(cell) {
  const endTime = () => cell.executionSummary?.timing?.endTime;
  const before = endTime();
  await start(cell);
  await until(() => endTime() && endTime() !== before, 'the cell to end');
  return textOf(cell);
}

export function textOf(cell) {
  const items = cell.outputs.flatMap((output) => output.items).filter(({ mime }) => !mime.includes('karush'));
  return items.map(({ data }) => new TextDecoder().decode(data)).join('\n');
}

export async function type(document, text) {
  const edit = new vscode.WorkspaceEdit();
  edit.insert(document.uri, new vscode.Position(0, 0), text);
  await vscode.workspace.applyEdit(edit);
}

export async function saved(document) {
  await document.save();
  return JSON.parse(readFileSync(document.uri.fsPath, 'utf8'));
}
