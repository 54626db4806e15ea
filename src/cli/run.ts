import { readFileSync, statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { exhibits, isUnderWay, setHost, solveStates, type SolveState } from '../api/host.ts';
import { cellMethod, parseNotebook } from '../formats/notebook.ts';
import { CellRunner } from '../kernel/cell-runner.ts';
import { errorOutput } from '../kernel/errors.ts';
import { fullSolves } from '../kernel/presenter.ts';
import type { MethodId } from '../methods/catalog.ts';
import { printable } from '../protocol/wording.ts';
import { renderSolve, renderValue, solveHeadline } from '../views/index.ts';

/** Runs a script or a notebook, and resolves to the exit code. */
export async function runFile(file: string): Promise<number> {
  const path = resolve(file);
  const isNotebook = /\.(optnb|ipynb)$/i.test(path);
  const fault = faultOf(path, isNotebook);
  if (fault) {
    console.error(`Cannot run ${file}: ${fault}.`);
    return 1;
  }
  const drained = new Promise<'drained'>((done) => process.once('beforeExit', () => done('drained')));
  const uncaught = new Promise<never>((_, fail) => process.on('uncaughtException', fail));
  let code: number;
  try {
    const work = isNotebook ? runNotebook(path) : runScript(path);
    if ((await Promise.race([work, uncaught, drained])) === 'drained') {
      throw new Error('The program awaits a promise that nothing is left to settle.');
    }
    // A script lives on while it has timers, as under Node. One turn lets a notebook's last rejections be reported.
    await Promise.race([uncaught, isNotebook ? new Promise((done) => setImmediate(done)) : drained]);
    code = Number(process.exitCode ?? 0);
  } catch (error) {
    console.error(errorOutput(error).traceback.join('\n'));
    code = 1;
  }
  // Timers and sockets that the user's code left open must not keep the command alive.
  setTimeout(() => process.stdout.write('', () => process.exit(code))).unref();
  return code;
}

function faultOf(path: string, isNotebook: boolean): string | undefined {
  if (!statSync(path, { throwIfNoEntry: false })?.isFile()) return 'there is no such file';
  if (/\.nl$/i.test(path)) return 'it is an AMPL model, which `karush solve` reads';
  return isNotebook || /\.[cm]?[jt]s$/.test(path) ? undefined : 'it is not a .ts, .js, .optnb or .ipynb file';
}

/** A script's standard output is its own, so each solve's verdict goes to standard error. */
async function runScript(path: string): Promise<void> {
  const printer = createPrinter();
  setHost({
    observe: (state) => ({ ended: () => void (state.run && console.error(namedHeadline(state))) }),
    show: printer.show,
  });
  await new CellRunner().runScript(path);
}

async function runNotebook(path: string): Promise<void> {
  const { cells, metadata } = parseNotebook(readFileSync(path));
  const language = (metadata.language_info as { name?: unknown } | undefined)?.name ?? 'typescript';
  if (!/^(type|java)script$/i.test(String(language))) {
    throw new Error(`This notebook's language is ${language}, and Karush runs only TypeScript and JavaScript.`);
  }
  const directory = dirname(path);
  const runner = new CellRunner();
  process.chdir(directory);
  // A stepper may end in a later cell than it began.
  let printer: ReturnType<typeof createPrinter>;
  for (const [index, cell] of cells.entries()) {
    if (cell.cell_type !== 'code') continue;
    printer = createPrinter();
    setHost({
      defaultMethod: () => cellMethod(cell.metadata) as MethodId | undefined,
      directory: () => directory,
      observe: (state) => ({ ended: () => printer.solved(state) }),
      show: printer.show,
    });
    const label = `Cell ${index + 1}`;
    const value = await runner.runCell({ code: cell.source, source: label, label, directory });
    if (value !== undefined && !printer.hasShown(value)) printer.show(value);
  }
}

function createPrinter(): {
  show(value: unknown): void;
  solved(state: SolveState): void;
  hasShown(value: unknown): boolean;
} {
  const shown = new WeakSet<object>();
  let solves = 0;
  return {
    show(value) {
      const exhibit = exhibits.get(value as object);
      if (exhibit) {
        // A terminal cannot redraw, so progress is left out.
        if (shown.has(value as object) || isUnderWay(exhibit)) return;
        shown.add(value as object);
      }
      console.log(renderValue(value)['text/plain']);
    },
    solved(state) {
      if (!state.run) return;
      if (++solves > fullSolves) return console.log(namedHeadline(state));
      shown.add(state);
      console.log(renderSolve(state)['text/plain']);
    },
    hasShown: (value) => shown.has(solveStates.get(value as object) ?? (value as object)),
  };
}

function namedHeadline(state: SolveState): string {
  return printable(`${state.model.name}: ${solveHeadline(state)}`);
}
