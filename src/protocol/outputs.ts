// The outputs that notebooks save. Every version must stay readable, so a field is never renamed, removed or given a
// new meaning. Readers ignore fields that they do not know; `version` rises only when an older reader would be misled.
// The types show outputs as they are before `encode` and after `decode`. Users' names are values, never keys.
import type { Json } from './encoding.ts';
import type { DerivativeSource, Finding, KktResiduals, Outcome, Status, Stop } from './results.ts';

export const outputVersion = 1;

/** Each kind of output, by the middle of its MIME type. */
export interface Outputs {
  run: RunOutput;
  batch: BatchOutput;
  comparison: ComparisonOutput;
  multistart: MultistartOutput;
  plot: PlotOutput;
  table: TableOutput;
  problem: ProblemOutput;
  findings: FindingsOutput;
}
export type OutputKind = keyof Outputs;

export const mimeTypes = {
  run: 'application/vnd.karush.run+json',
  batch: 'application/vnd.karush.batch+json',
  comparison: 'application/vnd.karush.comparison+json',
  multistart: 'application/vnd.karush.multistart+json',
  plot: 'application/vnd.karush.plot+json',
  table: 'application/vnd.karush.table+json',
  problem: 'application/vnd.karush.problem+json',
  findings: 'application/vnd.karush.findings+json',
} as const satisfies Record<OutputKind, string>;

/** One output as nbformat's `data`: plain text, and at most one of `mimeTypes` with an encoded object, its `version` included. */
export type MimeBundle = { 'text/plain': string; [mimeType: string]: Json };

/** Joins the editor's metadata of each output that a kernel sends. No serializer writes it, so one from a file lacks it. */
export const liveMark = { karushLive: true } as const;

/** Names a solve in the kernel that ran it. No two kernels give out the same one. */
export type SolveId = string;

export type Goal = 'minimize' | 'maximize' | 'least-squares' | 'feasibility';

export interface ProblemFacts {
  name: string;
  goal: Goal;
  variables: number;
  constraints: number;
  derivatives: DerivativeSource;
}

/** A list that may have been thinned: it was if `items` is shorter than `total`. */
export interface Thinned<T> {
  total: number;
  items: T[];
}

export type Cell = number | string | null;

export interface Column {
  name: string;
  values: Cell[];
}

/** Trial steps as columns of equal length, thinned if shorter than `total`. */
export interface Trace extends Record<keyof KktResiduals, number[]> {
  total: number;
  index: number[];
  outcome: Outcome[];
  objective: number[];
  stepNorm: number[];
  /** The method's own columns; null where a step has no value. */
  details: Column[];
}

/** Which limit holds a variable or a constraint: '' for none. */
export type Activity = '' | 'lower' | 'upper' | 'equal';

/** Variables or constraints as columns of equal length, thinned if shorter than `total`. */
export interface Limits {
  total: number;
  /** Place in the model, from 0. */
  position: number[];
  label: string[];
  lower: number[];
  upper: number[];
}

/** What those variables or constraints are at one point. */
export interface Standing {
  value: number[];
  active: Activity[];
  /** The shadow price, as in `Row`. */
  multiplier: number[];
}

/** Each one's share of the KKT residuals; that of feasibility follows from its value and limits. */
export interface Shares {
  /** Variables only. */
  stationarity?: number[];
  complementarity: number[];
  dualSign: number[];
}

export interface SolutionTable extends Limits, Standing {
  standardError?: number[];
}

/** The same variables and constraints at several steps. */
export interface History {
  variables: Limits;
  constraints: Limits;
  /** In the order of `index`, the step's place in the trace. */
  steps: { index: number; variables: Standing & Shares; constraints: Standing & Shares }[];
}

export interface RunOutput {
  solve: SolveId;
  /** 'failed': the user's code threw. 'stopped': it was cut off before it could return a point. */
  state: 'running' | 'paused' | 'finished' | 'failed' | 'stopped';
  problem: ProblemFacts;
  method: string;
  tolerance: number;
  /** These five are of the latest step until the solve has finished. */
  objective: number;
  kkt: KktResiduals;
  iterations: number;
  evaluations: number;
  seconds: number;
  /** Once finished. */
  verdict?: { status: Status; stop: Stop; skippedChecks: string[] };
  findings: Thinned<Finding>;
  trace: Trace;
  /** Absent while running, and where the functions could not be evaluated. */
  solution?: { variables: SolutionTable; constraints: SolutionTable };
  /** For least squares. */
  residuals?: { total: number; position: number[]; value: number[] };
  /** For small problems, so that the inspector needs no kernel. */
  history?: History;
}

