import { ConvergenceTest } from '../../analysis/convergence.ts';
import { DivergenceTest, type Divergence } from '../../analysis/divergence.ts';
import { FeasibilityTest } from '../../analysis/feasibility.ts';
import { quickMeasure, type QuickMeasure } from '../../analysis/quick-measure.ts';
import { acceptableError, judge, unexamined, type Standard } from '../../analysis/verdict.ts';
import { normInf, type Vector } from '../../linalg/vector.ts';
import type { Context, Steps } from '../../methods/algorithm.ts';
import type { Configured } from '../../methods/configured.ts';
import { suitsLimitedMemory, withQuasiNewtonHessian } from '../../methods/quasi-newton-model.ts';
import { counted } from '../../model/counted.ts';
import { evaluateAt, hasUsableHessian, type Evaluated } from '../../model/evaluated.ts';
import type { Iterate, Model } from '../../model/model.ts';
import { deriveModel } from '../../model/derived.ts';
import { withoutDerivatives } from '../../model/differences.ts';
import { sizesAt } from '../../model/sizes.ts';
import { refused } from '../../protocol/outcomes.ts';
import type { Stop } from '../../protocol/results.ts';
import { unlessHalted } from './clock.ts';
import { better, type DriveSettings, type MeasuredStep, type Result } from './result.ts';
import * as stops from './stop-messages.ts';

/** What all the runs of one solve share. */
export interface Course {
  model: Model;
  settings: DriveSettings;
  standard: Standard;
  start: Evaluated;
}

export interface Leg {
  method: Configured;
  from: Vector;
  warm?: Context['warm'];
  /** The solve's count of iterations at which this run ends. */
  limit: number;
  /** Whether a saddle ends the run at once, because the driver will start again below it. */
  endsAtSaddle: boolean;
}

interface Visited {
  iterate: Iterate;
  point: Evaluated;
  measure: QuickMeasure;
}

const refusalLimit = 2000;
/** A method that has not left a saddle after this many looks at it never will. */
const saddlePatience = 10;

/** One run of one method, from its start to a verdict. */
export class MethodRun {
  private latest?: Visited;
  private best?: Visited;

  constructor(
    private readonly course: Course,
    private readonly leg: Leg,
  ) {}

  *steps(): Generator<MeasuredStep, Result> {
    const { model, settings, standard, start } = this.course;
    const { method, from, limit, endsAtSaddle } = this.leg;
    const { clock, counts } = settings;
    const patience = method.algorithm!.usesHessian && hasUsableHessian(model) ? 5 : 40;
    const convergence = new ConvergenceTest(model, standard, start, patience);
    const divergenceTest = new DivergenceTest(model, start);
    const steps = this.begin();
    let [refusals, looksAtSaddle] = [0, 0];

    while (refusals <= refusalLimit) {
      clock.checkpoint();
      const next = steps.next();
      if (next.done) return this.conclude(this.latest ?? this.visit({ x: from }), next.value);
      const step = next.value;
      const hasMoved = !refused(step.outcome);
      const previous = this.latest?.point.x ?? from;
      const visited = hasMoved || !this.latest ? this.visit(step) : this.latest;
      const { iterate, point, measure } = visited;
      if (step.outcome === 'start') convergence.forgetProgress();
      else if (hasMoved) counts.iterations++;
      refusals = hasMoved ? 0 : refusals + 1;
      yield { step, objective: point.objective, kkt: measure.kkt, method };

      const paperTest = settings.stopping === 'paper' ? step.paperTest : undefined;
      if (paperTest && paperTest.value <= paperTest.threshold) {
        return { judgement: judge(model, iterate, standard, point), stop: stops.paperTestMet(paperTest), method };
      }
      if (!hasMoved) continue;
      const judgement = paperTest ? undefined : convergence.check(iterate, point, measure);
      if (judgement && (judgement.status === 'optimal' || endsAtSaddle || ++looksAtSaddle > saddlePatience)) {
        return { judgement, stop: stops.converged(judgement, standard.differenced), method };
      }
      const divergence = divergenceTest.check(point, measure, previous);
      if (divergence) return this.runaway(visited, divergence);
      if (convergence.isAtStandstill) return this.conclude(visited, stops.standstill());
      if (counts.iterations >= limit) return this.conclude(visited, stops.iterationLimit(counts.iterations));
    }
    return this.conclude(this.latest!, { reason: 'stalled', message: `${refusalLimit} steps in a row were refused` });
  }

