import { solveStates } from '../api/host.ts';
import type { SolveState } from '../api/host.ts';
import type { Run } from '../api/types.ts';
import type { BatchOutput, MimeBundle, SolveSummary } from '../protocol/outputs.ts';
import { counted, formatCount, statusName } from '../protocol/wording.ts';
import { bundle, clip } from './bundle.ts';
import { solveId } from './solves.ts';
import { solvesText } from './text.ts';
import { highest } from '../protocol/thin.ts';

const keptSolves = 1000;

/** `inspectable` lets the row open the inspector, which may keep the solve in memory for a while. */
export function summarize(problem: string, method: string, run: Run, inspectable: boolean): SolveSummary {
  const state = inspectable ? solveStates.get(run) : undefined;
  const { status, objective, iterations, evaluations, seconds } = run;
  return {
    solve: state && solveId(state),
    problem: clip(problem),
    method: clip(method),
    result: { status, objective, iterations, evaluations: evaluations.objective, seconds },
    message: status === 'optimal' ? undefined : clip(run.stop.message, 300),
  };
}

/** One output for many solves. */
export interface Batch {
  /** Counts a solve that has ended. */
  add(state: SolveState): void;
  render(): MimeBundle;
}

/** Its memory is bounded: it counts every solve, and lists failures first, then the earliest, and the latest. */
export function createBatch(): Batch {
  const counts = new Map<BatchOutput['counts'][number]['status'], number>();
  let solves: BatchOutput['solves']['items'] = [];
  let total = 0;
  let seconds = 0;

  const thinned = (limit: number): typeof solves => {
    const score = (k: number): number => (k === solves.length - 1 ? 2 : solves[k].result?.status === 'optimal' ? 0 : 1);
    return highest(solves.length, limit, score).map((k) => solves[k]);
  };

  return {
    add({ model, method, run }) {
      const status = run?.status ?? 'failed';
      counts.set(status, (counts.get(status) ?? 0) + 1);
      seconds += run?.seconds ?? 0;
      const summary = run
        ? summarize(model.name, method, run, status !== 'optimal')
        : { problem: clip(model.name), method: clip(method), message: statusName('failed') };
      solves.push({ number: ++total, ...summary });
      if (solves.length >= 2 * keptSolves) solves = thinned(keptSolves);
    },
    render: () =>
      bundle(
        'batch',
        (room) => ({
          counts: [...counts].map(([status, count]) => ({ status, count })),
          seconds,
          solves: { total, items: thinned(room(keptSolves)) },
        }),
        (output) => {
          const tally = output.counts.map(({ status, count }) => `${statusName(status)}: ${formatCount(count)}`);
          return `${[counted(total, 'solve'), ...tally].join(' · ')}\n${solvesText(output.solves)}`;
        },
      ),
  };
}
