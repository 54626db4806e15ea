import { existsSync } from 'node:fs';
import { mkdir, readdir, readFile, writeFile } from 'node:fs/promises';
import { basename, join } from 'node:path';
import * as vscode from 'vscode';
import { parseNotebook } from '../../formats/notebook.ts';
import { notebookType } from '../notebook/documents.ts';

const ending = '.optnb';

type Example = vscode.QuickPickItem & { name: string };

/** "Open Example" opens copies, kept in the extension's storage, so that the installed files never change. */
export function registerExamples(context: vscode.ExtensionContext): void {
  const installed = context.asAbsolutePath('examples');
  const copies = join(context.globalStorageUri.fsPath, 'examples');
  context.subscriptions.push(
    vscode.commands.registerCommand('karush.openExample', async (name?: string) => {
      const examples = await listExamples(installed);
      const example =
        examples.find((candidate) => candidate.name === name) ??
        (await vscode.window.showQuickPick(examples, {
          placeHolder: 'Open a copy of an example',
          matchOnDetail: true,
        }));
      const path = example && (await copyOf(example.name, installed, copies));
      if (!path) return;
      // `openNotebookDocument` would keep the document open after its tab, which a late output could then bring back.
      await vscode.commands.executeCommand('vscode.openWith', vscode.Uri.file(path), notebookType, { preview: false });
    }),
  );
}

/** Each by its first heading and the sentence after it; the tour comes first. */
async function listExamples(folder: string): Promise<Example[]> {
  const files = (await readdir(folder)).filter((file) => file.endsWith(ending));
  const examples = await Promise.all(
    files.map(async (file) => {
      const name = basename(file, ending);
      const { cells } = parseNotebook(await readFile(join(folder, file)));
      const prose = cells.flatMap((cell) => (cell.cell_type === 'markdown' ? cell.source : [])).join('\n\n');
      const [, label = name, rest = ''] = /^#+ +(.+)\s*([^]*)/m.exec(prose) ?? [];
      const detail = rest
        .split(/(?<=[.?!])\s|\n\n/, 1)[0]
        .replace(/[`*]/g, '')
        .replaceAll('\n', ' ');
      return { name, label, detail };
    }),
  );
  return examples.sort(
    (a, b) => Number(b.name === 'tour') - Number(a.name === 'tour') || a.label.localeCompare(b.label),
  );
}

/** The path of a copy to open. A copy that the user has changed is never overwritten. */
async function copyOf(name: string, installed: string, copies: string): Promise<string | undefined> {
  const file = name + ending;
  const folder = (number: number): string => join(copies, number === 1 ? name : `${name}-${number}`);
  let count = 0;
  while (existsSync(join(folder(count + 1), file))) count++;

  if (count > 0) {
    const latest = join(folder(count), file);
    if ((await readFile(latest)).equals(await readFile(join(installed, file)))) return latest;
    const choices = ['Continue with my copy', 'Start from a fresh copy'];
    const choice = await vscode.window.showQuickPick(choices, { placeHolder: 'You have saved this example before' });
    if (choice !== choices[1]) return choice && latest;
  }
  await copyFolder(installed, folder(count + 1), (other) => other === file || !other.endsWith(ending));
  return join(folder(count + 1), file);
}

/** Writes new files, where a plain copy would keep the read-only mode of some installations. */
async function copyFolder(from: string, to: string, isWanted: (name: string) => boolean): Promise<void> {
  await mkdir(to, { recursive: true });
  for (const entry of await readdir(from, { withFileTypes: true })) {
    const [source, target] = [join(from, entry.name), join(to, entry.name)];
    if (entry.isDirectory()) await copyFolder(source, target, isWanted);
    else if (isWanted(entry.name)) await writeFile(target, await readFile(source));
  }
}
