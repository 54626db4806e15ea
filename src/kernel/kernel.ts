import { clearInterval, setInterval, setTimeout } from 'node:timers';
import { types } from 'node:util';
import { setHost, type SolveObserver, type SolveState } from '../api/host.ts';
import { resetTracer } from '../autodiff/tracer/session.ts';
import type { MethodId } from '../methods/catalog.ts';
import type { NamedModel } from '../model/model.ts';
import type { Done, KernelEvent, KernelRequest } from '../protocol/kernel.ts';
import { answerQuery } from '../views/index.ts';
import { CellRunner } from './cell-runner.ts';
import { errorOutput } from './errors.ts';
import { Execution, type Ending } from './execution.ts';
import {
  beginAs,
  currentOwner,
  recoverOwners,
  ownerOfPromise,
  Stopped,
  takeThrower,
  trackOwners,
} from './ownership.ts';
import { Signal, type FromRelay, type ToRelay } from './signals.ts';
import { captureStreams, muted, unmute } from './streams.ts';
import { warmUp } from './warm-up.ts';

/** Milliseconds that busy code has after Stop before it is terminated. */
const patience = {
  plainCode: 250,
  /** For an evaluation or a factorization to end, so that the solve can see the request. */
  solving: 3000,
  /** For a solve that has seen the request to judge its best point, which may take nine more evaluations. */
  concluding: 30_000,
  /** For what the cell does with that result. */
  afterSolve: 1000,
};
const stopPollMilliseconds = 30;

/** The main thread of a kernel: it runs cells in turn, answers requests, and recovers from Stop. */
export class Kernel {
  private readonly runner = new CellRunner();
  private readonly waiting: Execution[] = [];
  private running?: Execution;
  private concluded?: Done;
  private answering?: number;
  /** Whether a solve has lately asked if it should stop. */
  private isPolled = false;
  private phase: keyof typeof patience = 'plainCode';

  constructor(
    private readonly signals: Int32Array,
    private readonly post: (message: ToRelay) => void,
  ) {
    trackOwners();
    captureStreams((stream, text) => this.owner()?.write(stream, text));
    setHost({
      defaultMethod: () => this.owner()?.command.method as MethodId | undefined,
      directory: () => this.owner()?.command.directory ?? process.cwd(),
      interrupted: () => this.interrupted(),
      observe: (state) => this.observe(state),
      modelBuilt: (model) => this.remember(model),
      show: (value) => this.owner()?.presenter.show(value),
    });
    process.on('uncaughtException', (error) => this.reportStray(error, 'Uncaught', takeThrower()));
    process.on('unhandledRejection', (error, promise) =>
      this.reportStray(error, 'Unhandled rejection:', ownerOfPromise(promise)),
    );
    process.on('exit', () => {
      post({ type: 'exiting' });
      Atomics.wait(signals, Signal.flushed, 0, 2000);
    });
    this.enter('plainCode');
    this.send({ type: 'ready' });
    setTimeout(() => void (this.owner() ?? warmUp()));
  }

  receive(message: FromRelay): void {
    if (message.type === 'execute') {
      this.waiting.push(new Execution(message, this.runner.variables, this.signals, this.post));
      this.runNext();
    } else if (message.type === 'interrupt') this.stopWhenIdle();
    else if (message.type === 'request') this.answer(message);
    else if (message.type === 'terminated') this.recover();
  }

  private owner(): Execution | undefined {
    return currentOwner() as Execution | undefined;
  }

  private send(event: KernelEvent): void {
    this.post({ type: 'event', event });
  }

  private enter(phase: keyof typeof patience): void {
    this.phase = phase;
    Atomics.store(this.signals, Signal.patience, patience[phase]);
  }

  private runNext(): void {
    const execution = this.running ? undefined : this.waiting.shift();
    if (!execution) return;
    this.running = execution;
    this.enter('plainCode');
    if (execution.state() !== 'live') return this.finish(execution, undefined);
    // One more turn of the event loop lets rejections that nobody handled be reported as part of the cell.
    const finish = (ending: Ending): void => void setTimeout(() => this.finish(execution, ending));
    beginAs(execution, () =>
      this.runner.runCell(execution.command).then(
        (value) => finish({ value }),
        (error: unknown) => finish({ error }),
      ),
    );
  }

  private finish(execution: Execution, ending: Ending): void {
    if (execution.hasEnded) return;
    if (!ending) this.runner.recover();
    this.enter('solving');
    this.concluded ??= execution.conclude(ending);
    Atomics.store(this.signals, Signal.endedUpTo, execution.id);
    // A termination that is on its way must land here, and not in the next cell. `recover` then comes back.
    while (Atomics.load(this.signals, Signal.terminating));
    execution.end(this.concluded);
    this.running = this.concluded = undefined;
    this.enter('plainCode');
    this.runNext();
  }

  /** The event loop is turning, so the cell is waiting for something. It ends now, unless that is a solve. */
  private stopWhenIdle(): void {
    const execution = this.running;
    if (execution?.state() !== 'stopping') return;
    execution.debugger?.detach();
    this.isPolled = true;
    const timer = setInterval(() => {
      if (execution.hasEnded) clearInterval(timer);
      else if (!this.isPolled) this.finish(execution, undefined);
      this.isPolled = false;
    }, stopPollMilliseconds);
  }

  private recover(): void {
    recoverOwners();
    unmute();
    resetTracer();
    if (this.answering !== undefined) this.send({ type: 'reply', request: this.answering, error: 'Stopped.' });
    this.answering = undefined;
    if (this.running?.state() === 'stopping') this.finish(this.running, undefined);
    else this.runNext();
  }

  private interrupted(): boolean {
    const { running, phase } = this;
    if (!running) return false;
    if (Atomics.load(this.signals, Signal.stopUpTo) < running.id) {
      if (phase !== 'solving') this.enter('solving');
      return false;
    }
    this.isPolled = true;
    if (phase === 'solving' || phase === 'plainCode') this.enter('concluding');
    return true;
  }

  private observe(state: SolveState): SolveObserver {
    this.owner()?.debugger?.watch(state);
    // A stepper is moved by later cells too, and shows in whichever moves it.
    return {
      stepped: (record) => {
        const execution = this.owner();
        execution?.presenter.stepped(state);
        return execution?.debugger?.stepped(state, record);
      },
      ended: () => {
        this.owner()?.presenter.ended(state);
        this.enter(this.phase === 'solving' || this.phase === 'plainCode' ? 'plainCode' : 'afterSolve');
      },
    };
  }

  private remember(model: NamedModel): void {
    const execution = this.owner();
    if (execution && !execution.hasEnded) execution.lastModel = model;
  }

  private reportStray(error: unknown, origin: string, owner = currentOwner()): void {
    if (!(types.isNativeError(error) && error instanceof Stopped))
      (owner as Execution | undefined)?.reportStray(error, origin);
  }

  private answer(message: KernelRequest): void {
    const { request } = message;
    this.answering = request;
    try {
      this.send({ type: 'reply', request, result: muted(() => this.resultOf(message)) ?? null });
    } catch (error) {
      this.send({ type: 'reply', request, error: errorOutput(error).traceback[0] });
    }
    this.answering = undefined;
  }

  private resultOf(message: KernelRequest): unknown {
    if (message.kind === 'query') return answerQuery(message.parameters.solve, message.parameters.query);
    const session = this.running?.debugger;
    if (!session) throw new Error('No cell is being debugged.');
    return session.answer(message);
  }
}
