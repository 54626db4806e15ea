import * as vscode from 'vscode';
import type { Breakpoints, Done, Paused } from '../../protocol/kernel.ts';
import { methodOf } from '../notebook/cells.ts';
import { notebookDirectory, notebookName } from '../notebook/documents.ts';
import { sourceOf } from '../notebook/locations.ts';
import { withoutLinks } from '../without-links.ts';
import { queueCellRun, type CellRun } from './cell-run.ts';
import { startKernel, type KernelListener, type KernelProcess } from './process.ts';

export interface Debugging {
  breakpoints: Breakpoints;
  onPaused(event: Paused): void;
}

/** A cell has started, or with `done`, has ended. */
export interface CellProgress {
  cell: vscode.NotebookCell;
  done?: Done;
}

/** One notebook's queue of cells, and the kernel process that runs them, one at a time. */
export interface Session {
  /** Starts the kernel if there is none. */
  warmUp(): void;
  /** Resolves when the cell has ended in any way. */
  run(cell: vscode.NotebookCell, debugging?: Debugging): Promise<void>;
  /** Never starts a kernel. */
  request: KernelProcess['request'];
  interrupt(): void;
  /** Ends the kernel and every cell. The next run starts a new kernel. */
  shutDown(): void;
  /** Gives the kernel to the file that an untitled notebook was saved as. A busy kernel refuses. */
  moveTo(saved: vscode.NotebookDocument): boolean;
}

interface Job {
  run: CellRun;
  debugging?: Debugging;
  ended(): void;
}

const afterDeath = 'Its variables are gone. The next run starts a new kernel.';
const stubbornMilliseconds = 10_000;

export function createSession(
  notebook: vscode.NotebookDocument,
  controller: vscode.NotebookController,
  script: string,
  report: (progress: CellProgress) => void,
): Session {
  let kernel: KernelProcess | undefined;
  let executions = 0;
  let running: Job | undefined;
  let stopping: NodeJS.Timeout | undefined;
  const queue: Job[] = [];
  /** Each cell's latest run on this kernel, by execution count: timers that it left behind may still print. */
  const runs = new Map<number, CellRun>();

  const listener: KernelListener = {
    event(event) {
      if (event.type === 'output') runs.get(event.execution)?.setOutput(event.slot, event.output);
      if (event.type === 'paused') running?.debugging?.onPaused(event);
      if (event.type === 'done' && running) {
        report({ cell: running.run.cell, done: event });
        running.run.end({ ok: true, error: false, stopped: undefined }[event.outcome]);
        if (event.outcome === 'error' && !stopping) cancelQueue();
        release();
        runNext();
      }
    },
    printed: (stream, text) => runs.get(executions)?.print(stream, text),
    died(cause) {
      const message = `${cause} ${afterDeath}`;
      if (!running && executions > 0) void warn(message);
      forgetKernel(message);
    },
  };

  function warmUp(): KernelProcess {
    const memoryLimit = vscode.workspace.getConfiguration('karush', notebook.uri).get('kernel.memoryLimit');
    const settings = { script, directory: notebookDirectory(notebook), memoryLimit: Math.round(Number(memoryLimit)) };
    return (kernel ??= startKernel(settings, listener));
  }

  function runNext(): void {
    if (running || queue.length === 0) return;
    const { run, debugging } = (running = queue.shift()!);
    const { cell } = run;
    if (cell.index < 0) {
      run.end();
      release();
      return runNext();
    }
    for (const [execution, earlier] of runs) if (earlier.cell === cell) runs.delete(execution);
    runs.set(++executions, run);
    warmUp().send({
      type: 'execute',
      execution: executions,
      code: cell.document.getText(),
      source: sourceOf(cell),
      label: `Cell ${cell.index + 1}`,
      directory: notebookDirectory(notebook),
      method: methodOf(cell),
      debug: debugging?.breakpoints,
    });
    run.start(executions);
    report({ cell });
  }

  function release(): void {
    running?.ended();
    clearTimeout(stopping);
    running = stopping = undefined;
  }

  function cancelQueue(): void {
    for (const job of queue.splice(0)) {
      job.run.end();
      job.ended();
    }
  }

  function forgetKernel(cause?: string): void {
    for (const run of runs.values()) run.abandon(cause);
    kernel = undefined;
    executions = 0;
    runs.clear();
    cancelQueue();
    release();
  }

  function shutDown(): void {
    kernel?.kill();
    forgetKernel();
  }

  function warn(message: string, ...actions: string[]): Thenable<string | undefined> {
    return vscode.window.showWarningMessage(withoutLinks(`${notebookName(notebook)}: ${message}`), ...actions);
  }

  async function offerRestart(): Promise<void> {
    const stuck = running;
    const message = 'The cell has not stopped. It may be waiting in a call outside JavaScript.';
    if ((await warn(message, 'Restart Kernel')) && running === stuck) shutDown();
  }

  return {
    warmUp,
    shutDown,
    moveTo(saved) {
      if (!running) notebook = saved;
      return !running;
    },
    run: (cell, debugging) =>
      new Promise((ended) => {
        if ([running, ...queue].some((job) => job?.run.cell === cell)) return ended();
        queue.push({ run: queueCellRun(controller, cell), debugging, ended });
        runNext();
      }),
    request: (kind, parameters) =>
      kernel?.request(kind, parameters) ?? Promise.reject(new Error('There is no kernel.')),
    interrupt() {
      cancelQueue();
      if (!running) return;
      kernel?.send({ type: 'interrupt' });
      stopping ??= setTimeout(offerRestart, stubbornMilliseconds);
    },
  };
}
