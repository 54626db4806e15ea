import type { TraceRecord } from '../analysis/history.ts';
import { setHost, type SolveObserver, type SolveState } from '../api/host.ts';
import type { NlProblem } from '../api/nl-problem.ts';
import { solve } from '../api/solve.ts';
import type { Run } from '../api/types.ts';
import { formatNumber, printable } from '../protocol/wording.ts';
import type { Options } from './options.ts';
import { versionLine } from './usage.ts';

export type NlRun = Run<{ x: number[] }, 'c'>;

/** Solves with a log. The time limit and the run's `seconds` count from `started`, and Ctrl+C keeps the best point. */
export async function solveInTerminal(problem: NlProblem, options: Options, started: number): Promise<NlRun> {
  const elapsed = (): number => (performance.now() - started) / 1000;
  const { maxSeconds = Infinity } = options;
  let interrupted = false;
  const interrupt = (): void => {
    interrupted = true;
  };
  process.once('SIGINT', interrupt);
  setHost({ observe: logIterations, interrupted: () => interrupted });
  try {
    const run = await solve(problem, { ...options, maxSeconds: Math.max(0, maxSeconds - elapsed()) });
    const message = `Reached the limit of ${maxSeconds} s; this is the best point so far.`;
    return { ...run, stop: run.stop.reason === 'time-limit' ? { ...run.stop, message } : run.stop, seconds: elapsed() };
  } finally {
    process.off('SIGINT', interrupt);
  }
}

const widths = [5, 16, 11, 13, 10];
const line = (cells: string[], rest: string): string =>
  `${cells.map((cell, i) => cell.padStart(widths[i])).join('')}  ${rest}`;
/** The columns of a method that say most about a step; `Run.trace` has all of them. */
const shownDetails = ['phase', 'kind', 'barrier', 'radius', 'penalty', 'stepLength'];

function logIterations(state: SolveState): SolveObserver {
  const { name, variableCount, rowCount } = state.model;
  const print = (text: string): void => void process.stdout.write(`${text}\n`);
  print(`${versionLine}: ${printable(name)} (variables: ${variableCount}, constraints: ${rowCount})`);
  let method: string | undefined;
  return {
    stepped(record) {
      if (method !== state.method) {
        method = state.method;
        print(`\n${method}\n${line(['step', 'objective', 'violation', 'stationarity', 'size'], 'outcome')}`);
      }
      print(stepText(record));
    },
    ended: () => print(''),
  };
}

function stepText({ index, objective, kkt, stepNorm, outcome, details }: TraceRecord): string {
  const sizes = [kkt.feasibility, kkt.stationarity, stepNorm].map((size) => size.toExponential(2));
  const notes = shownDetails.flatMap((name) => {
    const value = details[name];
    if (value === undefined || value === 'main') return [];
    return typeof value === 'number' ? `${name} ${formatNumber(value, 2)}` : value;
  });
  return line(
    [String(index), objective.toExponential(7), ...sizes],
    `${outcome.padEnd(12)}${notes.join(', ')}`,
  ).trimEnd();
}
