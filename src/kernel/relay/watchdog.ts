import { Session } from 'node:inspector';
import { Signal, type FromRelay } from '../signals.ts';

const pollMilliseconds = 25;
/** However often the main thread asks for more time. */
const longestWait = 35_000;

/** Ends code that does not heed Stop, by having V8 abandon the main thread's stack. This needs no signals. */
export class Watchdog {
  private timer?: NodeJS.Timeout;
  private isInsistent = false;
  private isTerminating = false;

  constructor(
    private readonly signals: Int32Array,
    private readonly tell: (message: FromRelay) => void,
  ) {}

  /** To be called on each Stop, once `Signal.stopUpTo` is set. */
  watch(): void {
    if (this.timer) {
      this.isInsistent = true;
      return;
    }
    const { signals } = this;
    const began = performance.now();
    let [since, patience] = [began, Atomics.load(signals, Signal.patience)];
    this.isInsistent = false;
    this.timer = setInterval(() => {
      if (this.isTerminating) return this.tell({ type: 'wake' });
      if (this.hasEnded()) {
        clearInterval(this.timer);
        this.timer = undefined;
        return;
      }
      const [now, asked] = [performance.now(), Atomics.load(signals, Signal.patience)];
      if (asked !== patience) [since, patience] = [now, asked];
      // A negative patience: the kernel is still loading, which must not be cut short.
      if (patience < 0) return;
      if (now - since > (this.isInsistent ? Math.min(patience, 300) : patience) || now - began > longestWait) {
        this.terminate(() => (since = performance.now()));
      }
    }, pollMilliseconds);
  }

  /** Abandons whatever the main thread runs now, or next if it is idle, which is what `wake` is for. */
  private terminate(then: () => void): void {
    // The main thread sets `endedUpTo` and then reads `terminating`, so at least one of the two sees the other's word.
    Atomics.store(this.signals, Signal.terminating, 1);
    if (this.hasEnded()) return void Atomics.store(this.signals, Signal.terminating, 0);
    this.isTerminating = true;
    const session = new Session();
    session.connectToMainThread();
    session.post('Runtime.terminateExecution', () => {
      session.disconnect();
      this.isTerminating = false;
      this.tell({ type: 'terminated' });
      Atomics.store(this.signals, Signal.terminating, 0);
      then();
    });
  }

  private hasEnded(): boolean {
    return Atomics.load(this.signals, Signal.endedUpTo) >= Atomics.load(this.signals, Signal.stopUpTo);
  }
}
