import { type Expressions, Graph } from '../autodiff/graph.ts';
import { Op } from '../autodiff/operations.ts';
import { binary } from '../autodiff/tracer/arithmetic.ts';
import { guardTest } from '../autodiff/tracer/guards.ts';
import { type Call, record, type Recorder } from '../autodiff/tracer/session.ts';
import { locate } from '../autodiff/tracer/sites.ts';
import type { Escape } from '../autodiff/tracer/state.ts';
import type { Tape } from '../autodiff/tracer/tape.ts';
import { isLive, nodeOf, primalOf } from '../autodiff/tracer/values.ts';
import type { Vector } from '../linalg/vector.ts';
import { once } from '../protocol/once.ts';
import {
  changedLimits,
  type Comparison,
  comparisonLayout,
  formOf,
  limitIn,
  type LimitSide,
  readComparisons,
} from './comparison-rows.ts';
import { type GraphFunctions, graphFunctions } from './graph-model.ts';
import { nearbyPoint, unasked } from './nearby.ts';
import { checkCount, type Layout, layoutOf, readValues } from './outputs.ts';
import type { CheckedDefinition, Part } from './parts.ts';
import { toPoint } from './variables.ts';

const storedUncounted = 1_000_000;

/** What one part came to in a trace. */
export interface TracedPart {
  part: Part;
  layout: Layout;
  nodes: Int32Array;
  /** For comparisons. */
  sides?: LimitSide[];
  forms?: string[];
  kept: Call['kept'];
  foreignSite: number;
}

/** One run of the user's functions on traced values. */
export interface Trace {
  parts: TracedPart[];
  expressions: Expressions;
  /** Compiled when they are first asked for. */
  functions(): GraphFunctions;
  /** Whether the code takes the same branches at x. */
  holdsAt(x: Vector): boolean;
  tied: boolean;
  inexact: boolean;
}

/** The parts that could not be traced, with the reasons. */
export type Escapes = Map<Part, Escape>;

/**
 * The trace that fixes the rows and their limits. Code that remembers its latest point may give plain numbers at x,
 * which would look like limits. That shows as a tie, and a trace elsewhere makes it forget.
 */
export function firstTrace(definition: CheckedDefinition, parts: Part[], x: Vector): Trace | Escapes {
  const trace = traceParts(definition, parts, x);
  if (trace instanceof Map || !trace.tied || parts.every(({ role }) => role !== 'comparisons')) return trace;
  unasked(() => traceParts(definition, parts, nearbyPoint(definition.variables, x, 1e-3)));
  return traceParts(definition, parts, x);
}

/**
 * With `first`, the rows must be those of that trace. A graph that turns out far larger than expected is only counted,
 * and recorded by a second run. So a loop that never ends meets the limit without filling memory on the way.
 */
export function traceParts(definition: CheckedDefinition, parts: Part[], x: Vector, first?: Trace): Trace | Escapes {
  const expectedSize = first ? 1.1 * first.expressions.graph.size : 16 * x.length;
  const graph = new Graph(expectedSize, Math.max(storedUncounted, 2 * expectedSize));
  return traceInto(graph) ?? traceInto(new Graph(1.1 * graph.size))!;

  function traceInto(target: Graph): Trace | Escapes | undefined {
    const escapes: Escapes = new Map();
    const run = (recorder: Recorder): Trace | Escapes | undefined => {
      const traced = parts.flatMap((part, p) => {
        const outcome = tracePart(definition, part, recorder, x, first?.parts[p]);
        if ('nodes' in outcome) return [outcome];
        escapes.set(part, outcome);
        return [];
      });
      return escapes.size > 0 ? escapes : assemble(definition, traced, recorder.tape, x.length);
    };
    return record(x, run, target);
  }
}

