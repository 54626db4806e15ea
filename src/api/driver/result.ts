import type { Judgement } from '../../analysis/verdict.ts';
import type { Context, Step } from '../../methods/algorithm.ts';
import type { Configured } from '../../methods/configured.ts';
import type { Evaluations } from '../../model/counted.ts';
import type { Vector } from '../../linalg/vector.ts';
import type { KktResiduals, Stop } from '../../protocol/results.ts';
import type { Clock } from './clock.ts';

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
export interface MeasuredStep {
  step: Step;
  /** In the driver's model, which a reformulation's objective may differ from. */
  objective: number;
  kkt: KktResiduals;
  method: Configured;
}

export interface Result {
  judgement: Judgement;
  stop: Stop;
  method: Configured;
  /** For iterates that ran away: the status that they earn once the constraints are known to be satisfiable. */
  asIfFeasible?: 'unbounded' | 'feasible';
}

export const statusRank = { unbounded: 4, optimal: 3, saddle: 2, feasible: 2, infeasible: 1, undefined: 0 };

/** The earlier result, unless the later is better. */
export function better(earlier: Result | undefined, later: Result): Result {
  if (!earlier) return later;
  const [a, b] = [earlier.judgement, later.judgement];
  const lead = statusRank[a.status] - statusRank[b.status];
  if (lead !== 0) return lead > 0 ? earlier : later;
  if (a.status !== 'infeasible') return b.objective < a.objective ? later : earlier;
  // A stationary point of the violation is evidence of a conflict, which a point that was merely passed is not.
  const [isEarlierFinal, isLaterFinal] = [earlier, later].map(({ stop }) => stop.reason === 'locally-infeasible');
  const margin = isEarlierFinal === isLaterFinal ? 0.9 : isLaterFinal ? 2 : 0.5;
  return b.kkt.feasibility < margin * a.kkt.feasibility ? later : earlier;
}
