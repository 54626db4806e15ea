import { Graph, GraphTooLarge } from '../graph.ts';
import { cleanUp } from './leftovers.ts';
import { runtime } from './runtime.ts';
import { type Escape, idleState, type Leftovers, type State, state } from './state.ts';
import { Tape } from './tape.ts';
import { Traced } from './values.ts';

const host = globalThis as { __karush?: typeof runtime };
let refreshPending = false;

/**
 * V8 folds away the test that opens each compiled function only while the property has never changed.
 * Defining it anew restores that, and keeps small functions that were traced as fast as those that were not.
 */
function refreshHandle(): void {
  refreshPending = false;
  const value = host.__karush;
  delete host.__karush;
  Object.defineProperty(host, '__karush', { value, writable: true, configurable: true });
}

refreshHandle();

/** Runs `body` with compiled functions switched to their recording copies, and cleans up after them. */
function withRuntime<T>(body: (leftovers: Leftovers) => T): T {
  const [outerState, outerHandle] = [{ ...state }, host.__karush];
  const leftovers: Leftovers = { holders: new Set(), stored: new Set(), cleaners: [], count: 0 };
  host.__karush = runtime;
  try {
    return body(leftovers);
  } finally {
    host.__karush = outerHandle;
    Object.assign(state, idleState(), { leftovers });
    cleanUp(leftovers);
    Object.assign(state, outerState);
    if (!refreshPending) queueMicrotask(refreshHandle);
    refreshPending = true;
  }
}

/** Undoes what a trace left behind when execution was terminated in the middle of it, which skips `finally`. */
export function resetTracer(): void {
  host.__karush = undefined;
  state.tape = undefined;
  state.speculation = -1;
  if (state.leftovers) cleanUp(state.leftovers);
  Object.assign(state, idleState());
  refreshHandle();
}

/** How one call of a user's function went. */
export interface Call extends Pick<State, 'foreignSite' | 'kept' | 'steered'> {
  result: unknown;
  escape?: Escape;
  /** Whether it threw, which the same call on plain numbers may not. */
  threw: boolean;
}

export interface Recorder {
  tape: Tape;
  variables: Traced[];
  /** The result must be read before `record` returns, when traced values in the user's arrays become plain. */
  call(code: () => unknown, keepsComparisons: boolean): Call;
  /** Runs code as it runs outside a trace, so that an exception is the one that the user would see. */
  plainly(code: () => unknown): void;
}

/** Traces at the point x: `body` calls the user's functions, and reads their results. */
export function record<T>(x: Float64Array, body: (recorder: Recorder) => T, graph = new Graph()): T {
  const tape = new Tape(graph);
  const variables = new Array<Traced>(x.length);
  for (let i = 0; i < x.length; i++) variables[i] = new Traced(x[i], tape.graph.variable(i), tape.id, false);
  return withRuntime((leftovers) =>
    body({
      tape,
      variables,
      call(code, keepsComparisons) {
        Object.assign(state, idleState(), { tape, leftovers, keepsComparisons });
        try {
          return ended(code(), false);
        } catch (error) {
          if (error instanceof GraphTooLarge) throw error;
          state.escape ??= { reason: 'throws an exception on traced values, but not on numbers', site: state.site };
          return ended(undefined, true);
        }
      },
      plainly(code) {
        Object.assign(state, idleState(), { leftovers });
        host.__karush = undefined;
        code();
        host.__karush = runtime;
      },
    }),
  );
}

function ended(result: unknown, threw: boolean): Call {
  const { escape, foreignSite, kept, steered } = state;
  return { result, threw, escape, foreignSite, kept, steered };
}

/** Calls a constraint on plain numbers, keeping the two sides of the chosen comparisons for `read`. */
export function keepComparisons<T>(code: () => unknown, keeps: State['keeps'], read: (call: Call) => T): T {
  return withRuntime((leftovers) => {
    Object.assign(state, idleState(), { leftovers, keepsComparisons: true, keeps });
    return read(ended(code(), false));
  });
}
