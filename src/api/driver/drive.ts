import { ConvergenceTest, divergence, isPrecise } from '../../analysis/convergence.ts';
import { FeasibilityTest } from '../../analysis/feasibility.ts';
import { quickMeasure, type QuickMeasure } from '../../analysis/quick-measure.ts';
import { acceptableError, judge, unexamined, type Judgement, type Standard } from '../../analysis/verdict.ts';
import { distance, normInf, type Vector } from '../../linalg/vector.ts';
import type { Context, Step } from '../../methods/algorithm.ts';
import { autoAttempts, type Attempt } from '../../methods/auto.ts';
import type { Configured } from '../../methods/configured.ts';
import { withQuasiNewtonHessian } from '../../methods/quasi-newton-model.ts';
import { counted, type Evaluations } from '../../model/counted.ts';
import { findDefinedStart } from '../../model/defined-start.ts';
import { evaluateAt, hasUsableHessian, type Evaluated } from '../../model/evaluated.ts';
import type { Iterate, Model } from '../../model/model.ts';
import { deriveModel, remembered } from '../../model/remembered.ts';
import { sizesAt } from '../../model/sizes.ts';
import type { KktResiduals, Stop } from '../../protocol/results.ts';
import { Halt, type Clock } from './clock.ts';
import * as stops from './stop-messages.ts';

export interface DriveSettings {
  method: Configured;
  tolerance: number;
  maxIterations?: number;
  stopping: Context['stopping'];
  warm?: Context['warm'];
  differenced: boolean;
  /** From `typicalSizes`. */
  typical: Vector;
  clock: Clock;
  /** Added to as the solve goes. */
  counts: Evaluations & { iterations: number };
}

/** A step with what the driver measured. */
export interface MeasuredStep extends Step {
  kkt: KktResiduals;
  method: Configured;
}

export interface Result {
  judgement: Judgement;
  stop: Stop;
  method: Configured;
}

interface Visited {
  iterate: Iterate;
  point: Evaluated;
  measure: QuickMeasure;
}

const refusalLimit = 2000;
const restartLimit = 30;
/** A method that does not leave a saddle within this many trial steps never will. */
const saddlePatience = 60;

/** Runs a method, or the attempts of `auto`, on a model with no fixed variables. It owns the limits and the verdict. */
export class Driver {
  private readonly model: Model;
  private readonly standard: Standard;
  private start!: Evaluated;
  private method: Configured;
  private best?: Visited;
  private previous?: Vector;

  constructor(
    model: Model,
    private readonly settings: DriveSettings,
  ) {
    const { tolerance, typical, differenced, clock } = settings;
    this.model = remembered(model);
    this.method = settings.method;
    this.standard = { tolerance, typical, differenced, startObjective: NaN, checkpoint: clock.checkpoint };
  }

  *run(): Generator<MeasuredStep, Result> {
    const { model, settings } = this;
    const isAuto = !settings.method.algorithm;
    const attempts: Attempt[] = isAuto
      ? [...autoAttempts(model)]
      : [{ method: settings.method, from: 'start', iterations: Infinity }];
    this.method = attempts[0].method;
    let kept: Result | undefined;
    try {
      const start = findDefinedStart(model, settings.clock.checkpoint);
      if (!start || model.variableCount === 0 || settings.maxIterations === 0) return yield* this.withoutSteps(start);
      this.start = evaluateAt(model, start);
      this.standard.startObjective = this.start.objective;
      for (const attempt of attempts) {
        this.method = attempt.method;
        const from = attempt.from === 'best' && kept ? kept.judgement.x : start;
        const result: Result = yield* this.restarting(attempt, from, kept ? undefined : settings.warm, isAuto);
        kept = better(kept, result);
        if (isFinal(result)) return result;
        if (settings.counts.iterations >= this.iterationLimit()) {
          return { ...kept, stop: stops.withShortfall(stops.iterationLimit(this.iterationLimit()), kept.judgement) };
        }
      }
      return kept!;
    } catch (error) {
      if (!(error instanceof Halt)) throw error;
      if (!this.previous) yield this.startOnly(model.start);
      const best = this.best ?? { iterate: { x: model.start }, point: evaluateAt(model, model.start) };
      const result = better(kept, { judgement: this.judgeInHaste(best), stop: error.stop, method: this.method });
      return { ...result, stop: stops.withShortfall(error.stop, result.judgement) };
    }
  }

  private iterationLimit(): number {
    const { maxIterations, stopping, method } = this.settings;
    const paperLimit = stopping === 'paper' ? method.algorithm?.paperIterationLimit : undefined;
    return maxIterations ?? paperLimit ?? (method.algorithm?.usesHessian ? 3000 : 20_000);
  }

