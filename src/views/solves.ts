import { randomUUID } from 'node:crypto';
import type { SolveState } from '../api/host.ts';
import type { SolveId } from '../protocol/outputs.ts';

const keptSolves = 30;
const keptBytes = 200e6;

const ids = new WeakMap<SolveState, SolveId>();
const states = new Map<SolveId, WeakRef<SolveState>>();
const forget = new FinalizationRegistry<SolveId>((id) => states.delete(id));
/** Oldest first. The rest last as long as the user holds their `Run`. */
const latest = new Set<SolveState>();

/** The name by which the inspector asks about a solve. Naming one keeps it among the latest few. */
export function solveId(state: SolveState): SolveId {
  let id = ids.get(state);
  if (id === undefined) {
    id = randomUUID();
    ids.set(state, id);
    states.set(id, new WeakRef(state));
    forget.register(state, id);
  }
  keep(state);
  return id;
}

export function findSolve(id: SolveId): SolveState | undefined {
  const state = states.get(id)?.deref();
  if (state) keep(state);
  return state;
}

function keep(state: SolveState): void {
  latest.delete(state);
  latest.add(state);
  let bytes = 0;
  for (const held of latest) bytes += roughBytes(held);
  for (const oldest of latest) {
    if (oldest === state || (latest.size <= keptSolves && bytes <= keptBytes)) break;
    latest.delete(oldest);
    bytes -= roughBytes(oldest);
  }
}

function roughBytes({ model, records }: SolveState): number {
  const size = model.variableCount + model.rowCount;
  return size * (1000 + 16 * Math.min(records.length, 200)) + 500 * records.length;
}
