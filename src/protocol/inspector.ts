// What the output renderer and the inspector panel say to the extension. Nothing here is saved.
// Runs and answers are encoded `Json`, which the extension passes on without looking inside.
import type { Json } from './encoding.ts';
import type { Activity, History, RunOutput, SolveId, Structure, Surface } from './outputs.ts';
import type { SourceLocation } from './results.ts';

/** The solve that the inspector is to show. */
export interface InspectorTarget {
  solve: SolveId;
  /** The run output as saved. Without it the panel has only the kernel to ask. */
  run?: Json;
  /** The step to select. Without it the latest is selected, and followed as the solve goes on. */
  iteration?: number;
}

/** Both the renderer and the panel send these. Their fields come from a notebook file, so they are not to be trusted. */
export type EditorRequest =
  | { type: 'reveal-source'; location: SourceLocation }
  /** Asks where to save, offering `name`: a file name without folders that ends in .csv, .json, .svg or .png. */
  | { type: 'save-export'; name: string; content: string; encoding: 'utf8' | 'base64' };

/** From the renderer. Nothing is sent back. */
export type RendererMessage = EditorRequest | ({ type: 'open-inspector' } & InspectorTarget);

/** From the panel. */
export type PanelMessage =
  | EditorRequest
  /** Sent on every load of the page, and answered with `show`. */
  | { type: 'ready' }
  /** Always answered, with an `answer` that repeats `request`. A query never starts a kernel. */
  | { type: 'query'; request: number; solve: SolveId; query: Query };

/** To the panel. */
export type PanelUpdate =
  /** To follow a debug session, send this each time that it stops. */
  | ({ type: 'show' } & InspectorTarget)
  /** `answer` is what `answerQuery` returned; it is absent if there is no kernel, or it ended before answering. */
  | { type: 'answer'; request: number; answer?: Json };

/** A variable or a constraint at one step, with its share of the KKT residuals. */
export interface BreakdownRow {
  label: string;
  value: number;
  lower: number;
  upper: number;
  active: Activity;
  multiplier: number;
  stationarity: number | null;
  feasibility: number;
  complementarity: number;
  dualSign: number;
  standardError?: number;
}

export interface Ordering {
  /** Keeps the rows whose text holds this, in any letter case. */
  filter: string;
  sort?: { column: string; descending: boolean };
}

export interface Points {
  index: number[];
  x: number[];
  /** The objective, where the surface has one variable. */
  y: number[];
}

export interface Landscape {
  surface: Surface;
  path: Points;
  rejected: Points;
  /** The selected step, from the iterate before it. */
  step: { at: [number, number]; from?: [number, number]; trial?: [number, number] };
  /** Half-axes of the trust region around `step.from`. */
  region?: [number, number];
}

/** Along a step, from the iterate before it (0) to the point first tried (1). */
export interface StepProfile {
  fraction: number[];
  objective: number[];
  /** The method's model; the tangent if `tangent`, for a method that has none. */
  model: number[];
  tangent: boolean;
  /** The largest violation, for a problem with constraints. */
  violation?: number[];
  /** How far the method went. */
  taken: number;
}

/** Of the Lagrangian's Hessian, for the minimized objective, on the directions that keep the active limits. */
export interface Spectrum {
  /** Ascending. */
  eigenvalues: number[];
  /** False for estimates, which lie within the true spectrum and are best at its ends. */
  complete: boolean;
  active: number;
  /** Eigenvalues smaller than this in size cannot be told from zero. */
  noise: number;
}

/** Each query's parameters and result. An `iteration` is a place in the trace. */
export interface Queries {
  /** The run with its whole trace, or null if it is still as `known`. */
  run: { parameters: { known?: { steps: number; state: RunOutput['state'] } }; result: RunOutput | null };
  /** Without `iteration`, of the final point. */
  rows: {
    parameters: Ordering & { table: 'variables' | 'constraints'; iteration?: number; offset: number; count: number };
    result: { matching: number; rows: BreakdownRow[] };
  };
  /** Of the variables and constraints that change most, among those that match. */
  history: { parameters: { filter: string }; result: History };
  /** `axes` are labels; an empty one is chosen by the kernel. */
  landscape: { parameters: { iteration: number; axes: [string, string]; zoom: 'path' | 'step' }; result: Landscape };
  step: { parameters: { iteration: number }; result: StepProfile };
  spectrum: { parameters: { iteration: number }; result: Spectrum };
  structure: { parameters: { iteration: number }; result: Structure };
}
export type QueryKind = keyof Queries;
export type Query<K extends QueryKind = QueryKind> = { [P in K]: { kind: P } & Queries[P]['parameters'] }[K];

/**
 * `gone`: the kernel does not hold the solve. `refused`: why this query has no result, in words for the user, and
 * `instead` a step nearby that would have one.
 */
export type Answer<K extends QueryKind = QueryKind> =
  { result: Queries[K]['result'] } | { refused: string; instead?: number } | { gone: true };
