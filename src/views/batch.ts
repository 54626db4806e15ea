import { solveStates } from '../api/host.ts';
import type { SolveState } from '../api/host.ts';
import type { Run } from '../api/types.ts';
import type { BatchOutput, MimeBundle, SolveSummary } from '../protocol/outputs.ts';
import { counted, formatCount, statusName } from '../protocol/wording.ts';
import { bundle, clip } from './bundle.ts';
import { problemFacts } from './problem.ts';
import { solveId } from './solves.ts';
import { solvesText } from './text.ts';
import { highest } from '../protocol/thin.ts';

const keptSolves = 1000;

export function goalOf(run: Run): SolveSummary['goal'] {
  const model = solveStates.get(run)?.model;
  return model && problemFacts(model).goal === 'feasibility' ? 'feasibility' : undefined;
}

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
    goal: goalOf(run),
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
  const counts: BatchOutput['counts'] = [];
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
      const goal = run?.status === 'optimal' ? goalOf(run) : undefined;
      const tally = counts.find((one) => one.status === status && one.goal === goal);
      if (tally) tally.count++;
      else counts.push({ status, goal, count: 1 });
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
          counts,
          seconds,
          solves: { total, items: thinned(room(keptSolves)) },
        }),
        (output) => {
          const tally = output.counts.map(
            ({ status, goal, count }) => `${statusName(status, goal)}: ${formatCount(count)}`,
          );
          return `${[counted(total, 'solve'), ...tally].join(' · ')}\n${solvesText(output.solves)}`;
        },
      ),
  };
}
