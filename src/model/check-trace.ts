import { evaluateNodes } from '../autodiff/evaluate.ts';
import { evaluateOnBranch, nodesWithJumps } from '../autodiff/tracer/branches.ts';
import { keepComparisons } from '../autodiff/tracer/session.ts';
import { gather, type Vector } from '../linalg/vector.ts';
import { limitIn, readComparisons, rowValue } from './comparison-rows.ts';
import { nearbyPoint, unasked } from './nearby.ts';
import { readValues } from './outputs.ts';
import type { Escapes, Trace, TracedPart } from './trace.ts';
import { toPoint, type VariableLayout } from './variables.ts';

/** Each part's values at one point, by the graph and by the user's code. */
interface Sample {
  graph: Vector[];
  code: Vector[];
  /** The site of a comparison or rounding that comes out otherwise here than at the point being checked. */
  jumpSite?: number;
}

type GraphSample = Omit<Sample, 'code'>;

/** Kinks that bend opposite ways can cancel along one direction, but not along all of these. */
const directions = [1, 2, 3, 4, 5, 6];

const otherValues = 'gives other values on plain numbers than when it is traced';
const smallSteps = 'moves in small steps, as after rounding, bisection or a cache, and their slope cannot be traced';

/** Finds the parts whose graph differs from the user's code on plain numbers, in value or in slope, at x. */
export function checkTrace(variables: VariableLayout, traceAt: (x: Vector) => Trace, x: Vector): Escapes {
  const trace = traceAt(x);
  const escapes = checkAt(variables, trace, x);
  const { lower, upper } = variables;
  const isOnBound = (value: number, i: number): boolean =>
    lower[i] < upper[i] && Math.min(value - lower[i], upper[i] - value) <= 1e-4 * Math.max(1, Math.abs(value));
  if (escapes.size > 0 || !nodesWithJumps(trace.expressions) || !x.some(isOnBound)) return escapes;
  // Steps show only with room on both sides.
  const inner = nearbyPoint(variables, x, 1e-3);
  return unasked(() => checkAt(variables, traceAt(inner), inner)) ?? escapes;
}

/** Both slopes are the same difference quotient along a seeded direction, so no scale or bound can set them apart. */
function checkAt(variables: VariableLayout, trace: Trace, x: Vector): Escapes {
  const needed = nodesWithJumps(trace.expressions);
  const byGraph = needed ? onBranch(trace, needed, x) : (at: Vector) => compiledValues(trace, at);
  const sample = (at: Vector): Sample => ({
    ...byGraph(at),
    code: trace.parts.map((traced) => plainValues(variables, traced, at)),
  });
  const rounding = trace.inexact ? 1e-11 : 1e-14;
  const escapes: Escapes = new Map();
  const demand = (holds: (p: number, i: number) => boolean, reason: string, site?: number): void =>
    trace.parts.forEach(({ part, nodes, foreignSite }, p) => {
      if (escapes.has(part) || (here.code[p].length === nodes.length && nodes.every((_node, i) => holds(p, i)))) return;
      escapes.set(part, { reason, site: site ?? foreignSite });
    });

  const here = sample(x);
  let far: Sample | undefined;
  const agreesAt = (there: Sample) => (p: number, i: number) => {
    const value = here.code[p][i];
    const change = Math.abs((far?.code[p][i] ?? value) - value) || 0;
    return isClose(there.graph[p][i], there.code[p][i], 1e-6 * change + rounding * Math.abs(value));
  };
  // A kink or a jump bends the code. If it runs straight across other branches all the same, the graph must follow.
  const followsAcross = ([ahead, behind]: Sample[], p: number, i: number): boolean => {
    if (!ahead) return true;
    const value = here.code[p][i];
    const slope = ahead.code[p][i] - behind.code[p][i];
    const bend = Math.abs(ahead.code[p][i] + behind.code[p][i] - 2 * value);
    const gap = Math.abs(ahead.graph[p][i] - behind.graph[p][i] - slope);
    return !(gap > 1e-3 * Math.abs(slope) + 10 * bend + 100 * rounding * Math.abs(value));
  };

  for (const fraction of [1e-4, 1e-7]) {
    const beside = nearbyPoint(variables, x, fraction);
    const there = unasked(() => sample(beside));
    far ??= there;
    demand(agreesAt(here), otherValues);
    if (!there) continue;
    if (there.jumpSite === undefined) {
      demand(agreesAt(there), otherValues);
      break;
    }
    const pairs: Sample[][] = [];
    const pair = (seed: number): Sample[] =>
      (pairs[seed] ??=
        unasked(() => straddle(variables, x, nearbyPoint(variables, x, fraction, seed)).map(sample)) ?? []);
    demand((p, i) => directions.some((seed) => followsAcross(pair(seed), p, i)), smallSteps, there.jumpSite);
  }
  return escapes;
}

/** Evaluates the graph with its comparisons and roundings held as they are at x. */
function onBranch(
  { expressions: { graph }, parts }: Trace,
  needed: Uint8Array,
  x: Vector,
): (at: Vector) => GraphSample {
  const base = evaluateNodes(graph, x);
  return (at) => {
    const { values, jump } = at === x ? { values: base, jump: undefined } : evaluateOnBranch(graph, needed, base, at);
    return {
      graph: parts.map(({ nodes }) => gather(values, nodes)),
      jumpSite: jump === undefined ? undefined : graph.site[jump],
    };
  };
}

/** The functions that the method will be given. */
function compiledValues({ parts, functions, expressions }: Trace, x: Vector): GraphSample {
  const { objective, constraints, residuals } = functions();
  const rows = constraints(x);
  let offset = 0;
  const graph = parts.map(({ part: { role }, nodes }) => {
    if (role === 'residuals') return residuals!.values(x);
    // The graph's objective is the negative of one that is maximized.
    if (role === 'objective') return Float64Array.of(nodes[0] === expressions.objective ? objective(x) : -objective(x));
    return rows.subarray(offset, (offset += nodes.length));
  });
  return { graph };
}

function isClose(a: number, b: number, allowed: number): boolean {
  return Object.is(a, b) || (Number.isFinite(a - b) && Math.abs(a - b) <= allowed);
}

/** `beside` and its mirror image in x, moving only the variables that have room on both sides. */
function straddle({ lower, upper }: VariableLayout, x: Vector, beside: Vector): Vector[] {
  const mirror = x.map((value, i) => 2 * value - beside[i]);
  const hasRoom = (i: number): boolean => lower[i] <= mirror[i] && mirror[i] <= upper[i];
  return [beside, mirror].map((point) => point.map((value, i) => (hasRoom(i) ? value : x[i])));
}

function plainValues(variables: VariableLayout, { part, layout, sides, kept }: TracedPart, x: Vector): Vector {
  const run = (): unknown => part.code(toPoint(variables, x));
  if (!sides) return new Float64Array(readValues(part, run()).values as number[]);
  const { rows } = keepComparisons(
    run,
    (_site, turn) => kept[turn],
    ({ result }) => readComparisons(part, { result, steered: false }),
  );
  return new Float64Array(rows.length).map((_value, i) => rowValue(rows[i], sides[i], limitIn(layout, i)));
}
