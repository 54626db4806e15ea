import type { Vector } from '../../linalg/vector.ts';
import { copyIn, scratchEngine } from '../../linalg/wasm/engine.ts';
import type { Graph } from '../graph.ts';

/** Terms of one shape, all in the objective or all in rows. The data of each term follow those of the one before. */
export interface ShapeGroup {
  /** See `Token`. */
  tokens: Int32Array;
  inObjective: boolean;
  terms: Int32Array;
  rows: Int32Array;
  weights: Vector;
  variables: Int32Array;
  constants: Vector;
}

/**
 * The shapes with at least `minimumWork` operations in all their terms. Output 0 is the objective.
 * The work is in assembly/graph, since the JIT would take longer to warm up than its few passes take.
 */
export function groupByShape(
  graph: Graph,
  variableCount: number,
  outputs: Int32Array,
  minimumWork: number,
): ShapeGroup[] {
  const { size, op, a, b, c, value } = graph;
  const engine = scratchEngine(50 * size);
  const arrays = [...[op, a, b, c, value].map((array) => array.subarray(0, size)), outputs];
  const nodes = Int32Array.of(size, variableCount, outputs.length, ...arrays.map((array) => copyIn(engine, array)));
  const list = engine.groupByShape(copyIn(engine, nodes), minimumWork);

  const ints = (address: number, count: number): Int32Array =>
    new Int32Array(engine.memory.buffer, address, count).slice();
  const reals = (address: number, count: number): Vector =>
    new Float64Array(engine.memory.buffer, address, count).slice();
  const addresses = new Int32Array(engine.memory.buffer, list);
  return Array.from(addresses.subarray(0, addresses.indexOf(0)), (address) => {
    const [length, inObjective, count, variableWidth, constantWidth, ...data] = ints(address, 11);
    const [tokens, terms, rows, weights, variables, constants] = data;
    return {
      tokens: ints(tokens, length),
      inObjective: inObjective === 1,
      terms: ints(terms, count),
      rows: ints(rows, count),
      weights: reals(weights, count),
      variables: ints(variables, count * variableWidth),
      constants: reals(constants, count * constantWidth),
    };
  });
}
