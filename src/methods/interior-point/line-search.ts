import { addScaled, dot, type Vector } from '../../linalg/vector.ts';
import { backtrack } from '../parts/backtrack.ts';
import type { BarrierProblem, Differentiated, Primal } from './barrier-problem.ts';
import type { BoundMultipliers } from './bound-multipliers.ts';
import { atMost, barrierMargin, Filter, improves, infeasibilityMargin, type Merit } from './filter.ts';
import type { Direction } from './newton-system.ts';

export interface Search {
  from: Differentiated;
  direction: Direction;
  mu: number;
  tau: number;
  /** What the direction takes off each bound's target μ. */
  excess?: BoundMultipliers;
  /** Solves the Newton system again for another defect. */
  resolve(defect: Vector): Direction;
}

export interface Accepted {
  point: Differentiated;
  direction: Direction;
  length: number;
  backtracks: number;
  /** Which test let the step through. */
  kind: 'objective' | 'feasibility' | 'corrected' | 'tiny' | 'watchdog' | 'residual';
}

/** The point that a trial is measured against, and φ's slope along its step. */
export interface Baseline extends Merit {
  slope: number;
}

/** s_φ, s_θ and η_φ of equations (19) and (20). */
const [slopePower, infeasibilityPower, armijoFraction] = [2.3, 1.1, 1e-8];
const correctionLimit = 4;

/** The filter line search with second-order corrections: steps of Wächter and Biegler. */
export class FilterSearch {
  readonly filter: Filter;
  /** The first point of the latest search where the functions were undefined. */
  undefinedAt?: Vector;
  private readonly smallInfeasibility: number;
  private blockedSearches = 0;
  private resets = 0;

  constructor(
    private readonly problem: BarrierProblem,
    startInfeasibility: number,
  ) {
    this.filter = new Filter(1e4 * Math.max(1, startInfeasibility));
    this.smallInfeasibility = 1e-4 * Math.max(1, startInfeasibility);
  }

  baseline({ from, direction, mu }: Search): Baseline {
    const gradient = this.problem.scratch.fill(0, from.gradient.length);
    gradient.set(from.gradient);
    const slope = dot(this.problem.addBarrierGradient(gradient, from.w, mu), direction.dw);
    return Object.assign(meritOf(from, mu), { slope });
  }

  /** `skipFirst` leaves out the full step, which is known to fail. */
  search(search: Search, skipFirst = false): Accepted | undefined {
    const { from, direction, mu, tau } = search;
    const baseline = this.baseline(search);
    const longest = this.problem.longestStep(from.w, direction.dw, tau);
    this.undefinedAt = undefined;
    let accepted: Omit<Accepted, 'backtracks'> | undefined;
    let wasBlocked = false;

    const tryLength = (length: number): boolean => {
      const w = addScaled(from.w, length, direction.dw);
      const trial = this.problem.primalAt(w);
      if (trial && this.passes(meritOf(trial, mu), baseline, length)) {
        if (!this.filter.accepts(meritOf(trial, mu))) wasBlocked = true;
        else {
          const point = this.problem.differentiate(trial);
          if (point) accepted = { point, direction, length, kind: this.kindOf(point, baseline, length, mu) };
          else this.undefinedAt ??= trial.x;
        }
      } else if (trial) wasBlocked = false;
      else this.undefinedAt ??= w.subarray(0, this.problem.n);
      if (
        !accepted &&
        trial &&
        length === longest &&
        trial.infeasibility >= from.infeasibility &&
        trial.infeasibility > 0
      ) {
        accepted = this.correct(search, baseline, trial, length);
      }
      return accepted !== undefined;
    };
    const found = backtrack({
      value: (length) => (tryLength(length) ? 0 : 1),
      ceiling: () => 0,
      first: skipFirst ? longest / 2 : longest,
      shortest: Math.min(longest, Math.max(this.shortestLength(baseline), 1e-12 * longest)),
    });
    if (!found || !accepted) return undefined;
    this.remember(accepted.point, baseline, found.t, mu);
    this.resetIfBlocked(wasBlocked);
    return Object.assign(accepted, { backtracks: found.backtracks + +skipFirst });
  }

