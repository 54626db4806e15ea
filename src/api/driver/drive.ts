import { quickMeasure } from '../../analysis/quick-measure.ts';
import { judge, type Standard } from '../../analysis/verdict.ts';
import { distance, equal, type Vector } from '../../linalg/vector.ts';
import { autoAttempts, type Attempt } from '../../methods/auto.ts';
import type { Configured } from '../../methods/configured.ts';
import { findDefinedStart } from '../../model/defined-start.ts';
import { evaluateAt, isDefinedAt } from '../../model/evaluated.ts';
import type { Model } from '../../model/model.ts';
import { remembered } from '../../model/remembered.ts';
import { withoutObjective } from '../../model/derived.ts';
import { nearbyPoint, sizesAt } from '../../model/sizes.ts';
import type { Stop } from '../../protocol/results.ts';
import { Halt } from './clock.ts';
import { MethodRun, type Course, type Leg } from './method-run.ts';
import { refined, unproven } from './refinement.ts';
import { better, statusRank, type DriveSettings, type MeasuredStep, type Result } from './result.ts';
import * as stops from './stop-messages.ts';

const saddleRestartLimit = 30;

/** Runs a method, or the attempts of `auto`, on a model with no fixed variables. It owns the limits and the verdict. */
export class Driver {
  private readonly model: Model;
  private readonly standard: Standard;
  private readonly attempts: Attempt[];
  private running?: MethodRun;
  private kept?: Result;
  private previous?: Vector;

  constructor(
    model: Model,
    private readonly settings: DriveSettings,
  ) {
    const { tolerance, typical, differenced, clock, method } = settings;
    this.model = remembered(model);
    this.standard = { tolerance, typical, differenced, startObjective: NaN, checkpoint: clock.checkpoint };
    this.attempts = method.algorithm ? [{ method, from: 'start', iterations: Infinity }] : autoAttempts(model);
  }

  /** Yields at least the start. */
  *run(): Generator<MeasuredStep, Result> {
    const { model, settings, standard } = this;
    let result: Result;
    try {
      const start = findDefinedStart(model, settings.clock.checkpoint);
      if (!start || model.variableCount === 0 || settings.maxIterations === 0) result = this.withoutSteps(start);
      else result = yield* this.refined(yield* this.attemptAll(start));
    } catch (error) {
      if (!(error instanceof Halt)) throw error;
      const leg = { method: this.attempts[0].method, from: model.start, limit: 0, endsAtSaddle: false };
      const run =
        this.running ?? new MethodRun({ model, settings, standard, start: evaluateAt(model, model.start) }, leg);
      result = better(this.kept, run.halted(error.stop));
      result = { ...result, stop: stops.withShortfall(error.stop, result.judgement) };
      if (result.judgement.finerSizes) result = unproven(result, result.stop);
    }
    if (!this.previous) yield this.startOnly(result.judgement.x, result.method);
    return result;
  }

  private *attemptAll(x: Vector): Generator<MeasuredStep, Result> {
    const { model, settings, standard } = this;
    const course: Course = { model, settings, standard, start: evaluateAt(model, x) };
    standard.startObjective = course.start.objective;
    const limit = iterationLimit(settings);
    let note = x === model.start ? undefined : 'moved the start to where the functions are defined';
    for (const [index, attempt] of this.attempts.entries()) {
      const earlier = this.kept;
      if (earlier)
        note = `now trying ${attempt.method.label}${attempt.from === 'elsewhere' ? ' from another start' : ''}`;
      const leg: Leg = {
        method: attempt.method,
        from:
          attempt.from === 'elsewhere'
            ? this.elsewhere(x, index)
            : attempt.from === 'best' && earlier
              ? earlier.judgement.x
              : x,
        warm: earlier ? undefined : settings.warm,
        limit: Math.min(limit, settings.counts.iterations + attempt.iterations),
        endsAtSaddle: !settings.method.algorithm || attempt.method.algorithm!.restartsAtSaddles === true,
      };
      let result = yield* this.belowSaddles(course, leg, note);
      const isAdrift = result.stop.reason === 'diverging' && result.judgement.status === 'infeasible';
      if (isAdrift && leg.endsAtSaddle) result = yield* this.withFeasibilitySettled(course, leg, result);
      if (result.judgement.isDoubtful && leg.endsAtSaddle) result = yield* this.triedFromBeside(course, leg, result);
      const { status } = result.judgement;
      if (status === 'optimal' || (result.stop.reason === 'diverging' && status !== 'infeasible')) return result;
      if (isAdrift && result.stop.reason === 'locally-infeasible') return result;
      const kept = (this.kept = better(earlier, result));
      if (settings.counts.iterations >= limit && kept !== result) {
        return { ...kept, stop: stops.withShortfall(stops.iterationLimit(limit), kept.judgement) };
      }
      if (settings.counts.iterations >= limit || (earlier && confirms(result, earlier, x))) break;
    }
    return this.kept!;
  }

  /** One attempt, begun again below each saddle that it reaches. */
  private *belowSaddles(course: Course, leg: Leg, note: string | undefined): Generator<MeasuredStep, Result> {
    for (let restarts = 0; ; restarts++) {
      this.running = new MethodRun(course, leg);
      const result = yield* this.annotated(this.running.steps(), note);
      const { better: below, multipliers, boundMultipliers } = result.judgement;
      const isSpent = restarts >= saddleRestartLimit || this.settings.counts.iterations >= leg.limit;
      if (!below || !leg.endsAtSaddle || isSpent) return result;
      leg = { ...leg, from: below, warm: { multipliers, boundMultipliers } };
      note = result.judgement.status === 'saddle' ? 'left a saddle along negative curvature' : 'left a plateau';
    }
  }

