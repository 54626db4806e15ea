import type { NamedModel } from '../model/model.ts';
import type { Done, Execute } from '../protocol/kernel.ts';
import { Canvas } from './canvas.ts';
import { SolverDebugger } from './debug/solver-debugger.ts';
import { errorOutput } from './errors.ts';
import { methodFit } from './method-fit.ts';
import type { Owner } from './ownership.ts';
import { Presenter } from './presenter.ts';
import { Signal, weightOf, type ToRelay } from './signals.ts';
import { locationOf } from './stacks.ts';
import { muted, type StreamName } from './streams.ts';
import type { Variables } from './variables.ts';

/** Printing waits while the relay is this many characters behind, which bounds the memory of a loop that prints. */
const longestBacklog = 4e6;
const fullStrayErrors = 5;

/** How a cell's own code ended; nothing, if it was stopped before it did. */
export type Ending = { value: unknown } | { error: unknown } | undefined;

/** One run of one cell. It outlives the cell's end, for the timers and promises that the cell leaves behind. */
export class Execution implements Owner {
  readonly id: number;
  readonly presenter: Presenter;
  readonly debugger?: SolverDebugger;
  lastModel?: NamedModel;
  private readonly canvas: Canvas;
  private outcome?: Done['outcome'];
  private strayErrors = 0;

  constructor(
    readonly command: Execute,
    variables: Variables,
    private readonly signals: Int32Array,
    private readonly post: (message: ToRelay) => void,
  ) {
    const execution = (this.id = command.execution);
    this.canvas = new Canvas((key, output) => post({ type: 'display', execution, key, output }));
    this.presenter = new Presenter(this.canvas);
    this.debugger =
      command.debug &&
      new SolverDebugger(command.debug, variables, (state, pause) => {
        this.presenter.drawSolve(state, 'paused');
        this.canvas.flush();
        post({ type: 'event', event: { type: 'paused', execution, ...pause } });
      });
  }

  get hasEnded(): boolean {
    return this.outcome !== undefined;
  }

  state(): ReturnType<Owner['state']> {
    if (this.outcome) return this.outcome === 'stopped' ? 'stopped' : 'live';
    return Atomics.load(this.signals, Signal.stopUpTo) >= this.id ? 'stopping' : 'live';
  }

  write(stream: StreamName, text: string): void {
    const { signals } = this;
    this.post({ type: 'text', execution: this.id, stream, text });
    if (Atomics.add(signals, Signal.backlog, weightOf(text)) < longestBacklog) return;
    for (let backlog; (backlog = Atomics.load(signals, Signal.backlog)) > longestBacklog / 2;) {
      Atomics.wait(signals, Signal.backlog, backlog, 2);
    }
  }

  /** Shows an exception that no code caught, from a timer or a promise that nobody awaits. */
  reportStray(error: unknown, origin: string): void {
    const output = errorOutput(error);
    if (++this.strayErrors > fullStrayErrors) return this.write('stderr', `${origin} ${output.traceback[0]}\n`);
    this.write('stderr', `${origin} ${output.traceback.join('\n')}\n`);
  }

  /** Draws the last outputs. This runs the user's code, so it can be stopped, and is then called again with no ending. */
  conclude(ending: Ending): Done {
    const isStopped = this.state() !== 'live' || !ending;
    const value = ending && 'value' in ending ? ending.value : undefined;
    let failure = ending && 'error' in ending ? ending : undefined;
    this.debugger?.detach();
    if (!ending && this.presenter.hasUnfinished) {
      this.write('stderr', 'The cell was stopped in the middle of a step, so the solve has no result.\n');
    }
    try {
      if (isStopped) this.presenter.stopSeries();
      this.presenter.settle(ending ? 'paused' : 'stopped');
      this.presenter.result(value, this.id);
    } catch (error) {
      // Merely looking at a value can throw, and the cell must still end.
      failure ??= { error };
    }
    const error = failure?.error;
    if (failure) this.canvas.add(() => errorOutput(error));
    const { lastModel } = this;
    this.lastModel = undefined;
    return {
      type: 'done',
      execution: this.id,
      outcome: isStopped ? 'stopped' : failure ? 'error' : 'ok',
      errorLocation: locationOf(error),
      findings: this.presenter.findings,
      methodFit: muted(() => methodFit(value, lastModel)),
    };
  }

  end(done: Done): void {
    this.outcome = done.outcome;
    this.post({ type: 'event', event: done });
  }
}
