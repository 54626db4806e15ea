import assert from 'node:assert/strict';
import * as vscode from 'vscode';
import { closeAll, until } from '../harness/basics.js';
import { untraceable } from '../models.js';
import { openCells, run, type, write } from './helpers.ts';

const marksIn = (uri) => vscode.languages.getDiagnostics(uri).filter(({ code }) => code === 'finite-differences');

export default {
  async 'a finding marks its line in another cell, once, until that cell is edited'() {
    const cells = await openCells(untraceable, 'await diagnose(broken)', 'await diagnose(broken)');
    for (const cell of cells) await run(cell);
    const { document } = cells[0];
    const marks = marksIn(document.uri);
    assert.deepEqual(
      marks.map(({ range, severity }) => [range.start.line, severity]),
      [[2, vscode.DiagnosticSeverity.Information]],
    );
    assert.match(document.getText(marks[0].range), /Float64Array/);
    await type(document, '\n');
    await until(() => marksIn(document.uri).length === 0);
  },

  async 'a finding is not pinned to text that has changed since it ran'() {
    const [model, check] = await openCells(untraceable, 'await diagnose(broken)');
    await run(model);
    await type(model.document, '\n\n');
    await run(check);
    assert.deepEqual(marksIn(model.document.uri), []);
    assert.equal(check.document.getText(marksIn(check.document.uri)[0].range), 'diagnose');
  },

  async 'a finding marks its line in an imported file, until the notebook closes'() {
    const file = write('broken.ts', `import { problem } from 'karush';\nexport ${untraceable}`);
    const [cell] = await openCells("import { broken } from './broken.ts'; await diagnose(broken)");
    await run(cell);
    assert.equal(marksIn(file)[0].range.start.line, 3);
    await closeAll(vscode);
    await until(() => marksIn(file).length === 0);
  },
};
