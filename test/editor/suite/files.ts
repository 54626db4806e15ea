import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import * as vscode from 'vscode';
import { notebook, until } from '../harness/basics.js';
import { rosenbrock } from '../models.js';
import { executeCommand, openCells, run, saved, show, type, write } from './helpers.ts';

const foreignOutputs = [
  { output_type: 'stream', name: 'stderr', text: ['one\n', 'two'] },
  { output_type: 'stream', name: 'stdlog', text: ['three'], origin: 'elsewhere' },
  { output_type: 'error', ename: 'E', evalue: 'v', traceback: ['two\nlines', 'more'] },
  { output_type: 'execute_result', execution_count: 7, data: { 'text/plain': ['7'] }, metadata: { isolated: true } },
  { output_type: 'display_data', data: { 'image/png': ['AAEC\n', '/w=='], 'not a type': ['x'] }, metadata: {} },
  { output_type: 'display_data', data: { 'application/vnd.Other+json': { a: [1, null] } }, metadata: {} },
  { output_type: 'hologram', depth: 3 },
];

export default {
  async 'unknown metadata, cells and outputs survive a save'() {
    const cells = [
      { source: ['1'], metadata: { tags: ['a'] }, extra: 1, execution_count: 7, outputs: foreignOutputs },
      { cell_type: 'markdown', source: ['text'], attachments: { 'a.png': { 'image/png': ['AAEC'] } } },
    ];
    const file = { ...JSON.parse(notebook(...cells)), signature: 'kept' };
    file.metadata.other = { deep: [{}] };
    file.cells.push({ id: 'raw', cell_type: 'raw', metadata: { format: 'text/latex' }, source: ['\\relax'] });
    file.cells.push({ id: 'new', cell_type: 'poll', metadata: {}, source: ['?'], outputs: [{ votes: 2 }] });
    const document = await show(write('foreign.optnb', JSON.stringify(file)));
    await type(document.cellAt(0).document, '2');
    file.cells[0].source = ['21'];
    assert.deepEqual(await saved(document), file);
  },

  async 'a corrupt file is refused and left as it was'() {
    const content = notebook('const precious = 1').slice(0, -20);
    const uri = write('cut short.optnb', content);
    await assert.rejects(async () => vscode.workspace.openNotebookDocument(uri), /not valid JSON/);
    assert.equal(readFileSync(uri.fsPath, 'utf8'), content);
  },

  async 'outputs and execution counts are saved as nbformat'() {
    const [cell] = await openCells('console.log("é"); 6 * 7');
    await run(cell);
    const { outputs, execution_count } = (await saved(cell.notebook)).cells[0];
    assert.equal(execution_count, 1);
    assert.deepEqual(outputs, [
      { output_type: 'stream', name: 'stdout', text: ['é\n'] },
      { output_type: 'execute_result', data: { 'text/plain': ['42'] }, metadata: {}, execution_count: 1 },
    ]);
  },

  async 'new and copied cells get ids of their own, which a save keeps'() {
    const [{ notebook: document }] = await openCells('1');
    await executeCommand('notebook.cell.copyDown');
    await executeCommand('notebook.cell.insertCodeCellBelow');
    const ids = () => document.getCells().map((cell) => cell.metadata.id);
    await until(() => new Set(ids().filter(Boolean)).size === 3);
    assert.equal(ids()[0], 'cell-0');
    assert.deepEqual(
      (await saved(document)).cells.map(({ id }) => id),
      ids(),
    );
  },

  async "an .ipynb runs on the same kernel, and keeps the outputs and the cell's method"() {
    const solving = { source: `${rosenbrock}\nawait solve(valley)`, metadata: { karush: { method: 'l-bfgs' } } };
    const document = await show(write('jupyter.ipynb', notebook(solving, 'console.log(1); throw new Error("no")')));
    await executeCommand('notebook.selectKernel', { id: 'karush-jupyter', extension: 'karush.karush' });
    for (const cell of document.getCells()) await run(cell);
    const [solved, failed] = (await saved(document)).cells;
    assert.deepEqual(solved.metadata.karush, { method: 'l-bfgs' });
    const { method, verdict } = solved.outputs[0].data['application/vnd.karush.run+json'];
    assert.deepEqual([method, verdict.status], ['l-bfgs', 'optimal']);
    assert.deepEqual(failed.outputs[0], { output_type: 'stream', name: 'stdout', text: ['1\n'] });
    assert.equal(failed.outputs[1].evalue, 'no');
  },
};
