import type { Vector } from '../linalg/vector.ts';
import type { Reduction } from '../model/fixed-variables.ts';
import type { Iterate, Model, NamedModel } from '../model/model.ts';
import type { KktResiduals, Status, Stop } from '../protocol/results.ts';
import type { TraceRecord } from './history.ts';

/** What a point is. Activity is -1 at a lower limit, 1 at an upper one or an equality, and 0 otherwise. */
export interface Verdict extends Required<Iterate> {
  status: Status;
  kkt: KktResiduals;
  /** The minimized objective. */
  objective: number;
  constraints: Vector;
  activeRows: Int8Array;
  activeBounds: Int8Array;
  /** For a saddle: a unit direction that keeps the active limits, and the Lagrangian's curvature along it. */
  negativeCurvature?: { direction: Vector; curvature: number };
}

/** All that the checks behind findings may look at. */
export interface Evidence {
  model: NamedModel;
  /** Where the solve ended, or the point given to `diagnose`. */
  x: Vector;
  /** The solve's own, whose matrices have been ordered already. */
  reduction?: Reduction;
  /** Absent in `diagnose`. */
  run?: {
    verdict: Verdict;
    stop: Stop;
    method: string;
    start: Vector;
    /** The solve's typical sizes, which after a warm start are not those of `start`. */
    typical?: Vector;
    tolerance: number;
    records: readonly TraceRecord[];
  };
  /** Solves a helper problem with the default solver, unseen. */
  solve(model: Model, maxSeconds: number): Verdict;
  /** The `performance.now()` by which all checks must have ended. */
  deadline: number;
  /** True once the user has pressed Stop. */
  interrupted(): boolean;
}