  /** The longest step that the bounds allow, if it passes. */
  firstTrial(search: Search): Accepted | undefined {
    const { from, direction, mu, tau } = search;
    const baseline = this.baseline(search);
    if (baseline.slope >= 0 && baseline.infeasibility <= this.smallInfeasibility) return undefined;
    const length = this.problem.longestStep(from.w, direction.dw, tau);
    const trial = this.problem.primalAt(addScaled(from.w, length, direction.dw));
    const point = trial && this.accepts(trial, baseline, length, mu) ? this.problem.differentiate(trial) : undefined;
    if (!point) return undefined;
    this.remember(point, baseline, length, mu);
    return { point, direction, length, backtracks: 0, kind: this.kindOf(point, baseline, length, mu) };
  }

  /** The longest step that the bounds allow, untested. */
  fullStep({ from, direction, tau }: Search, kind: Accepted['kind']): Accepted | undefined {
    const length = this.problem.longestStep(from.w, direction.dw, tau);
    const primal = this.problem.primalAt(addScaled(from.w, length, direction.dw));
    const point = primal && this.problem.differentiate(primal);
    return point && { point, direction, length, backtracks: 0, kind };
  }

  /** Steps, for a trial at the given length from the baseline. */
  accepts(trial: Primal, baseline: Baseline, length: number, mu: number): boolean {
    return this.passes(meritOf(trial, mu), baseline, length) && this.filter.accepts(meritOf(trial, mu));
  }

  /** Step A-7: a step that was not a good step for the objective enlarges the filter. */
  remember(point: Primal, baseline: Baseline, length: number, mu: number): void {
    if (this.kindOf(point, baseline, length, mu) !== 'objective') this.filter.add(baseline);
  }

  private kindOf(point: Primal, baseline: Baseline, length: number, mu: number): Accepted['kind'] {
    return switches(baseline, length) && decreases(meritOf(point, mu), baseline, length) ? 'objective' : 'feasibility';
  }

  private passes(trial: Merit, baseline: Baseline, length: number): boolean {
    if (baseline.infeasibility <= this.smallInfeasibility && switches(baseline, length)) {
      return decreases(trial, baseline, length);
    }
    const isLeap = trial.barrier - baseline.barrier > 1e5 * Math.max(10, Math.abs(baseline.barrier));
    return !isLeap && improves(trial, baseline);
  }

  /** Steps: bends the step back towards the constraints, against the Maratos effect. */
  private correct(
    search: Search,
    baseline: Baseline,
    first: Primal,
    firstLength: number,
  ): Omit<Accepted, 'backtracks'> | undefined {
    const { from, mu, tau } = search;
    let [trial, length, defect] = [first, firstLength, from.defect];
    for (let count = 0; count < correctionLimit; count++) {
      defect = addScaled(trial.defect, length, defect);
      const direction = search.resolve(defect);
      length = this.problem.longestStep(from.w, direction.dw, tau);
      const next = this.problem.primalAt(addScaled(from.w, length, direction.dw));
      if (!next) return undefined;
      if (this.accepts(next, baseline, firstLength, mu)) {
        const point = this.problem.differentiate(next);
        return point && { point, direction, length, kind: 'corrected' };
      }
      if (next.infeasibility > 0.99 * trial.infeasibility) return undefined;
      trial = next;
    }
    return undefined;
  }

  /** Equation (23). */
  private shortestLength({ infeasibility, slope }: Baseline): number {
    if (slope >= 0) return 0.05 * infeasibilityMargin;
    const switching =
      infeasibility <= this.smallInfeasibility
        ? infeasibility ** infeasibilityPower / (-slope) ** slopePower
        : Infinity;
    return 0.05 * Math.min(infeasibilityMargin, (barrierMargin * infeasibility) / -slope, switching);
  }

  /** Section 3.2, case I: old entries can block good steps for a long time. */
  private resetIfBlocked(wasBlocked: boolean): void {
    this.blockedSearches = wasBlocked ? this.blockedSearches + 1 : 0;
    if (this.blockedSearches < 5 || this.resets >= 5) return;
    this.filter.clear();
    this.blockedSearches = 0;
    this.resets++;
  }
}

export function meritOf(point: Primal, mu: number): Merit {
  return { infeasibility: point.infeasibility, barrier: point.objective + mu * point.logs };
}

/** The switching condition (19). */
function switches({ slope, infeasibility }: Baseline, length: number): boolean {
  return slope < 0 && length * (-slope) ** slopePower > infeasibility ** infeasibilityPower;
}

/** The Armijo condition (20). */
function decreases(trial: Merit, { barrier, slope }: Baseline, length: number): boolean {
  return atMost(trial.barrier, barrier + armijoFraction * length * slope, barrier);
}
