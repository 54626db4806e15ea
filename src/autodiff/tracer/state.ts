import type { Tape } from './tape.ts';

/** Why a function could not be traced. The reason completes "The function …". */
export interface Escape {
  reason: string;
  site: number;
}

/** The places outside the traced code where it may have left traced values. */
export interface Leftovers {
  /** Objects that were written to. */
  holders: Set<object>;
  /** Objects that were stored, and may hold traced values at any depth. */
  stored: Set<object>;
  /** Each cleans one variable. */
  cleaners: (() => void)[];
  /** How many values were stored in all. */
  count: number;
}

/** What the runtime knows about the one call of the user's function that is under way. */
export interface State {
  /** Absent when the code runs on plain numbers, and after an escape. */
  tape?: Tape;
  leftovers?: Leftovers;
  escape?: Escape;
  /** The latest call or store, which gets the blame if native code converts a traced value. */
  site: number;
  /** The latest call that handed objects to code that was not compiled. */
  foreignSite: number;
  /** In a constraint, comparisons are kept as conditions and not reduced to booleans. */
  keepsComparisons: boolean;
  /** On plain numbers: which comparisons to keep, by place and by their turn among those that might be kept. */
  keeps?: (site: number, turn: number) => boolean | 'settled';
  turn: number;
  /** For each turn of a trace, how its comparison was kept. */
  kept: (boolean | 'settled')[];
  /** Whether the variables may have decided a plain boolean. */
  steered: boolean;
  /** While a branch runs that the code may not have taken: how many more calls it may make. Otherwise -1. */
  speculation: number;
  /** Counts the things done that may have had an effect. */
  effects: number;
  /** Inside `console.log(…)`, whose text is no part of the result. */
  quiet: boolean;
}

export function idleState(): State {
  return {
    tape: undefined,
    leftovers: undefined,
    escape: undefined,
    site: 0,
    foreignSite: 0,
    keepsComparisons: false,
    keeps: undefined,
    turn: 0,
    kept: [],
    steered: false,
    speculation: -1,
    effects: 0,
    quiet: false,
  };
}

export const state = idleState();

/** Thrown to abandon a speculative branch. No `catch` of the user's can lie in its way. */
const abandoned = Symbol('abandoned');

/** Called before anything that a branch not taken must not do. */
export function requireCertainty(): void {
  if (state.speculation >= 0) throw abandoned;
}

/** Called before anything that may have an effect. */
export function effect(): void {
  requireCertainty();
  state.effects++;
}

/**
 * Gives up on the trace. The user's function runs on to its end on plain numbers, since an exception could be
 * swallowed by its `catch`, or leave its data half changed.
 */
export function escape(reason: string, site: number): void {
  requireCertainty();
  if (!state.tape || state.quiet) return;
  state.escape = { reason, site };
  state.tape = undefined;
}
