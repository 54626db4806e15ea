import type { Stop } from '../../protocol/results.ts';

/** Thrown through a method to end it from outside. */
export class Halt extends Error {
  constructor(readonly stop: Stop) {
    super(stop.message);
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
    if (this.interrupted())
      throw new Halt({ reason: 'interrupted', message: 'Stopped on request; this is the best point so far.' });
    if (this.maxSeconds < Infinity && this.seconds >= this.maxSeconds - this.reserve) throw this.timeLimit();
  };

  /** A checkpoint for the verdict after a halt, which allows a moment more. */
  graceCheckpoint(): () => void {
    const end = Math.max(this.seconds + graceSeconds, this.interrupted() ? 0 : this.seconds + this.secondsLeft);
    return () => {
      if (this.seconds > end) throw this.timeLimit();
    };
  }

  private timeLimit(): Halt {
    return new Halt({
      reason: 'time-limit',
      message: `Reached the limit of ${+this.maxSeconds.toPrecision(3)} s; this is the best point so far.`,
    });
  }
}