  private startOnly(x: Vector): MeasuredStep {
    const point = evaluateAt(this.model, x);
    const { kkt } = quickMeasure(this.model, { x }, point, this.settings.typical);
    this.previous = x;
    return { outcome: 'start', x, objective: point.objective, stepNorm: 0, details: {}, kkt, method: this.method };
  }

  private *withoutSteps(start: Vector | undefined): Generator<MeasuredStep, Result> {
    const { model, method, settings } = this;
    const x = start ?? model.start;
    yield this.startOnly(x);
    const judgement = judge(model, { x, ...settings.warm }, this.standard);
    if (!start) return { judgement, stop: stops.undefinedStart(), method };
    if (judgement.status === 'optimal')
      return { judgement, stop: stops.converged(judgement, settings.differenced), method };
    const stop: Stop =
      x.length > 0 ? stops.iterationLimit(0) : { reason: 'locally-infeasible', message: 'Every variable is fixed.' };
    return { judgement, stop: stops.withShortfall(stop, judgement), method };
  }

  /** One attempt, begun again below each saddle that it reaches. */
  private *restarting(
    attempt: Attempt,
    from: Vector,
    warm: Context['warm'],
    isAuto: boolean,
  ): Generator<MeasuredStep, Result> {
    const limit = Math.min(this.iterationLimit(), this.settings.counts.iterations + attempt.iterations);
    const restarts = isAuto || attempt.method.algorithm!.restartsAtSaddles === true;
    let reason = this.previous && `now trying ${attempt.method.label}`;
    for (let count = 0; ; count++) {
      const result: Result = yield* this.follow(from, warm, limit, restarts, reason);
      const { better: below, multipliers, boundMultipliers } = result.judgement;
      if (!below || !restarts || count >= restartLimit || this.settings.counts.iterations >= limit) return result;
      [from, warm, reason] = [below, { multipliers, boundMultipliers }, 'left a saddle along negative curvature'];
    }
  }

  /** One run of the current method. `restart` says why, when it is not the solve's first. */
  private *follow(
    from: Vector,
    warm: Context['warm'],
    limit: number,
    leavesSaddles: boolean,
    restart?: string,
  ): Generator<MeasuredStep, Result> {
    const { model, method, settings } = this;
    const { tolerance, stopping, clock, counts, differenced } = settings;
    const algorithm = method.algorithm!;
    const convergence = new ConvergenceTest(model, this.standard, algorithm.usesHessian && model.exactHessian ? 5 : 40);
    const needsStandIn = algorithm.usesHessian && !algorithm.approximatesHessian && !hasUsableHessian(model);
    const seen = deriveModel(needsStandIn ? withQuasiNewtonHessian(model) : model, { start: from });
    const context = { tolerance, stopping, warm, checkpoint: clock.checkpoint };
    const steps = algorithm.steps(counted(seen, counts, clock.checkpoint), method.options, context);
    const ended = (judgement: Judgement, stop: Stop): Result => ({ judgement, stop, method });
    let latest: Visited | undefined;
    let refusals = 0;
    let stepsAtSaddle = 0;
    this.best = undefined;

    for (;;) {
      clock.checkpoint();
      const next = steps.next();
      if (next.done || refusals > refusalLimit) {
        if (!latest) latest = this.visit({ x: from });
        if (!this.previous) yield this.startOnly(from);
        return this.conclude(
          latest,
          next.done ? next.value : { reason: 'stalled', message: `${refusalLimit} steps in a row were refused` },
        );
      }
      let step = next.value;
      const hasMoved = step.outcome !== 'rejected' && step.outcome !== 'invalid';
      if (hasMoved || !latest) latest = this.visit(step);
      if (step.outcome === 'start' && restart) {
        step = { ...step, stepNorm: distance(step.x, this.previous!), details: { ...step.details, restart } };
      } else if (step.outcome === 'start' && from !== model.start) {
        step = { ...step, details: { ...step.details, restart: 'moved the start to where the functions are defined' } };
      }
      if (hasMoved && step.outcome !== 'start') counts.iterations++;
      refusals = hasMoved ? 0 : refusals + 1;
      this.previous = step.x;
      const { iterate, point, measure } = latest;
      yield { ...step, objective: point.objective, kkt: measure.kkt, method };

      if (stopping === 'paper' && step.paperTest) {
        const isMet = step.paperTest.value <= step.paperTest.threshold;
        if (isMet) return ended(judge(model, iterate, this.standard, point), stops.paperTestMet(step.paperTest));
      } else if (hasMoved) {
        const judgement = convergence.check(iterate, point, measure);
        const isStuck =
          judgement && (judgement.status === 'optimal' || leavesSaddles || ++stepsAtSaddle > saddlePatience);
        if (isStuck) return ended(judgement, stops.converged(judgement, differenced));
      }
      const runaway = hasMoved ? this.runaway(latest) : undefined;
      if (runaway) return runaway;
      if (counts.iterations >= limit) return this.conclude(latest, stops.iterationLimit(counts.iterations));
    }
  }

