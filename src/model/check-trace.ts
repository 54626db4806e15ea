import { evaluateNodes } from '../autodiff/evaluate.ts';
import { GraphTooLarge } from '../autodiff/graph.ts';
import { keepComparisons } from '../autodiff/tracer/session.ts';
import { gather, type Vector } from '../linalg/vector.ts';
import { readComparisons, rowValue } from './comparison-rows.ts';
import { nearbyPoint } from './nearby.ts';
import { readValues } from './outputs.ts';
import type { Escapes, Trace, TracedPart } from './trace.ts';
import { toPoint, type VariableLayout } from './variables.ts';

/** Each part's values at one point, by the graph and by the user's code. */
interface Sample {
  graph: Vector[];
  code: Vector[];
}

/**
 * Finds the parts whose graph differs from the user's code on plain numbers, in value at x or in slope along a seeded
 * direction. Both slopes are the same difference quotient, so no kink, bound or scale can set them apart.
 */
export function checkTrace(variables: VariableLayout, trace: Trace, x: Vector): Escapes {
  const sample = (at: Vector): Sample => {
    const values = evaluateNodes(trace.expressions.graph, at);
    return {
      graph: trace.parts.map(({ nodes }) => gather(values, nodes)),
      code: trace.parts.map((traced) => plainValues(variables, traced, at)),
    };
  };
  // The method never asked for the points beside x, so an exception there is not the user's to see.
  const sampleBeside = (at: Vector): Sample | undefined => {
    try {
      return sample(at);
    } catch (error) {
      if (error instanceof GraphTooLarge) throw error;
      return undefined;
    }
  };
  const rounding = trace.inexact ? 1e-11 : 1e-14;
  const here = sample(x);
  const far = nearbyPoint(variables, x, 1e-4);
  const near = trace.holdsAt(far) ? far : nearbyPoint(variables, x, 1e-7);
  const sameBranches = trace.holdsAt(near);
  const there = sampleBeside(sameBranches ? near : far);
  const across = sameBranches ? [] : straddle(variables, x, near).map(sampleBeside);

  const escapes: Escapes = new Map();
  trace.parts.forEach(({ part, nodes, foreignSite }, p) => {
    const agrees = (_node: number, i: number): boolean => {
      const value = here.code[p][i];
      const change = Math.abs((there?.code[p][i] ?? value) - value) || 0;
      const allowed = 1e-6 * change + rounding * Math.abs(value);
      if (!isClose(here.graph[p][i], value, allowed)) return false;
      if (sameBranches) return !there || isClose(there.graph[p][i], there.code[p][i], allowed);
      const [ahead, behind] = across;
      if (!ahead || !behind) return true;
      // Other branches lie on both sides. If the code is smooth across them all the same, the graph must follow it.
      const slope = ahead.code[p][i] - behind.code[p][i];
      const bend = Math.abs(ahead.code[p][i] + behind.code[p][i] - 2 * value);
      const gap = Math.abs(ahead.graph[p][i] - behind.graph[p][i] - slope);
      return !(gap > 0.1 * Math.abs(slope) + 1000 * bend + 100 * rounding * Math.abs(value));
    };
    if (here.code[p].length === nodes.length && nodes.every(agrees)) return;
    escapes.set(part, { reason: 'gives other values on plain numbers than when it is traced', site: foreignSite });
  });
  return escapes;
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

function plainValues(variables: VariableLayout, { part, layout, sides, keptTurns }: TracedPart, x: Vector): Vector {
  const run = (): unknown => part.code(toPoint(variables, x));
  if (!sides) return new Float64Array(readValues(part, run()).values as number[]);
  let next = 0;
  const { rows } = keepComparisons(
    run,
    (_site, turn) => {
      while (keptTurns[next] < turn) next++;
      return keptTurns[next] === turn;
    },
    ({ result }) => readComparisons(part, { result, steered: false }),
  );
  const limit = (i: number): number => (layout.lower[i] > -Infinity ? layout.lower[i] : layout.upper[i]);
  return new Float64Array(rows.length).map((_value, i) => rowValue(rows[i], sides[i], limit(i)));
}
