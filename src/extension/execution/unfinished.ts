// Outputs whose work ends with the kernel, which then cannot say so itself.
import type { Metadata, NotebookOutput } from '../../protocol/notebook.ts';
import { mimeTypes, type CutOff } from '../../protocol/outputs.ts';
import { seriesState, type SeriesOutput } from '../../protocol/progress.ts';

export interface Unfinished {
  isPaused: boolean;
  /** The same output, with its work at an end. */
  cutOff(cause: CutOff): NotebookOutput;
}

/** For the output of a solve, a comparison or a multistart that has not ended. */
export function unfinishedWork(output: NotebookOutput): Unfinished | undefined {
  if (!('data' in output)) return undefined;
  const ended = (type: string, view: Metadata, text: string): NotebookOutput => ({
    ...output,
    data: { [type]: view, 'text/plain': text },
  });

  const solve = output.data[mimeTypes.run] as Metadata | undefined;
  if (solve?.state === 'running' || solve?.state === 'paused') {
    return {
      isPaused: solve.state === 'paused',
      cutOff: (state) => ended(mimeTypes.run, { ...solve, state }, 'The kernel ended before this solve did.'),
    };
  }
  const type = [mimeTypes.comparison, mimeTypes.multistart].find((one) => one in output.data);
  const series = type && (output.data[type] as Metadata & SeriesOutput);
  if (!series || seriesState(series, true) !== 'running') return undefined;
  return {
    isPaused: false,
    cutOff: (cutOff) => ended(type, { ...(series as Metadata), cutOff }, output.data['text/plain'] as string),
  };
}
