/** Largest absolute entries, in the problem's own units. */
export interface KktResiduals {
  stationarity: number;
  feasibility: number;
  complementarity: number;
  dualSign: number;
}

/** What a point is, judged apart from the method. 'optimal' always means locally optimal. */
export type Status = 'optimal' | 'saddle' | 'feasible' | 'infeasible' | 'unbounded' | 'undefined';

export type StopReason =
  | 'converged'
  | 'iteration-limit'
  | 'time-limit'
  | 'interrupted'
  | 'stalled'
  | 'locally-infeasible'
  | 'diverging'
  | 'evaluation-error';

/** Why a method ended, with the measured value and its threshold in `message`. */
export interface Stop {
  reason: StopReason;
  message: string;
}

/** 'invalid': the functions were undefined at the trial point. 'backtracked': accepted after shortening. */
export type Outcome = 'start' | 'accepted' | 'rejected' | 'backtracked' | 'invalid';

/** Where derivatives came from: the traced code, the user's own functions, or differences. */
export type DerivativeSource = 'exact' | 'supplied' | 'finite-difference';

/** A method's own columns: radius, ratio, penalty, barrier, reference, kind of step... */
export type Details = Record<string, number | string>;

/** One scalar constraint or one variable's bounds. A constant side is the limit; if both sides vary, `value` is left − right. */
export interface Row {
  /** `volume`, `capacity[3]`, `x[2][0]` */
  label: string;
  value: number;
  lower: number;
  upper: number;
  violation: number;
  active: boolean;
  /** Shadow price: d(optimal objective) / d(the active limit), under `minimize` and `maximize` alike. */
  multiplier: number;
}

/** A place in the text that the user wrote; both numbers count from 1. */
export interface SourceLocation {
  /** A file's path, or a cell's URI. */
  source: string;
  line: number;
  column: number;
}

export type FindingCode =
  | 'undefined-value'
  | 'undefined-derivative'
  | 'conflicting-constraints'
  | 'dependent-constraints'
  | 'negative-curvature'
  | 'flat-direction'
  | 'unused-variable'
  | 'unbounded-direction'
  | 'bad-scaling'
  | 'nonsmooth'
  | 'wrong-derivative'
  | 'not-deterministic'
  | 'finite-differences'
  | 'slow-convergence';

/** Something wrong with a problem or a run, and what to try. */
export interface Finding {
  code: FindingCode;
  severity: 'error' | 'warning' | 'note';
  /** What is wrong, with the numbers. */
  message: string;
  /** What to try. */
  advice: string;
  /** Labels of the variables and rows involved. */
  involves: string[];
  location?: SourceLocation;
}
