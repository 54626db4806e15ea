import { evaluateNodes } from './evaluate.ts';
import type { Expressions } from './graph.ts';
import { Op } from './operations.ts';
import { state } from './tracer/state.ts';
import { isLive, nodeOf, primalOf, Traced } from './tracer/values.ts';
import { countUses } from './uses.ts';

/** Some nodes' values at x, times `sign`. If x holds traced values, so does the result: the nodes join that trace. */
export function replay(
  { graph, variableCount }: Expressions,
  outputs: ArrayLike<number>,
  x: number[],
  sign = 1,
): number[] {
  if (x?.length !== variableCount) throw new Error(`x must be an array of ${variableCount} numbers.`);
  const values = evaluateNodes(graph, Float64Array.from(x, primalOf));
  const { tape } = state;
  if (!tape || !x.some(isLive)) return Array.from(outputs, (node) => sign * values[node]);

  const uses = countUses(graph, outputs);
  const copies = new Int32Array(graph.size);
  const copyOf = (node: number): number => (node < 0 ? -1 : copies[node]);
  for (let node = 0; node < graph.size; node++) {
    if (uses[node] === 0) continue;
    const op = graph.op[node];
    if (op === Op.constant) copies[node] = tape.graph.constant(graph.value[node]);
    else if (op === Op.variable) copies[node] = nodeOf(x[graph.a[node]], 0);
    else copies[node] = tape.graph.push(op, copyOf(graph.a[node]), copyOf(graph.b[node]), copyOf(graph.c[node]));
  }
  return Array.from(outputs, (node) => {
    const copy = sign === 1 ? copies[node] : tape.graph.push(Op.negate, copies[node]);
    return new Traced(sign * values[node], copy, tape.id, false) as unknown as number;
  });
}
