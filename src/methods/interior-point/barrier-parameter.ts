import type { Vector } from '../../linalg/vector.ts';
import type { BarrierProblem, State } from './barrier-problem.ts';
import { meanComplementarity, multiplierStep } from './bound-multipliers.ts';
import type { Probe } from './corrector.ts';
import type { OptimalityError } from './optimality-error.ts';

const largestBarrier = 10;
const smallestBarrier = 1e-40;
const referenceCount = 4;

/**
 * Chooses μ. While the KKT error keeps falling it is free, and set at every step by Mehrotra's probing;
 * otherwise it is held until its barrier problem is solved (Nocedal, Wächter and Waltz, 2009).
 */
export class BarrierParameter {
  isFree: boolean;
  /** The KKT errors of the latest free iterates. */
  private references: number[] = [];

  constructor(
    private readonly problem: BarrierProblem,
    public mu: number,
    private readonly isAdaptive: boolean,
    private readonly tolerance: number,
    /** Called whenever the barrier problem changes. */
    private readonly changed: () => void,
  ) {
    this.isFree = isAdaptive && problem.boundCount > 0;
  }

  /** τ of equation (8). */
  get tau(): number {
    return Math.min(Math.max(0.99, 1 - this.mu), 1 - 1e-12);
  }

  /** Step A-3. `isStuck` says that the latest step got nowhere, so that only a lower μ can help. */
  update(state: State, error: OptimalityError, isStuck: boolean): void {
    if (this.problem.boundCount === 0) return;
    const isSolved = (): boolean => error.largest(this.mu) <= 10 * this.mu;
    if (this.isAdaptive) {
      const total = error.total(0);
      const isProgress = this.references.length < referenceCount || total <= 0.9999 * Math.max(...this.references);
      if (isProgress && !isStuck && (this.isFree || isSolved())) {
        this.references = [...this.references, total].slice(-referenceCount);
        this.isFree = true;
        return;
      }
      if (this.isFree) this.set(0.8 * meanComplementarity(this.problem, state));
      this.isFree = false;
    }
    // Equation (7). Below the tolerance μ goes on falling, a step at a time, for as long as the driver wants more.
    const floor = this.tolerance / 10;
    for (let forced = isStuck; (forced || isSolved()) && this.mu > smallestBarrier; forced = false) {
      const { mu } = this;
      this.set(mu > floor ? Math.max(floor, Math.min(0.2 * mu, mu ** 1.5)) : 0.01 * mu);
      if (this.mu <= floor) return;
    }
  }

  /** Sets μ from how far the step dw for μ = 0 would reduce complementarity. It may not outrun the other residuals. */
  probe(state: State, error: OptimalityError, dw: Vector, isConvex: boolean): Probe {
    const { problem } = this;
    const mean = meanComplementarity(problem, state);
    const step = { dw, length: problem.longestStep(state.w, dw, 1), dz: multiplierStep(problem, state, dw, 0, 1) };
    const centring = Math.min(1, (meanComplementarity(problem, state, step) / mean) ** 3);
    const least = Math.min(0.2 * mean, 1e-2 * Math.max(error.primal, error.dual));
    // A shifted step is short for the shift's sake, and says nothing of how far μ can fall.
    const isBlind = !isConvex && error.dual > 10 * this.mu;
    const kept = Math.min(0.1, this.mu, isBlind ? Infinity : 1e-2 * error.primal);
    this.set(Math.max(centring * mean, least, 1e-3 * mean, kept));
    if (isBlind) this.hold(error);
    return step;
  }

  /** Holds μ until the KKT error has halved. */
  hold(error: OptimalityError): void {
    if (this.isFree) this.references = Array(referenceCount).fill(0.5 * error.total(0));
    this.isFree = false;
  }

  private set(mu: number): void {
    this.mu = Math.min(Math.max(mu, smallestBarrier), largestBarrier) || this.mu;
    this.changed();
  }
}
