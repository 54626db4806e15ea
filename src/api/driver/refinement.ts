// Methods work to a share of each variable's unit, so a solution that is tiny needs a second solve in its own.
import { dividedBy, inUnits, iterateFromUnits, powerOfTwoNear } from '../../analysis/in-units.ts';
import { kktBreakdown } from '../../analysis/kkt.ts';
import { judge, type Judgement } from '../../analysis/verdict.ts';
import { multiplyEntries, type Vector } from '../../linalg/vector.ts';
import { stepInOriginal } from '../../methods/parts/constrained/reformulated.ts';
import { deriveModel } from '../../model/derived.ts';
import type { Model } from '../../model/model.ts';
import type { Stop } from '../../protocol/results.ts';
import type { Course } from './method-run.ts';
import { statusRank, type DriveSettings, type MeasuredStep, type Result } from './result.ts';
import * as stops from './stop-messages.ts';

type Solve = Generator<MeasuredStep, Result>;

/** The most iterations of the second solve. */
const mostIterations = 100;

/**
 * The result itself, unless its verdict asks for finer sizes.
 *
 * @param limit The solve's count of iterations that may not be passed.
 */
export function* refined(
  { model, settings, standard }: Omit<Course, 'start'>,
  coarse: Result,
  limit: number,
  drive: (model: Model, settings: DriveSettings) => Solve,
): Solve {
  const { x, objective, finerSizes: sizes } = coarse.judgement;
  if (!sizes) return coarse;
  if (settings.stopping === 'paper') return unproven(coarse, coarse.stop);
  if (settings.counts.iterations >= limit) return unproven(coarse, stops.iterationLimit(limit));

  const units = sizes.map((size, j) => (size < settings.typical[j] ? powerOfTwoNear(size) : 1));
  const maxIterations = Math.min(limit, settings.counts.iterations + mostIterations);
  const finer = { ...settings, typical: dividedBy(sizes, units), warm: undefined, maxIterations };
  const fine = yield* fromUnits(model, x, drive(inUnits(deriveModel(model, { start: x }), units), finer), units);

  const converged = (judgement: Judgement): Result => ({
    ...fine,
    judgement,
    stop: stops.converged(judgement, settings.differenced),
  });
  const { status } = fine.judgement;
  if (status === 'optimal') return converged(fine.judgement);
  const isLower =
    statusRank[status] > statusRank.infeasible && fine.judgement.objective < objective - 1e-2 * Math.abs(objective);
  const isCutShort = ['interrupted', 'time-limit'].includes(fine.stop.reason) || settings.counts.iterations >= limit;
  if (isCutShort) return isLower ? fine : unproven(coarse, fine.stop);
  if (!isLower) return coarse;
  if (fine.stop.reason === 'diverging') return fine;
  // Rounding may be all that is left at such sizes, so the lower point need only pass the test that the first did.
  const judgement = judge(model, fine.judgement, standard);
  if (judgement.status === 'optimal') return converged(judgement);
  const message = 'The solution is tiny, and a second solve in units of its size did not converge';
  return { ...fine, stop: stops.withShortfall({ reason: 'stalled', message }, fine.judgement) };
}

/** An optimum that needs a second solve in finer units, and cannot have it. */
export function unproven({ judgement, method }: Omit<Result, 'stop'>, stop: Stop): Result {
  return { judgement: { ...judgement, status: 'feasible' }, stop, method };
}

/** The steps and the result of a solve over x / units, as those of the model. */
function* fromUnits(model: Model, start: Vector, steps: Solve, units: Vector): Solve {
  let previous = start;
  for (let next = steps.next(); ; next = steps.next()) {
    if (next.done) {
      const judgement = iterateFromUnits(next.value.judgement, units);
      const curved = judgement.negativeCurvature;
      if (curved) judgement.negativeCurvature = { ...curved, direction: multiplyEntries(curved.direction, units) };
      judgement.kkt = kktBreakdown(model, judgement).largest;
      return { ...next.value, judgement };
    }
    const step = stepInOriginal(
      { toOriginal: (iterate) => iterateFromUnits(iterate, units) },
      next.value.step,
      previous,
    );
    // A ball in these units is an ellipsoid in the model's.
    if (step.region) step.region = { ...step.region, scale: step.region.scale ?? units };
    previous = step.x;
    yield { ...next.value, step, kkt: kktBreakdown(model, step).largest };
  }
}