  private visit({ x, multipliers, boundMultipliers }: Iterate): Visited {
    const iterate = { x, multipliers, boundMultipliers };
    const point = evaluateAt(this.model, x);
    const visited = { iterate, point, measure: quickMeasure(this.model, iterate, point, this.settings.typical) };
    if (!this.best || this.isBetter(visited, this.best)) this.best = visited;
    return visited;
  }

  private isBetter(one: Visited, other: Visited): boolean {
    const [violation, otherViolation] = [one, other].map(({ measure }) =>
      Math.max(measure.violation, acceptableError(this.settings.tolerance)),
    );
    return violation < otherViolation || (violation === otherViolation && one.point.objective <= other.point.objective);
  }

  private runaway({ iterate, point }: Visited): Result | undefined {
    const { model, start, standard, method } = this;
    const kind = divergence(start, point);
    if (!kind) return undefined;
    const violation = new FeasibilityTest(model, point, sizesAt(point.x, standard.typical)).error(standard.tolerance);
    const isFeasible = violation <= acceptableError(standard.tolerance);
    if (!isFeasible && normInf(point.x) < 1e50) return undefined;
    const status = !isFeasible ? 'infeasible' : kind === 'unbounded' ? 'unbounded' : 'feasible';
    const stop = stops.diverging(start.objective - point.objective, normInf(point.x));
    return { judgement: unexamined(status, model, iterate, point, standard), stop, method };
  }

  /** The result of a run that did not converge: its last point, or its best if that is better. */
  private conclude(latest: Visited, ending: Stop): Result {
    const { model, standard, method } = this;
    const resultAt = ({ iterate, point }: Visited): Result => {
      const judgement = judge(model, iterate, standard, point);
      const isStationary = judgement.status === 'saddle' || (judgement.status === 'optimal' && isPrecise(judgement));
      const hasConverged = isStationary && ending.reason === 'stalled';
      const stop = hasConverged
        ? stops.converged(judgement, standard.differenced)
        : stops.withShortfall(ending, judgement);
      return { judgement, stop, method };
    };
    const last = resultAt(latest);
    const { status } = last.judgement;
    const hasBetter =
      this.best !== latest && (status === 'feasible' || this.best!.measure.violation < 0.5 * latest.measure.violation);
    if (status === 'optimal' || status === 'saddle' || !hasBetter) return last;
    const best = resultAt(this.best!);
    if (ending.reason !== 'locally-infeasible') return better(last, best);
    return best.judgement.status === 'infeasible' ? last : { ...best, stop: { ...best.stop, reason: 'stalled' } };
  }

  /** After a halt there may be time only to tell feasible from infeasible. */
  private judgeInHaste({ iterate, point }: Pick<Visited, 'iterate' | 'point'>): Judgement {
    const checkpoint = this.settings.clock.graceCheckpoint();
    const standard = { ...this.standard, checkpoint };
    try {
      return judge(
        counted(this.model, { objective: 0, gradient: 0, hessian: 0 }, checkpoint),
        iterate,
        standard,
        point,
      );
    } catch (error) {
      if (!(error instanceof Halt)) throw error;
      // The verdict tests feasibility before it first reaches a checkpoint.
      return unexamined('feasible', this.model, iterate, point, standard);
    }
  }
}

function isFinal({ judgement }: Result): boolean {
  return judgement.status === 'optimal' || judgement.status === 'unbounded';
}

/** The earlier result, unless the later is clearly better. */
function better(earlier: Result | undefined, later: Result): Result {
  if (!earlier) return later;
  const rank = { optimal: 3, unbounded: 3, saddle: 2, feasible: 2, infeasible: 1, undefined: 0 };
  const [a, b] = [earlier.judgement, later.judgement];
  if (rank[a.status] !== rank[b.status]) return rank[a.status] > rank[b.status] ? earlier : later;
  if (a.status !== 'infeasible') return b.objective < a.objective ? later : earlier;
  return b.kkt.feasibility < 0.9 * a.kkt.feasibility ? later : earlier;
}
