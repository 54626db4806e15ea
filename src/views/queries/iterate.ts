import type { StepVectors, TraceRecord } from '../../analysis/history.ts';
import type { SolveState } from '../../api/host.ts';

/** Why a query has no result, in words for the user. */
export class Refusal extends Error {
  constructor(
    message: string,
    readonly instead?: number,
  ) {
    super(message);
  }
}

export type WholeRecord = TraceRecord & { vectors: StepVectors };

export function recordAt({ records }: SolveState, iteration: number): WholeRecord {
  const record = records[iteration];
  if (!record) throw new Refusal(`This solve has no step ${iteration}.`);
  if (record.vectors) return record as WholeRecord;
  const nearest = records.reduce(
    (best, { index, vectors }) => (vectors && Math.abs(index - iteration) < Math.abs(best - iteration) ? index : best),
    0,
  );
  throw new Refusal(`The point of step ${iteration} was dropped to save memory.`, nearest);
}

/** The record whose point a step was taken from; none for a start, or if that point was dropped. */
export function recordBefore({ records }: SolveState, record: TraceRecord): WholeRecord | undefined {
  const before = record.outcome === 'start' ? undefined : records[record.index - 1];
  return before?.vectors ? (before as WholeRecord) : undefined;
}

/** A black box, and code that is traced again, read the notebook's variables as they are now, and those may have changed. */
export function requireUnchanged({ model, records, run }: SolveState): void {
  const record = records.findLast(({ vectors, objective }) => vectors && Number.isFinite(objective));
  if (!record || run?.findings.some(({ code }) => code === 'not-deterministic')) return;
  const now = model.sense * model.objective(record.vectors!.x);
  const size = Math.max(Math.abs(record.objective), 1e-6 * Math.abs(records[0].objective) || 0);
  if (!(Math.abs(now - record.objective) <= 1e-6 * size)) {
    throw new Refusal('The objective no longer gives the values that it gave during this solve. Run the cell again.');
  }
}
