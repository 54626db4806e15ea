import { Interruption } from '../../model/model.ts';
import type { Stop } from '../../protocol/results.ts';

/** Thrown through a method to end it from outside. */
export class Halt extends Interruption {
  constructor(readonly stop: Stop) {
    super(stop.message);
  }
}

export function unlessHalted<T>(work: () => T, otherwise: () => T): T {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof Halt)) throw error;
    return otherwise();
  }
}

/** How long the verdict may go on after the method has been halted. */
const graceSeconds = 0.1;

/** A solve's own time, which stands still while the solve is paused, and the reasons to halt it. */
export class Clock {
  private banked = 0;
  private runningSince?: number = performance.now();
  /** A little of the limit is kept for the verdict. */
  private readonly reserve: number;
  /** When the first halt came. */
  haltedAt?: number;
  private graceEnd?: number;

  constructor(
    readonly maxSeconds: number,
    readonly interrupted: () => boolean,
  ) {
    this.reserve = Math.min(0.5, 0.03 * maxSeconds);
  }

  get seconds(): number {
    return this.banked + (this.runningSince === undefined ? 0 : (performance.now() - this.runningSince) / 1000);
  }

  /** What is left for findings, short of the moment that writing the result takes. */
  get secondsLeft(): number {
    return this.maxSeconds - 0.5 * this.reserve - this.seconds;
  }

  pause(): void {
    this.banked = this.seconds;
    this.runningSince = undefined;
  }

  resume(): void {
    this.runningSince ??= performance.now();
  }

  readonly checkpoint = (): void => {
    const isInterrupted = this.interrupted();
    if (!isInterrupted && !(this.maxSeconds < Infinity && this.seconds >= this.maxSeconds - this.reserve)) return;
    this.haltedAt ??= this.seconds;
    this.graceEnd ??= this.endOfGrace();
    throw isInterrupted
      ? new Halt({ reason: 'interrupted', message: 'Stopped on request; this is the best point so far.' })
      : this.timeLimit();
  };

  /** For work that the method and the verdict share: it halts the one, and ends the other when the grace is over. */
  readonly sharedCheckpoint = (): void => {
    if (this.graceEnd === undefined || this.seconds > this.graceEnd) this.checkpoint();
  };

  /** A checkpoint for the verdict after a halt, which allows a moment more. */
  graceCheckpoint(): () => void {
    this.graceEnd = this.endOfGrace();
    return this.sharedCheckpoint;
  }

  private endOfGrace(): number {
    return this.seconds + Math.max(graceSeconds, this.interrupted() ? 0 : this.secondsLeft);
  }

  private timeLimit(): Halt {
    return new Halt({
      reason: 'time-limit',
      message: `Reached the limit of ${+this.maxSeconds.toPrecision(3)} s; this is the best point so far.`,
    });
  }
}
