import { normInf } from '../linalg/vector.ts';
import type { Evaluated } from '../model/evaluated.ts';
import type { Iterate, Model } from '../model/model.ts';
import type { QuickMeasure } from './quick-measure.ts';
import { acceptableError, judge, type Judgement, type Standard } from './verdict.ts';

/**
 * Decides when a run has converged. The full verdict costs about one Newton iteration, so it is asked for only
 * when the residuals are small in the problem's own units, or have stopped falling.
 */
export class ConvergenceTest {
  private previous?: Evaluated;
  private curvatureScale = 0;
  /** Below 1 for a problem whose gradient is tiny from the start, where small residuals prove nothing. */
  private readonly unit: number;
  private bestExcess = Infinity;
  private bestObjective = Infinity;
  private stepsWithoutProgress = 0;
  private level = NaN;
  private levelSteps = 0;
  private stepsToWait = 0;
  private failures = 0;

  constructor(
    private readonly model: Model,
    private readonly standard: Standard,
    start: Evaluated,
    /** How many steps without progress show that the method can do no better. */
    private readonly patience: number,
  ) {
    this.unit = Math.min(1, normInf(start.gradient)) || 1;
  }

  /** Whether neither the objective nor the residuals have improved for long, or for less long with the objective level. */
  get isAtStandstill(): boolean {
    return this.stepsWithoutProgress >= (this.levelSteps >= 40 * this.patience ? 40 : 200) * this.patience;
  }

  /** For when the method starts again. */
  forgetProgress(): void {
    [this.bestExcess, this.bestObjective] = [Infinity, Infinity];
  }

  /** The verdict, if it ends the run or finds a better point. */
  check(iterate: Iterate, point: Evaluated, measure: QuickMeasure): Judgement | undefined {
    const { tolerance } = this.standard;
    // With no slope, zero multipliers are right whatever the method's are.
    const isFlat = measure.slope === 0;
    const excess = isFlat ? measure.violation / tolerance : this.excess(measure, 1);
    const strictExcess = isFlat ? excess : this.excess(measure, this.unit);
    this.stepsWithoutProgress++;
    if (strictExcess < 0.7 * this.bestExcess) [this.bestExcess, this.stepsWithoutProgress] = [strictExcess, 0];
    const hasFallen = point.objective < this.bestObjective - 1e-9 * Math.abs(point.objective);
    if (hasFallen) [this.bestObjective, this.stepsWithoutProgress] = [point.objective, 0];
    if (Math.abs(point.objective - this.level) <= 1e-7 * Math.abs(this.level) && measure.violation <= tolerance)
      this.levelSteps++;
    else [this.level, this.levelSteps] = [point.objective, 0];
    const isStagnant = this.stepsWithoutProgress >= this.patience * (excess > 100 ? 10 : 1);

    const { previous } = this;
    this.previous = point;
    if (this.stepsToWait-- > 0 || !(excess <= 1 || isStagnant)) return undefined;
    if (previous) this.curvatureScale = Math.max(0.5 * this.curvatureScale, this.secantScale(previous, point));
    const scale = Math.max(measure.objectiveTerms, this.curvatureScale, 1e-4 * Math.abs(point.objective));
    const slack = this.standard.differenced ? 1e3 : 30;
    if (!isFlat && measure.gain > slack * acceptableError(tolerance) * scale) return undefined;

    const judgement = judge(this.model, iterate, this.standard, point);
    if (judgement.better) return judgement;
    // A fit is run for its parameters' digits, so small residuals alone do not end it.
    const isDone = this.model.residuals
      ? isPrecise(judgement) && judgement.distance <= judgement.tolerance
      : strictExcess <= 1 || isPrecise(judgement);
    if (judgement.status === 'optimal' && (isDone || isStagnant)) return judgement;
    this.stepsToWait = Math.floor((++this.failures * this.patience) / 40);
    return undefined;
  }

  /** The residuals over their thresholds in the problem's own units, where gradients count as at least `unit`. */
  private excess({ kkt, gradientTerms, objectiveTerms, violation, undecided }: QuickMeasure, unit: number): number {
    const { tolerance } = this.standard;
    const dual = Math.max(kkt.stationarity, kkt.dualSign) / Math.max(unit, 0.1 * gradientTerms);
    const gap = kkt.complementarity / Math.max(unit, 0.1 * objectiveTerms);
    return Math.max(Math.max(dual, gap, violation) / tolerance, (2 * undecided) ** 2 / tolerance);
  }

  /** The objective's scale that the curvature along the latest step implies. */
  private secantScale(from: Evaluated, to: Evaluated): number {
    let change = 0;
    let length = 0;
    for (let j = 0; j < to.x.length; j++) {
      const size = Math.max(Math.abs(to.x[j]), this.standard.typical[j]);
      change = Math.max(change, Math.abs(to.gradient[j] - from.gradient[j]) * size);
      length = Math.max(length, Math.abs(to.x[j] - from.x[j]) / size);
    }
    return length > 0 ? change / length : Infinity;
  }
}

/** Whether a point meets the tolerance itself, and not only the looser test of `status`. */
function isPrecise({ error, violation, distance, tolerance }: Judgement): boolean {
  return error <= tolerance && violation <= tolerance && distance <= 10 * tolerance;
}
