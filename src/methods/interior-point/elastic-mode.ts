import { normInf } from '../../linalg/vector.ts';
import { elastic } from '../../model/elastic.ts';
import type { Model } from '../../model/model.ts';
import { deriveModel } from '../../model/derived.ts';
import type { Step, Steps } from '../algorithm.ts';

/** Runs the barrier method on a scaled model, from a cold start. */
export type BarrierMethod = (model: Model) => Steps;

export interface ElasticSettings {
  tolerance: number;
  boundPush: number;
}

/** Sizes of a scaled problem's multipliers: past the first they are suspect, and past the second they have blown up. */
const [largeMultipliers, hugeMultipliers] = [1e4, 1e8];

/**
 * Follows the plain method until it is in trouble, and then starts again in elastic mode, as SNOPT does.
 * Multipliers blow up where the constraints leave no interior or their gradients become dependent.
 */
export function* elasticWhenNeeded(plain: Steps, model: Model, solve: BarrierMethod, settings: ElasticSettings): Steps {
  let [swollenSteps, stuckSteps, leastInfeasibility] = [0, 0, Infinity];
  let recent: number[] = [];
  while (swollenSteps < 4 && stuckSteps < 30) {
    const next = plain.next();
    if (next.done && next.value.reason !== 'stalled') return next.value;
    if (next.done) break;
    yield next.value;
    if (next.value.outcome === 'invalid') continue;
    const size = normInf(next.value.multipliers!);
    const infeasibility = next.value.details.infeasibility as number;
    swollenSteps = size > hugeMultipliers ? swollenSteps + 1 : Math.max(0, swollenSteps - 1);
    if (infeasibility < 0.5 * leastInfeasibility || infeasibility < 1e-5)
      [leastInfeasibility, stuckSteps] = [infeasibility, 0];
    else if (size > largeMultipliers && infeasibility > 0.95 * recent[0]) stuckSteps++;
    recent = [...recent, infeasibility].slice(-10);
  }
  return yield* elasticSteps(
    model,
    solve,
    settings,
    'the multipliers grew too large, so the constraints are now elastic',
  );
}

/** Solves the elastic problem, with a higher penalty each time that it ends with a row still stretched. */
export function* elasticSteps(model: Model, solve: BarrierMethod, settings: ElasticSettings, restart?: string): Steps {
  const slight = 1e-2 * settings.tolerance;
  let start = model.start;
  let previousStretch = Infinity;
  for (let penalty = 100; penalty <= 1e12; penalty *= 100, restart = 'raised the penalty on violation') {
    const reformulation = elastic(deriveModel(model, { start }), penalty, settings.boundPush);
    const runawayStretch = 1e6 * Math.max(1, reformulation.stretch(reformulation.model.start));
    const steps = solve(reformulation.model);
    let [stretch, x] = [0, start];
    while (stretch <= runawayStretch) {
      const next = steps.next();
      if (next.done && stretch <= slight) return next.value;
      if (next.done) break;
      const step = next.value;
      const original = reformulation.toOriginal(step);
      const details = { ...step.details, penalty, ...(restart && step.outcome === 'start' && { restart }) };
      yield { ...step, ...original, trial: step.trial?.subarray(0, model.variableCount), details };
      [stretch, x] = [reformulation.stretch(step.x), original.x];
      if (stretch > slight && isPenaltyTooLow(step, stretch, penalty)) break;
    }
    if (stretch > runawayStretch) continue;
    if (penalty >= 1e8 && stretch > 0.9 * previousStretch) break;
    [start, previousStretch] = [x, stretch];
  }
  return { reason: 'locally-infeasible', message: 'No price on the violation of the constraints reduces it' };
}

/** Near the end of the central path, a row that holds is stretched by only about μ / penalty. */
function isPenaltyTooLow({ outcome, details, multipliers }: Step, stretch: number, penalty: number): boolean {
  const barrier = details.barrier as number;
  const isSettled = outcome === 'accepted' && details.phase === 'main' && barrier <= 1e-5;
  return isSettled && stretch > (1e4 * barrier) / penalty && normInf(multipliers!) > 0.999 * penalty;
}
