import type { State } from './barrier-problem.ts';
import type { Accepted, Baseline, FilterSearch, Search } from './line-search.ts';

const trigger = 10;
const trialLimit = 3;

/** Section 3.2, case II: after many shortened steps, takes a few full ones on trust, and goes back if they do not pay. */
export class Watchdog {
  private shortenedSteps = 0;
  private kept?: { state: State; baseline: Baseline; length: number; trials: number };

  constructor(private readonly filterSearch: FilterSearch) {}

  get isRunning(): boolean {
    return this.kept !== undefined;
  }

  get isDue(): boolean {
    return this.isRunning || this.shortenedSteps >= trigger;
  }

  record({ backtracks }: Accepted): void {
    this.shortenedSteps = backtracks > 0 ? this.shortenedSteps + 1 : 0;
  }

  stop(): void {
    this.kept = undefined;
  }

  /** A full step, or the state to go back to. */
  step(state: State, search: Search): Accepted | { back: State } {
    const { filterSearch } = this;
    const step = filterSearch.fullStep(search, 'watchdog');
    this.shortenedSteps = 0;
    const kept = (this.kept ??= {
      state,
      baseline: filterSearch.baseline(search),
      length: step?.length ?? 1,
      trials: 0,
    });
    if (step && filterSearch.accepts(step.point, kept.baseline, kept.length, search.mu)) {
      filterSearch.remember(step.point, kept.baseline, kept.length, search.mu);
      this.stop();
      return step;
    }
    if (step && step.point.infeasibility <= filterSearch.filter.largestInfeasibility && ++kept.trials <= trialLimit)
      return step;
    this.stop();
    return { back: kept.state };
  }
}
