import type { TraceRecord, StepVectors } from '../analysis/history.ts';
import type { MethodId } from '../methods/catalog.ts';
import type { NamedModel } from '../model/model.ts';
import type { CutOff } from '../protocol/outputs.ts';
import type { FinalRows } from './driver/report.ts';
import type { Run } from './types.ts';

/** A solve, running or finished, as views and debuggers see it. */
export interface SolveState {
  readonly model: NamedModel;
  /** The label of the method that is running. */
  readonly method: string;
  readonly tolerance: number;
  readonly records: readonly TraceRecord[];
  /** Set when the solve has ended. */
  readonly run?: Run;
  /** The vectors of the final point, set with `run`. */
  readonly solution?: StepVectors;
  /** The entries of `run.bounds` and `run.constraints` by their place in the model, set with `run`. */
  readonly finalRows?: FinalRows;
  /** For views of a solve that is not moving: past the limit, a black box's derivatives throw. */
  within<T>(milliseconds: number, work: () => T): T;
  /** Ends the solve with its best point so far. */
  interrupt(): void;
}

export interface SolveObserver {
  /** After every trial step. The solve waits for a returned promise, which is how a debugger pauses it. */
  stepped?(record: TraceRecord): Promise<void> | void;
  /** Once, when `run` is set or the solve has thrown. */
  ended?(): void;
}

/** Whatever runs the user's code: a notebook kernel, the command line, or plain Node. */
export interface Host {
  /** For solves that name no method. */
  defaultMethod(): MethodId | undefined;
  /** What relative paths start from. */
  directory(): string;
  /** True from when the user presses Stop until the cell ends. Called very often. */
  interrupted(): boolean;
  /** Called with every model that is built, before any method can refuse it. */
  modelBuilt(model: NamedModel): void;
  /** Called before the first step of every solve whose `display` is not false. */
  observe(state: SolveState): SolveObserver | undefined;
  /** Shows a value. Showing the same object again redraws it in place. */
  show(value: unknown): void;
}

const plainNode: Host = {
  defaultMethod: () => undefined,
  directory: () => process.cwd(),
  interrupted: () => false,
  modelBuilt: () => undefined,
  observe: () => undefined,
  show: (value) => (exhibits.has(value as object) ? undefined : console.log(value)),
};

export let host: Host = plainNode;

export function setHost(overrides: Partial<Host>): void {
  host = { ...plainNode, ...overrides };
}

/** The solve behind each `Run` and `Stepper`. */
export const solveStates = new WeakMap<object, SolveState>();

/** What the results of `diagnose`, `compare`, `multistart` and `plot` are drawn from, by the object that the user holds. */
export type Exhibit =
  | { kind: 'findings' }
  | (Series & { kind: 'comparison'; entries: { problem: string; method: string; run?: Run; skipped?: string }[] })
  | (Series & { kind: 'multistart'; finished: number; optima: { run: Run; hits: number }[] })
  | { kind: 'plot'; series: PlotSeries[]; options: PlotOptions };

interface Series {
  /** How many solves were planned. */
  total: number;
  cutOff?: CutOff;
}

export const exhibits = new WeakMap<object, Exhibit>();

/** Whether it is a comparison or a multistart with solves to come. */
export function isUnderWay(exhibit: Exhibit | undefined): exhibit is Exhibit & Series {
  if (!exhibit || !('total' in exhibit) || exhibit.cutOff) return false;
  return (exhibit.kind === 'comparison' ? exhibit.entries.length : exhibit.finished) < exhibit.total;
}

/** One curve or set of points. */
export interface PlotSeries {
  /** @default 0, 1, 2... */
  x?: ArrayLike<number>;
  y: ArrayLike<number>;
  /** Shown in the legend. */
  name?: string;
  /** @default 'line' */
  style?: 'line' | 'points' | 'both' | 'bars';
}

export interface PlotOptions {
  title?: string;
  xLabel?: string;
  yLabel?: string;
  logX?: boolean;
  logY?: boolean;
}
