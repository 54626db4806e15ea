// How far a comparison or a multistart has come. The kernel, the editor and the views must agree on that.
import type { ComparisonOutput, CutOff, MultistartOutput } from './outputs.ts';
import { statusName } from './wording.ts';

export type SeriesOutput = ComparisonOutput | MultistartOutput;

/** 'abandoned': it was running when its notebook was saved. */
export type SeriesState = 'running' | 'finished' | 'abandoned' | CutOff;

export function solvesDone(output: SeriesOutput): number {
  return 'solves' in output ? output.solves.total : output.finished;
}

/** @param live Whether the output came from a kernel, and not from a file. */
export function seriesState(output: SeriesOutput, live: boolean): SeriesState {
  return output.cutOff ?? (solvesDone(output) >= output.planned ? 'finished' : live ? 'running' : 'abandoned');
}

/** What heads a series that has not run to its end. */
export function unfinishedName(state: Exclude<SeriesState, 'finished'>): string {
  return state === 'stopped' ? 'Stopped' : state === 'failed' ? statusName(state) : 'Not finished';
}
