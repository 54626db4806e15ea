import { subtract, type Vector } from '../../../linalg/vector.ts';
import type { Finding } from '../../../protocol/results.ts';
import { relativeLength } from '../../lagrangian.ts';
import type { Inquiry } from './inquiry.ts';

/** A point at which the model may be undefined, and what that would mean for the run. */
export interface Suspect {
  x: Vector;
  severity: Finding['severity'];
  /** Opens a sentence: `At the start`. */
  where: string;
  /** What came of it, as a sentence with a space before it. */
  outcome: string;
}

/** The start if the solve could not use it, the end of a failed run, and the trial point that blocked one. */
export function suspectPoints(inquiry: Inquiry): Suspect[] {
  const { run, x, succeeded } = inquiry;
  if (!run) return [{ x, severity: 'error', where: 'At this point', outcome: '' }];
  const suspects: Suspect[] = [];
  const wasMoved = run.records[0]?.details.restart !== undefined;
  if (wasMoved || run.records.length <= 1) {
    const hasGoneOn = wasMoved || succeeded;
    const outcome = hasGoneOn ? ' The solve began from another point instead.' : '';
    suspects.push({ x: run.start, severity: hasGoneOn ? 'warning' : 'error', where: 'At the start', outcome });
  }
  if (succeeded || run.stop.reason === 'diverging' || run.stop.reason === 'interrupted') return suspects;
  suspects.push({ x, severity: 'error', where: 'At the last point', outcome: '' });
  return [...suspects, ...blockingTrials(inquiry)];
}

/** Stepping back from an undefined point is routine. It explains a failure only if it went on at the final point. */
function blockingTrials({ run, x, sizes }: Inquiry): Suspect[] {
  const { records, stop } = run!;
  const atEnd = records.filter(({ vectors }) => vectors && relativeLength(subtract(vectors.x, x), sizes) <= 1e-3);
  const refused = atEnd.filter(({ outcome, vectors }) => outcome === 'invalid' && vectors!.trial);
  const isLimit = stop.reason === 'iteration-limit' || stop.reason === 'time-limit';
  if (refused.length < (isLimit ? 10 : stop.reason === 'evaluation-error' ? 1 : 2)) return [];
  const outcome = ` The solve ended at the edge of this region, after ${refused.length} of its last steps led into it.`;
  const { index, vectors } = refused.at(-1)!;
  return [{ x: vectors!.trial!, severity: 'error', where: `At the trial point of step ${index}`, outcome }];
}