/** One solve among many. */
export interface SolveSummary {
  /** Where the kernel may still hold the solve. */
  solve?: SolveId;
  problem: string;
  method: string;
  /** Absent if the solve threw or was skipped, and then `message` says why. */
  result?: { status: Status; objective: number; iterations: number; evaluations: number; seconds: number };
  message?: string;
  /** Set if the problem has no objective, so that 'optimal' means only feasible. */
  goal?: 'feasibility';
}

/** The solves of a cell that ran too many to show each. `number` counts from 1. */
export interface BatchOutput {
  /** Feasibility problems that were solved have a count of their own, with `goal`. */
  counts: { status: Status | 'failed'; goal?: 'feasibility'; count: number }[];
  seconds: number;
  solves: Thinned<SolveSummary & { number: number }>;
}

export type Cost = 'iterations' | 'evaluations' | 'seconds';

/** One method's accepted steps. `error` is the largest KKT residual. */
export interface Curve extends Record<Cost, number[]> {
  method: string;
  objective: number[];
  error: number[];
  /** In the landscape's two variables. */
  path?: { x: number[]; y: number[] };
}

/** Dolan and Moré (2002): a method solved `share[k]` of the problems within `ratio[k]` times the least cost. */
export interface Profile {
  cost: Cost;
  methods: { method: string; ratio: number[]; share: number[] }[];
}

/** Why a comparison or a multistart ended early: by Stop or a restart, or by an exception or a crash. */
export type CutOff = 'stopped' | 'failed';

export interface ComparisonOutput {
  /** Pairs of a problem and a method; more than `solves.total` until the last has had its turn. */
  planned: number;
  cutOff?: CutOff;
  problems: number;
  methods: { method: string; solved: number; attempted: number }[];
  /** Set if any run is of a problem with no objective. */
  hasFeasibility?: boolean;
  solves: Thinned<SolveSummary>;
  /** On one problem. */
  curves?: Curve[];
  surface?: Surface;
  /** On many. */
  profiles?: Profile[];
}

export interface Axis {
  position: number;
  label: string;
  lower: number;
  upper: number;
  ticks: number[];
}

/** The functions on a grid over one or two variables, the others held still. Grids run along `x` first; NaN is undefined. */
export interface Surface {
  x: Axis;
  y?: Axis;
  /** How many variables are held still. */
  held: number;
  maximize: boolean;
  objective: number[];
  /** Positive where an inequality is violated. */
  violation?: number[];
  /** Zero where an equality holds. */
  equalities: { label: string; values: number[] }[];
}

export interface MultistartOutput {
  planned: number;
  finished: number;
  cutOff?: CutOff;
  /** The first variables, whose values are in each `x`. */
  labels: Thinned<string>;
  /** Best first. */
  optima: Thinned<SolveSummary & { hits: number; x: number[] }>;
  /** Set if a start found the problem unbounded. */
  unbounded?: boolean;
  /** The run that is returned as best, if it is neither a solution nor unbounded. */
  leastBad?: SolveSummary;
}

export interface PlotOutput {
  title?: string;
  xLabel?: string;
  yLabel?: string;
  logX?: boolean;
  logY?: boolean;
  series: Thinned<{
    name?: string;
    style: 'line' | 'points' | 'both' | 'bars';
    total: number;
    x: number[];
    y: number[];
  }>;
}

/** The first rows and columns of an array of records or a matrix. */
export interface TableOutput {
  rows: number;
  columns: Thinned<Column>;
}

/** Where a matrix has entries, counted in square bins of `bin` rows and columns, row by row. */
export interface Sparsity {
  rows: number;
  columns: number;
  entries: number;
  bin: number;
  counts: number[];
  /** When `bin` is 1. */
  rowLabels?: string[];
  columnLabels?: string[];
}

/** Either matrix is absent if it is empty or too large to build. */
export interface Structure {
  jacobian?: Sparsity;
  hessian?: Sparsity;
}

export interface ProblemOutput extends Structure {
  problem: ProblemFacts;
  bounded: number;
  equalities: number;
  groups: Thinned<{ kind: 'variable' | 'constraint'; name: string; size: number; limits: string }>;
  findings: Thinned<Finding>;
}

export interface FindingsOutput {
  findings: Thinned<Finding>;
}
