import { evaluateNodes } from '../autodiff/evaluate.ts';

import { allFinite, equal, type Vector } from '../linalg/vector.ts';
import type { GraphFunctions } from './graph-model.ts';
import { nearbyPoint, unasked } from './nearby.ts';
import type { CheckedDefinition } from './parts.ts';
import { type Escapes, type Trace, traceParts } from './trace.ts';

const recentTraces = 6;
const recentNodes = 8_000_000;

interface Entry {
  trace: Trace;

  /** For a tied trace: the branches taken around the tie, or null if they are the same. */
  around?: Entry | null;
}

export interface TracedFunctions extends GraphFunctions {
  traceAt(x: Vector): Trace;
}

/** Functions that trace again wherever the code takes other branches. `lose` is called if it then escapes. */
export function tracedFunctions(
  definition: CheckedDefinition,
  first: Trace,
  lose: (escapes: Escapes) => never,
): TracedFunctions {
  const parts = first.parts.map(({ part }) => part);
  const recent: Entry[] = [{ trace: first }];
  let latest: { x: Vector; entry: Entry } | undefined;

  function retrace(x: Vector): Entry {
    const trace = traceParts(definition, parts, x, first);
    return trace instanceof Map ? lose(trace) : { trace };
  }

  function holding(x: Vector): Entry {
    const index = recent.findIndex(({ trace }) => trace.holdsAt(x));
    if (index < 0 && !allFinite(x)) return recent[0];
    recent.unshift(index < 0 ? retrace(x) : recent.splice(index, 1)[0]);
    const nodes = (): number => recent.reduce((total, { trace }) => total + trace.expressions.graph.size, 0);
    while (recent.length > recentTraces || (recent.length > 1 && nodes() > recentNodes)) recent.pop();
    return recent[0];
  }

  /**
   * `if (w === 0) continue` at w = 0 gives a graph without w, whose derivative is wrong. The graph from just beside
   * the tie has the right one, provided that it has the same values at x.
   */
  function untied(entry: Entry, x: Vector): Entry {
    if (entry.around === undefined) {
      const beside = nearbyPoint(definition.variables, x, 1e-9);
      entry.around = entry.trace.holdsAt(beside) ? null : (unasked(() => retrace(beside)) ?? null);
    }
    const { around } = entry;
    if (!around || !sameValues(entry.trace, around.trace, x)) return entry;
    const functions = around.trace.functions();
    return allFinite(functions.gradient(x)) && allFinite(functions.jacobian(x).values) ? around : entry;
  }

  function entryAt(x: Vector): Entry {
    if (!latest || !equal(latest.x, x)) {
      const entry = holding(x);
      latest = { x, entry: entry.trace.tied && allFinite(x) ? untied(entry, x) : entry };
    }
    return latest.entry;
  }

  const fixed = first.expressions.guards?.length === 0 ? recent[0] : undefined;
  const at = (x: Vector): GraphFunctions => (fixed ?? entryAt(x)).trace.functions();
  const count = first.expressions.residuals?.length;
  return {
    objective: (x) => at(x).objective(x),
    gradient: (x) => at(x).gradient(x),
    constraints: (x) => at(x).constraints(x),
    jacobian: (x) => at(x).jacobian(x),
    hessian: (x, objectiveWeight, multipliers) => at(x).hessian(x, objectiveWeight, multipliers),
    hessianEntries: () => (latest?.entry ?? recent[0]).trace.functions().hessianEntries(),
    residuals:
      count === undefined
        ? undefined
        : { count, values: (x) => at(x).residuals!.values(x), jacobian: (x) => at(x).residuals!.jacobian(x) },
    traceAt: (x) => (fixed ?? entryAt(x)).trace,
  };
}

function sameValues(a: Trace, b: Trace, x: Vector): boolean {
  const [valuesA, valuesB] = [a, b].map(({ expressions }) => evaluateNodes(expressions.graph, x));
  return a.parts.every(({ nodes }, p) =>
    nodes.every((node, i) => Math.abs(valuesA[node] - valuesB[b.parts[p].nodes[i]]) <= 1e-13 * Math.abs(valuesA[node])),
  );
}
