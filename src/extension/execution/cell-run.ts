import type * as vscode from 'vscode';
import type { NotebookOutput } from '../../protocol/notebook.ts';
import { liveMark } from '../../protocol/outputs.ts';
import { tabOf, whenReopened } from '../notebook/documents.ts';
import { toCellOutput } from '../notebook/outputs.ts';
import { unfinishedWork, type Unfinished } from './unfinished.ts';

/** The kernel's own slots are numbers. */
type Slot = number | 'stdout' | 'stderr' | 'ending';

/** One run of a cell as the editor shows it: queued when made, then started, then ended. */
export interface CellRun {
  readonly cell: vscode.NotebookCell;
  start(order: number): void;
  /** Adds an output or replaces it in place, also after the run has ended. */
  setOutput(slot: Slot, output: NotebookOutput): void;
  /** Adds text that the kernel has not folded or throttled. */
  print(stream: 'stdout' | 'stderr', text: string): void;
  /** When the kernel is gone, with the cause unless the user asked for that. Ends the run, and solves that outlived it. */
  abandon(cause?: string): void;
  /** Without `success`, the cell was stopped or never started. */
  end(success?: boolean): void;
}

const printLimit = 20_000;
const printMilliseconds = 100;

export function queueCellRun(controller: vscode.NotebookController, cell: vscode.NotebookCell): CellRun {
  const execution = controller.createNotebookCellExecution(cell);
  const outputs = new Map<Slot, vscode.NotebookCellOutput>();
  const unfinished = new Map<Slot, Unfinished>();
  const printed = { stdout: '', stderr: '' };
  const unshown = new Set<keyof typeof printed>();
  let startTime: number | undefined;
  let ending: { success?: boolean; time: number } | undefined;

  /** Outputs change only during an execution, so a late change borrows one that leaves the cell's summary as it was. */
  function change(apply: (target: vscode.NotebookCellExecution) => Thenable<void>): void {
    if (cell.index < 0 || cell.notebook.isClosed) return;
    if (!ending) return void apply(execution);
    let borrowed;
    try {
      borrowed = controller.createNotebookCellExecution(cell);
    } catch {
      return; // The cell is running again, or the notebook has another kernel.
    }
    borrowed.executionOrder = execution.executionOrder;
    borrowed.start(startTime);
    void apply(borrowed);
    borrowed.end(ending.success, ending.time);
  }

  const run: CellRun = {
    cell,
    start(order) {
      startTime = Date.now();
      execution.executionOrder = order;
      execution.start(startTime);
      change((target) => target.clearOutput());
    },
    setOutput(slot, output) {
      const work = unfinishedWork(output);
      if (work) unfinished.set(slot, work);
      else unfinished.delete(slot);

      const shown = outputs.get(slot);
      const next = toCellOutput(output);
      next.metadata = { ...next.metadata, ...liveMark };
      if (shown && shown.metadata?.outputType === output.output_type && output.output_type !== 'error') {
        // The same output with new items keeps its element, so the renderer redraws without a flicker.
        shown.items = next.items;
        change((target) => target.replaceOutputItems(next.items, shown));
      } else {
        outputs.set(slot, next);
        change((target) => (shown ? target.replaceOutput([...outputs.values()]) : target.appendOutput(next)));
      }
    },
    print(stream, text) {
      if (printed[stream].length > printLimit) return;
      printed[stream] += text;
      if (unshown.size === 0) setTimeout(showPrinted, printMilliseconds);
      unshown.add(stream);
    },
    abandon(cause) {
      // A stepper that its cell left paused is that cell's result.
      const solves = [...unfinished].filter(([, work]) => !ending || !work.isPaused);
      const endSolves = (): void => {
        for (const [slot, work] of solves) run.setOutput(slot, work.cutOff(cause ? 'failed' : 'stopped'));
      };
      if (cause || tabOf(cell.notebook)) {
        showPrinted();
        endSolves();
      } else {
        // A change of output makes a closed notebook dirty, and the editor then opens it again.
        unshown.clear();
        const isOnShow = (): boolean => cell.outputs.some(({ metadata }) => metadata?.karushLive);
        if (solves.length > 0) whenReopened(cell.notebook, () => isOnShow() && endSolves());
      }
      if (ending) return;
      if (cause) run.setOutput('ending', { output_type: 'error', ename: 'Kernel ended', evalue: cause, traceback: [] });
      run.end(cause ? false : undefined);
    },
    end(success) {
      showPrinted();
      ending = { success, time: Date.now() };
      execution.end(success, startTime === undefined ? undefined : ending.time);
    },
  };

  function showPrinted(): void {
    for (const stream of unshown) {
      const all = printed[stream];
      const text = all.length > printLimit ? `${all.slice(0, printLimit)}\n… the rest is not shown.\n` : all;
      run.setOutput(stream, { output_type: 'stream', name: stream, text });
    }
    unshown.clear();
  }

  return run;
}