  /** The best point so far. After a halt there may be time only to tell feasible from infeasible. */
  halted(stop: Stop): Result {
    const { model, settings } = this.course;
    const start = { x: this.leg.from };
    const { iterate, point } =
      this.best ??
      unlessHalted(
        () => this.visit(start),
        () => this.visit(start, withoutDerivatives(model)),
      );
    const standard = { ...this.course.standard, checkpoint: settings.clock.graceCheckpoint() };
    const judgement = unlessHalted(
      () => judge(model, iterate, standard, point),
      // The verdict has tested feasibility before it first reaches a checkpoint.
      () => unexamined('feasible', model, iterate, point, standard),
    );
    return { judgement, stop, method: this.leg.method };
  }

  private begin(): Steps {
    const { model, settings } = this.course;
    const { tolerance, stopping, clock, counts } = settings;
    const { method, from, warm } = this.leg;
    const algorithm = method.algorithm!;
    const hasOwnStandIn = algorithm.hasLimitedMemoryForm && suitsLimitedMemory(model);
    const needsStandIn = algorithm.usesHessian && !hasUsableHessian(model) && !hasOwnStandIn;
    const seen = deriveModel(needsStandIn ? withQuasiNewtonHessian(model) : model, { start: from });
    const context = { tolerance, stopping, warm, checkpoint: clock.checkpoint };
    return algorithm.steps(counted(seen, counts, clock.checkpoint), method.options, context);
  }

  private visit({ x, multipliers, boundMultipliers }: Iterate, model = this.course.model): Visited {
    const { standard } = this.course;
    const iterate = { x, multipliers, boundMultipliers };
    const point = evaluateAt(model, x);
    const visited = { iterate, point, measure: quickMeasure(model, iterate, point, standard.typical) };
    if (!this.best || isBetter(visited, this.best, acceptableError(standard.tolerance))) this.best = visited;
    return (this.latest = visited);
  }

  private runaway({ iterate, point }: Visited, kind: Divergence): Result {
    const { model, start, standard } = this.course;
    // Far out, the terms of a row are so large that they hide a violation, so one iterate must have been truly feasible.
    const violation = new FeasibilityTest(model, point, sizesAt(point.x, standard.typical)).error(standard.tolerance);
    const asIfFeasible =
      violation > acceptableError(standard.tolerance) ? undefined : kind === 'unbounded' ? 'unbounded' : 'feasible';
    const wasFeasible = this.best!.measure.violation <= acceptableError(standard.tolerance);
    if (wasFeasible && !asIfFeasible) return this.conclude(this.best!, stops.lostFeasibility());
    const judgement = unexamined((wasFeasible && asIfFeasible) || 'infeasible', model, iterate, point, standard);
    const stop = stops.diverging(start.objective - point.objective, normInf(point.x));
    return { judgement, stop, method: this.leg.method, asIfFeasible };
  }

  /** The result of a run that did not converge: its last point, or its best if that is better. */
  private conclude(latest: Visited, ending: Stop): Result {
    const { model, standard } = this.course;
    const resultAt = ({ iterate, point }: Visited, stop: Stop): Result => {
      const judgement = judge(model, iterate, standard, point);
      const isWithin = Math.max(judgement.error, judgement.violation) <= judgement.tolerance;
      const isStationary = judgement.status === 'saddle' || (judgement.status === 'optimal' && isWithin);
      const hasConverged = isStationary && stop.reason === 'stalled';
      return {
        judgement,
        stop: hasConverged ? stops.converged(judgement, standard.differenced) : stops.withShortfall(stop, judgement),
        method: this.leg.method,
      };
    };
    const last = resultAt(latest, ending);
    const { status } = last.judgement;
    const best = this.best!;
    const hasBetter =
      best !== latest && (status === 'feasible' || best.measure.violation < 0.5 * latest.measure.violation);
    if (status === 'optimal' || status === 'saddle' || !hasBetter) return last;
    if (ending.reason !== 'locally-infeasible') return better(last, resultAt(best, ending));
    const earlier = resultAt(best, stops.lostFeasibility());
    return earlier.judgement.status === 'infeasible' ? last : earlier;
  }
}

function isBetter(one: Visited, other: Visited, acceptable: number): boolean {
  const violation = Math.max(one.measure.violation, acceptable);
  const otherViolation = Math.max(other.measure.violation, acceptable);
  return violation < otherViolation || (violation === otherViolation && one.point.objective <= other.point.objective);
}
