import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import * as vscode from 'vscode';
import { until } from '../harness/basics.js';
import { parabolaNl } from '../models.js';
import { executeCommand, folder, run, type, write } from './helpers.ts';

async function openedBy(...command) {
  await executeCommand(...command);
  return until(() => vscode.window.activeNotebookEditor?.notebook);
}

export default {
  async "a new notebook runs before it is saved, in the workspace's folder"() {
    const document = await openedBy('karush.newNotebook');
    assert.deepEqual([document.isUntitled, document.cellCount], [true, 1]);
    await type(document.cellAt(0).document, 'console.log(process.cwd())');
    assert.equal((await run(document.cellAt(0))).trim(), folder);
  },

  async "an .nl file's name stays text in the notebook made for it"() {
    const awkward = process.platform === 'win32' ? "it's `${1}` é" : 'it\'s "`${1}`" \\n é';
    const document = await openedBy('karush.openInNotebook', write(`${awkward}.nl`, parabolaNl));
    assert.match(await run(document.cellAt(0)), /optimal[^]*\b7\b/i);
  },

  async 'an example opens as a copy with its data files, and saving it leaves the installed one alone'() {
    const installed = join(vscode.extensions.getExtension('karush.karush').extensionPath, 'examples');
    const original = readFileSync(join(installed, 'tour.optnb'), 'utf8');
    const document = await openedBy('karush.openExample', 'tour');
    assert.deepEqual(
      readdirSync(dirname(document.uri.fsPath)),
      readdirSync(installed).filter((name) => name === 'tour.optnb' || !name.endsWith('.optnb')),
    );
    await type(document.cellAt(0).document, 'My own notes');
    await document.save();
    assert.match(readFileSync(document.uri.fsPath, 'utf8'), /My own notes/);
    assert.equal(readFileSync(join(installed, 'tour.optnb'), 'utf8'), original);
  },
};
