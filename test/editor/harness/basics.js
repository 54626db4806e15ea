// What the browser tests share with the extension-API suite, which runs inside the editor.
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

/** How long any one wait may take before it counts as a failure. */
export const patience = 120_000;

export function writeFiles(folder, files) {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
}

/** The text of a notebook file. A string is a code cell; an object is laid over an empty code cell. */
export function notebook(...cells) {
  const toCell = (cell, index) => ({
    id: `cell-${index}`,
    metadata: {},
    ...(cell.cell_type === 'markdown' ? {} : { cell_type: 'code', execution_count: null, outputs: [] }),
    ...(typeof cell === 'string' ? { source: cell } : cell),
  });
  const metadata = { language_info: { name: 'typescript' } };
  return JSON.stringify({ cells: cells.map(toCell), metadata, nbformat: 4, nbformat_minor: 5 });
}

/** Calls `condition` until it gives something truthy, and returns that. */
export async function until(condition, what = String(condition)) {
  for (const deadline = Date.now() + patience; Date.now() < deadline; await sleep(50)) {
    const value = await condition();
    if (value) return value;
  }
  throw new Error(`Gave up waiting for ${what}`);
}

/** Closes every editor and drops unsaved changes. It runs in the extension host. */
export async function closeAll(vscode) {
  while (vscode.window.tabGroups.all.some((group) => group.tabs.length > 0)) {
    const isEmpty = vscode.window.tabGroups.activeTabGroup.tabs.length === 0;
    await vscode.commands.executeCommand(
      `workbench.action.${isEmpty ? 'focusNextGroup' : 'revertAndCloseActiveEditor'}`,
    );
  }
}