  /** A symmetric start can lead to a point that only a move of many variables, with other multipliers, can leave. */
  private *triedFromBeside(course: Course, leg: Leg, doubtful: Result): Generator<MeasuredStep, Result> {
    const { x, objective } = (this.kept = doubtful).judgement;
    const from = nearbyPoint(this.model, x, sizesAt(x, this.standard.typical), 1e-2, 1);
    const { iterations } = this.settings.counts;
    if (iterations >= leg.limit || !isDefinedAt(this.model, from)) return doubtful;
    const beside = { ...leg, from, warm: undefined, limit: Math.min(leg.limit, iterations + 100) };
    const result = yield* this.belowSaddles(course, beside, 'the point may be a saddle, so now trying from beside it');
    const isFeasible = statusRank[result.judgement.status] > statusRank.infeasible;
    return isFeasible && result.judgement.objective < objective - 1e-6 * Math.max(1, Math.abs(objective))
      ? result
      : doubtful;
  }

  private refined(coarse: Result): Generator<MeasuredStep, Result> {
    const { model, settings, standard } = this;
    const drive = (scaled: Model, finer: DriveSettings): Generator<MeasuredStep, Result> =>
      new Driver(scaled, finer).run();
    const steps = refined({ model, settings, standard }, coarse, iterationLimit(settings), drive);
    return this.annotated(steps, 'the solution is tiny, so now solving in units of its size');
  }

  /** Iterates that run off without ever being feasible leave open whether any point is, so this asks that alone. */
  private *withFeasibilitySettled(course: Course, leg: Leg, adrift: Result): Generator<MeasuredStep, Result> {
    const { model, start } = course;
    const bare = withoutObjective(model);
    const run = new MethodRun(
      { ...course, model: bare, start: evaluateAt(bare, start.x) },
      { ...leg, from: start.x, warm: undefined, limit: iterationLimit(this.settings) },
    );
    const note = 'the iterates ran away, so now looking for any feasible point';
    const { judgement, stop } = yield* this.annotated(run.steps(), note);
    if (judgement.status === 'infeasible')
      return { ...adrift, judgement: judge(model, judgement, this.standard), stop };
    return { ...adrift, judgement: { ...adrift.judgement, status: adrift.asIfFeasible ?? 'infeasible' } };
  }

  /** Puts the reason for a new start into the trace. */
  private *annotated(
    steps: Generator<MeasuredStep, Result>,
    restart: string | undefined,
  ): Generator<MeasuredStep, Result> {
    for (let next = steps.next(); ; next = steps.next()) {
      if (next.done) return next.value;
      const { step } = next.value;
      if (restart) step.details = { ...step.details, restart };
      if (step.outcome === 'start' && this.previous) step.stepNorm = distance(step.x, this.previous);
      this.previous = step.x;
      restart = undefined;
      yield next.value;
    }
  }

  private elsewhere(start: Vector, seed: number): Vector {
    const x = nearbyPoint(this.model, start, sizesAt(start, this.standard.typical), 0.9, seed);
    return isDefinedAt(this.model, x) ? x : start;
  }

  private startOnly(x: Vector, method: Configured): MeasuredStep {
    const point = evaluateAt(this.model, x);
    const { kkt } = quickMeasure(this.model, { x }, point, this.settings.typical);
    const { objective } = point;
    return { step: { outcome: 'start', x, objective, stepNorm: 0, details: {} }, objective, kkt, method };
  }

  private withoutSteps(start: Vector | undefined): Result {
    const { model, settings } = this;
    const { method } = this.attempts[0];
    const judgement = judge(model, { x: start ?? model.start, ...settings.warm }, this.standard);
    if (!start) return { judgement, stop: stops.undefinedStart(), method };
    if (judgement.finerSizes) return unproven({ judgement, method }, stops.iterationLimit(0));
    if (judgement.status === 'optimal')
      return { judgement, stop: stops.converged(judgement, settings.differenced), method };
    const stop: Stop =
      start.length > 0
        ? stops.iterationLimit(0)
        : { reason: 'locally-infeasible', message: 'Every variable is fixed.' };
    return { judgement, stop: stops.withShortfall(stop, judgement), method };
  }
}

function iterationLimit({ maxIterations, stopping, method: { algorithm } }: DriveSettings): number {
  const paperLimit = stopping === 'paper' ? algorithm?.paperIterationLimit : undefined;
  return maxIterations ?? paperLimit ?? (algorithm?.usesHessian ? 3000 : 20_000);
}

/** Whether two attempts ended in the same way at the same level, so that more would only repeat them. */
function confirms(later: Result, earlier: Result, start: Vector): boolean {
  // Attempts that both got nowhere say nothing of other starts.
  if (later.stop.reason === 'stalled' && later.judgement.status === 'infeasible' && equal(later.judgement.x, start))
    return false;
  const level = ({ judgement }: Result): number =>
    judgement.status === 'infeasible' ? judgement.kkt.feasibility : judgement.objective;
  const { status } = later.judgement;
  const isAlike =
    status === earlier.judgement.status && (status !== 'infeasible' || later.stop.reason === earlier.stop.reason);
  return isAlike && Math.abs(level(later) - level(earlier)) <= 1e-7 * Math.abs(level(earlier));
}
