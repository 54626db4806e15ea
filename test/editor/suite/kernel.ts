import assert from 'node:assert/strict';
import * as vscode from 'vscode';
import { closeAll, notebook, until } from '../harness/basics.js';
import { rosenbrock } from '../models.js';
import { executeCommand, openCells, run, show, start, textOf, write } from './helpers.ts';

const endless = 'console.log("looping"); while (true) {}';

function isAlive(pid) {
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}

async function startEndless(cell, last) {
  const ended = start(cell, last);
  await until(() => textOf(cell).includes('looping'));
  return { ended };
}

export default {
  async 'cells share variables, and notebooks do not'() {
    const [declare, read] = await openCells('const secret = 6', 'secret * 7');
    await run(declare);
    assert.equal(await run(read), '42');
    const [other] = await openCells('typeof secret');
    assert.match(await run(other), /undefined/);
  },

  async "imports start from the notebook's folder"() {
    write('sub földer/half.ts', 'export const half = (x: number): number => x / 2;');
    const document = await show(write('sub földer/a.optnb', notebook("import { half } from './half.ts'; half(84)")));
    assert.equal(await run(document.cellAt(0)), '42');
  },

  async 'an error names its cell and line, and cancels the cells that wait'() {
    const [first, failing, waiting, check] = await openCells('let n = 1', '\nnull.x', 'n = 2', 'n');
    await start(first, waiting);
    assert.equal(await run(check), '1');
    assert.equal(failing.executionSummary.success, false);
    assert.match(textOf(failing), /Cell 2\D+2/);
  },

  async 'Stop ends an endless cell, cancels the cells that wait, and keeps the variables'() {
    const [first, looping, waiting, check] = await openCells('let n = 1', endless, 'n = 2', 'n');
    await run(first);
    const { ended } = await startEndless(looping, waiting);
    await executeCommand('notebook.cancelExecution');
    await ended;
    assert.equal(await run(check), '1');
  },

  async 'Restart ends a busy kernel and forgets its variables'() {
    const [first, looping, check] = await openCells('const n = 1; process.pid', endless, 'typeof n');
    const pid = Number(await run(first));
    const { ended } = await startEndless(looping);
    await executeCommand('karush.restartKernel');
    await ended;
    assert.match(await run(check), /undefined/);
    assert.equal(check.executionSummary.executionOrder, 1);
    await until(() => !isAlive(pid));
  },

  async 'a kernel that runs out of memory says so, and the next run starts a new one'() {
    const settings = vscode.workspace.getConfiguration('karush');
    await settings.update('kernel.memoryLimit', 128);
    try {
      const [greedy, next] = await openCells('const all = []; for (;;) all.push(new Array(1e5).fill(0.5));', '6 * 7');
      const text = await run(greedy);
      assert.match(text, /ran out of memory.*128 MB/);
      assert.doesNotMatch(text, /Last few GCs|FATAL/);
      assert.equal(await run(next), '42');
    } finally {
      await settings.update('kernel.memoryLimit', undefined);
    }
  },

  async 'a solve whose kernel is restarted no longer shows as running'() {
    const waiting = 'onIteration: () => void Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2000)';
    const [cell] = await openCells(`${rosenbrock}\nawait solve(valley, { method: 'l-bfgs', ${waiting} })`);
    const state = () => {
      const item = cell.outputs[0]?.items.find(({ mime }) => mime === 'application/vnd.karush.run+json');
      return item && JSON.parse(new TextDecoder().decode(item.data)).state;
    };
    void start(cell);
    await until(() => state() === 'running');
    await executeCommand('karush.restartKernel');
    await until(() => state() === 'stopped');
  },

  async 'neither a kernel nor a process that it started outlives the notebook'() {
    const [spawning, looping] = await openCells(
      `import { spawn } from 'node:child_process';
       [process.pid, spawn(process.execPath, ['-e', 'setInterval(() => {}, 1000)']).pid].join(' ')`,
      endless,
    );
    const pids = (await run(spawning)).match(/\d+/g).map(Number);
    assert.deepEqual(pids.map(isAlive), [true, true]);
    await startEndless(looping);
    await closeAll(vscode);
    await until(() => !pids.some(isAlive));
  },

  async 'what a cell prints after its end goes to that cell, and leaves its summary alone'() {
    const [early, late] = await openCells(
      'let release; void new Promise((resolve) => (release = resolve)).then(() => console.log("late"))',
      'release()',
    );
    await run(early);
    const summary = early.executionSummary;
    await run(late);
    await until(() => textOf(early).includes('late') && early.executionSummary?.timing);
    assert.deepEqual(early.executionSummary, summary);
  },

  async 'what a child process prints reaches the cell'() {
    const [cell] = await openCells(
      `import { spawnSync } from 'node:child_process';
       void spawnSync(process.execPath, ['-p', '6 * 7'], { stdio: 'inherit' })`,
    );
    await run(cell);
    await until(() => textOf(cell).includes('42'));
  },
};