function tracePart(
  definition: CheckedDefinition,
  part: Part,
  recorder: Recorder,
  x: Vector,
  first?: TracedPart,
): TracedPart | Escape {
  const point = toPoint(definition.variables, recorder.variables);
  const call = recorder.call(() => part.code(point), part.role === 'comparisons');
  if (call.threw) recorder.plainly(() => part.code(toPoint(definition.variables, x)));
  if (call.escape) return call.escape;
  const { kept, foreignSite } = call;
  if (part.role === 'comparisons') return { part, kept, foreignSite, ...traceComparisons(part, call, first) };
  let read: ReturnType<typeof readValues>;
  try {
    read = readValues(part, call.result);
  } catch (error) {
    // If the result is wrong on plain numbers too, the black box will say so.
    if (foreignSite === 0) throw error;
    return { reason: 'returns no number on traced values', site: foreignSite };
  }
  if (first) checkCount(part, first.layout, read.values.length);
  const nodes = Int32Array.from(read.values, (value) => nodeOf(value, 0));
  return { part, kept, foreignSite, nodes, layout: first?.layout ?? layoutOf(part, read.shape) };
}

function traceComparisons(
  part: Part,
  call: Call,
  first?: TracedPart,
): Pick<TracedPart, 'nodes' | 'sides' | 'forms' | 'layout'> {
  const { rows, shape } = readComparisons(part, call);
  if (first) checkCount(part, first.layout, rows.length);
  const forms = rows.map(formOf);
  const sides = first?.sides ?? rows.map(constantSide);
  const layout = first?.layout ?? comparisonLayout(part, rows, sides, shape);
  const nodes = new Int32Array(rows.length);
  rows.forEach(({ left, right, site }, i) => {
    const value = sides[i] === 'left' ? right : left;
    const bound = sides[i] === 'left' ? left : right;
    const limit = limitIn(layout, i);
    const hasOtherLimit = sides[i] !== 'neither' && isLive(value) && !isLive(bound) && primalOf(bound) !== limit;
    if (first && (forms[i] !== first.forms![i] || hasOtherLimit)) throw changedLimits(part, shape, i);
    // A side that was constant on the first trace's branches may vary on these, as in `rowValue`.
    const excess = !isLive(bound) && primalOf(bound) === limit ? undefined : binary(Op.subtract, value, bound, site);
    nodes[i] = nodeOf(excess === undefined ? value : limit === 0 ? excess : binary(Op.add, excess, limit, site), site);
  });
  return { nodes, sides, forms, layout };
}

/** Of two plain sides, a zero is more likely an empty sum than the limit. */
function constantSide({ left, right, site }: Comparison): LimitSide {
  if (isLive(right)) return isLive(left) ? 'neither' : 'left';
  return site > 0 && right === 0 && !isLive(left) ? 'left' : 'right';
}

/** Undefined if the graph was only counted. */
function assemble(
  { objective, sense }: CheckedDefinition,
  parts: TracedPart[],
  tape: Tape,
  variableCount: number,
): Trace | undefined {
  const { graph, guards, tied, inexact } = tape;
  const first = parts[0]?.part === objective ? parts[0] : undefined;
  const residuals = first?.part.role === 'residuals' ? first.nodes : undefined;
  let root = first && !residuals ? first.nodes[0] : graph.constant(0);
  if (sense < 0) root = graph.push(Op.negate, root);
  if (residuals) {
    const two = graph.constant(2);
    for (const node of residuals) root = graph.push(Op.add, root, graph.push(Op.power, node, two));
  }
  if (!graph.isWhole) return undefined;
  const constraints = first ? parts.slice(1) : parts;
  const rows = new Int32Array(constraints.reduce((count, { nodes }) => count + nodes.length, 0));
  let offset = 0;
  for (const { nodes } of constraints) {
    rows.set(nodes, offset);
    offset += nodes.length;
  }
  const expressions: Expressions = {
    graph,
    variableCount,
    objective: root,
    rows,
    residuals,
    guards: guards.map((guard) => ({ node: guard >> 1, outcome: (guard & 1) === 1 })),
    locate,
  };
  const functions = once(() => graphFunctions(expressions));
  return { parts, expressions, functions, holdsAt: guardTest(graph, guards), tied, inexact };
}
