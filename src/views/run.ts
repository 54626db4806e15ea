import type { SolveState } from '../api/host.ts';
import type { History, MimeBundle, RunOutput } from '../protocol/outputs.ts';
import { headlineText } from '../protocol/wording.ts';
import { bundle, clip, clipMessage, savedFindings } from './bundle.ts';
import type { Room } from './bundle.ts';
import { historyOf } from './history.ts';
import { problemFacts } from './problem.ts';
import { currentSolution, finalSolution, fitResiduals } from './solution.ts';
import { solveId } from './solves.ts';
import { runText } from './text.ts';
import { moved, traceColumns } from './trace.ts';

/** What a solve without a `run` is doing. */
export type Phase = Exclude<RunOutput['state'], 'finished'>;

const phases = new WeakMap<SolveState, Phase>();

const smallProblem = 100;
const historyEntries = 1500;
/** The most that a black box's history may take, and then the most that its last step may. */
const blackBoxMilliseconds = 500;

/** The output of a solve. Once `state.run` is set it is finished, whatever `phase` says. 'running' evaluates nothing. */
export function renderSolve(state: SolveState, phase: Phase = 'running'): MimeBundle {
  phases.set(state, phase);
  const running = !state.run && phase === 'running';
  return bundle('run', (room) => runOutput(state, room, room(running ? 200 : 1000)), runText);
}

/** The first line of a finished solve's output, without the work of the rest. */
export function solveHeadline({ model, method, records, run }: SolveState): string {
  const { status, objective, iterations, seconds } = run!;
  const facts = { problem: problemFacts(model), method, objective, iterations, seconds };
  return headlineText({ ...facts, state: 'finished', verdict: { status }, trace: { total: records.length } });
}

/** As it was last shown. */
export function phaseOf(state: SolveState): RunOutput['state'] {
  return state.run ? 'finished' : (phases.get(state) ?? 'running');
}

export function runOutput(state: SolveState, room: Room, traceLimit: number): RunOutput {
  const { model, records, run } = state;
  const phase = phaseOf(state);
  const latest = records.at(-1);
  const output: RunOutput = {
    solve: solveId(state),
    state: phase,
    problem: problemFacts(model),
    method: clip(state.method),
    tolerance: state.tolerance,
    objective: (run ?? latest)?.objective ?? NaN,
    kkt: (run ?? latest)?.kkt ?? { stationarity: NaN, feasibility: NaN, complementarity: NaN, dualSign: NaN },
    iterations:
      run?.iterations ??
      records.reduce((count, record) => count + Number(moved(record) && record.outcome !== 'start'), 0),
    evaluations: run?.evaluations.objective ?? latest?.evaluations ?? 0,
    seconds: (run ?? latest)?.seconds ?? 0,
    verdict: run && {
      status: run.status,
      stop: { reason: run.stop.reason, message: clipMessage(run.stop.message) },
      skippedChecks: run.skippedChecks.slice(0, 30).map((name) => clip(name)),
    },
    findings: savedFindings(run?.findings ?? model.notes, room),
    trace: traceColumns(records, traceLimit),
  };
  if (phase !== 'paused' && phase !== 'finished') return output;
  return {
    ...output,
    solution: unlessItThrows(() => (run ? finalSolution(state, run, room(500)) : currentSolution(state, room(500)))),
    residuals: unlessItThrows(() => fitResiduals(state, room(2000))),
    history: unlessItThrows(() => savedHistory(state, room)),
  };
}

/** These parts call the user's code again, and an output is still worth having without them. */
function unlessItThrows<T>(build: () => T): T | undefined {
  try {
    return build();
  } catch {
    return undefined;
  }
}

function savedHistory(state: SolveState, room: Room): History | undefined {
  const { model, records } = state;
  const size = model.variableCount + model.rowCount;
  if (size > smallProblem || records.length === 0) return undefined;
  // A black box may be slow, and showing a solve must not add much to its time, or outlast the patience of Stop.
  const share = Math.min(Math.max(20, 50 * records.at(-1)!.seconds), blackBoxMilliseconds);
  const milliseconds = model.derivatives === 'exact' ? Infinity : share;
  const steps = room(Math.min(150, historyEntries / size));
  return state.within(milliseconds + blackBoxMilliseconds, () =>
    historyOf(state, { steps, entries: size, milliseconds }),
  );
}
