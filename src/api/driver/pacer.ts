import type { TraceRecord } from '../../analysis/history.ts';
import type { Variables } from '../../model/definition.ts';
import { host, type SolveObserver } from '../host.ts';
import type { SolveOptions } from '../types.ts';
import { toIteration } from './report.ts';
import type { Session } from './session.ts';

/** How long solving may hold the event loop, so that timers, signals and outputs get their turn. */
const turnMilliseconds = 25;
let turnEnds = 0;

/** Moves a session, telling its listeners of every step. */
export class Pacer {
  private readonly observer?: SolveObserver;
  private failure?: { error: unknown };
  private hasEnded = false;

  constructor(
    private readonly session: Session,
    private readonly options: SolveOptions<Variables>,
  ) {
    if (options.display !== false) this.observer = host.observe(session);
  }

  /** Takes steps until one is enough or the solve ends. */
  async until(isEnough: (record: TraceRecord) => boolean): Promise<void> {
    if (this.failure) throw this.failure.error;
    const { clock } = this.session;
    while (!this.hasEnded) {
      clock.resume();
      const record = this.step();
      const pause = record && this.observer?.stepped?.(record);
      if (pause) {
        clock.pause();
        await pause;
      }
      if (performance.now() > turnEnds) {
        await new Promise((resolve) => setImmediate(resolve));
        turnEnds = performance.now() + turnMilliseconds;
      }
      if (record && isEnough(record)) return clock.pause();
    }
  }

  private step(): TraceRecord | undefined {
    let record: TraceRecord | undefined;
    try {
      record = this.session.advance();
      if (record) this.options.onIteration?.(toIteration(this.session.model, record));
      return record;
    } catch (error) {
      this.failure = { error };
      throw error;
    } finally {
      if (!record || this.failure) {
        this.hasEnded = true;
        this.observer?.ended?.();
      }
    }
  }
}
