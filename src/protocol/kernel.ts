// What the extension and a kernel process say to each other. Nothing here is saved.
//
// Start a kernel with
//   spawn(process.execPath, [...kernelFlags, 'dist/kernel.js'], {
//     cwd, env: { ...process.env, ELECTRON_RUN_AS_NODE: '1' }, stdio: ['ignore', 'pipe', 'pipe', 'pipe', 'pipe'] })
// Messages are JSON in UTF-8, one to a line, each ending in '\n'. Split on that character alone: `readline` also splits
// on U+2028. They may be sent at once. The kernel exits when the command pipe closes, whatever it is doing.
//
// Console output arrives as `output` events. The process's own stdout and stderr, which must be drained, carry only
// what bypasses JavaScript's streams: child processes, native code, and V8's last words ("heap out of memory").
import type { Json } from './encoding.ts';
import type { Query } from './inspector.ts';
import type { NotebookOutput } from './notebook.ts';
import type { SolveId } from './outputs.ts';
import type { Finding, SourceLocation } from './results.ts';

/** Stop abandons the stack of running code, which Node would otherwise take for corruption. */
export const kernelFlags = ['--no-force-async-hooks-checks'];

/** Indices into the child's `stdio`. */
export const kernelPipes = { commands: 3, events: 4 } as const;

/** Takes the text of a pipe, in pieces of any size, and passes on each whole message. */
export function messageReader<Message>(receive: (message: Message) => void): (piece: string) => void {
  let unfinished = '';
  return (piece) => {
    const lines = piece.split('\n');
    lines[0] = unfinished + lines[0];
    unfinished = lines.pop()!;
    for (const line of lines) receive(JSON.parse(line) as Message);
  };
}

/** Runs one cell, after those sent before it. Always answered with `done`. */
export interface Execute {
  type: 'execute';
  /** Counts up from 1 in each kernel; it is also the cell's execution count. */
  execution: number;
  code: string;
  /** The cell's URI: the `source` of locations in this code. */
  source: string;
  /** What stack traces call the cell, such as `Cell 3`. */
  label: string;
  /** The notebook's folder, which imports and relative paths start from. */
  directory: string;
  /** The cell's `karush.method`. */
  method?: string;
  /** Debugs the cell: each of its solves pauses at its start, and then as these say. */
  debug?: Breakpoints;
}

export type KernelCommand =
  | Execute
  /**
   * Stop: ends the running cell and those that wait, and keeps the variables. A solve is given a few seconds to return
   * its best point; a second `interrupt` ends the wait. Code that is blocked in a native call ends when that returns.
   */
  | { type: 'interrupt' }
  | KernelRequest;

/** Always answered with a `reply` that repeats `request`, as soon as running code lets the event loop turn. */
export type KernelRequest<K extends RequestKind = RequestKind> = {
  [P in K]: { type: 'request'; request: number; kind: P; parameters: Requests[P]['parameters'] };
}[K];
export type RequestKind = keyof Requests;

export interface Requests {
  /** An inspector query; the result is the panel's `answer`. */
  query: { parameters: { solve: SolveId; query: Query }; result: Json };
  /** Lets the debugged solve go on, for one trial step or until a breakpoint, or pauses it after its next step. */
  move: { parameters: { action: 'step' | 'continue' | 'pause' }; result: null };
  /** Replaces the breakpoints of the debugged cell. */
  breakpoints: { parameters: Breakpoints; result: null };
  /** The children of a scope or a variable of the current pause. */
  variables: {
    parameters: { reference: number; filter?: 'indexed' | 'named'; start?: number; count?: number };
    result: DebugVariable[];
  };
  /** Evaluates an expression on the paused iteration and the notebook's variables. */
  evaluate: { parameters: { expression: string }; result: DebugVariable };
}

export type KernelEvent =
  /** Once, when the compiler has loaded. */
  | { type: 'ready' }
  | OutputEvent
  | Done
  | Paused
  | { type: 'reply'; request: number; result: unknown; error?: undefined }
  | { type: 'reply'; request: number; error: string };

/**
 * Sets one of a cell's outputs. A `slot` equal to the number of outputs so far appends; a smaller one replaces that
 * output, text and all. The kernel folds and throttles, so slots are few and each changes a few times a second at most.
 *
 * It can come after `done`, from a timer or a promise that the cell left behind. It still belongs to that cell, and is
 * to be dropped only if the cell has since been run again or removed.
 */
export interface OutputEvent {
  type: 'output';
  execution: number;
  slot: number;
  output: NotebookOutput;
}

export interface Done {
  type: 'done';
  execution: number;
  /** After 'error', the last output is the error. */
  outcome: 'ok' | 'error' | 'stopped';
  /** Where in the user's code the error was thrown. */
  errorLocation?: SourceLocation;
  /** Of the solves and diagnoses that the cell showed, without repeats. A location may be in another cell or a file. */
  findings: Finding[];
  /** For the last problem that the cell solved or showed; absent if there was none. */
  methodFit?: MethodFit;
}

export interface MethodFit {
  problem: string;
  /** Why a method cannot take the problem, by id. Methods that are not listed fit. */
  refusals: Record<string, string>;
}

export interface Breakpoints {
  rejected: boolean;
  /** The functions were undefined at a trial point. */
  undefinedValue: boolean;
  /** On entering the restoration phase. */
  restoration: boolean;
  /** Expressions on the iteration, such as `kkt.feasibility > 1`. */
  conditions: string[];
}

/** A debugged solve waits for `move`. */
export interface Paused {
  type: 'paused';
  execution: number;
  reason: 'entry' | 'step' | 'pause' | 'breakpoint';
  /** Why, in words: `Step 4 was rejected`. */
  description: string;
  /** The method and the step, as the name of a stack frame. */
  title: string;
  solve: SolveId;
  /** The step's place in the trace. */
  iteration: number;
  /** The operation that was undefined, or else where the solve was called. */
  location?: SourceLocation;
  scopes: DebugVariable[];
}

/** A value in the Variables view. References hold until the solve moves. */
export interface DebugVariable {
  name: string;
  value: string;
  /** For `variables`; 0 if there are no children. */
  reference: number;
  /** The length of a list, whose entries can be asked for by the page. */
  indexed?: number;
}
