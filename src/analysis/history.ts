import type { Step } from '../methods/algorithm.ts';
import type { Details, KktResiduals, Outcome } from '../protocol/results.ts';

/** The vectors of one step, over all of the user's variables and rows. */
export type StepVectors = Pick<Step, 'x' | 'multipliers' | 'boundMultipliers' | 'trial' | 'region'>;

/** One trial step as the driver keeps it. */
export interface TraceRecord {
  index: number;
  outcome: Outcome;
  /** With the user's sign. */
  objective: number;
  kkt: KktResiduals;
  stepNorm: number;
  details: Details;
  /** Since the solve began. */
  seconds: number;
  /** Of the objective, so far. */
  evaluations: number;
  /** Of the minimized objective, as in `Step`. */
  prediction?: Step['prediction'];
  /** Dropped from some records of a very large run; the first and the latest always have them. */
  vectors?: StepVectors;
}
