import type { Graph } from '../graph.ts';
import { IntList } from '../int-list.ts';
import { Op } from '../operations.ts';
import { countUses } from '../uses.ts';
import { forEachTerm } from './terms.ts';

/**
 * A shape is a term in prefix order, without its data. A token is an `Op`, one of these, or `firstReference` plus the
 * position of an earlier token that stands for the same node or variable.
 */
export enum Token {
  zero = 60,
  exponentTwo = 61,
  firstReference = 64,
}

/** Terms of one shape, all in the objective or all in rows. The data of each term follow those of the one before. */
export interface ShapeGroup {
  tokens: Int32Array;
  inObjective: boolean;
  terms: IntList;
  rows: IntList;
  weights: number[];
  variables: IntList;
  constants: number[];
}

const longestShape = 400;
const mostVariables = 24;
/** A kernel computes a shared node again in each term, which the tape does only once. */
const mostUses = 16;
const mostShapes = 2000;

/** Output 0 is the objective. */
export function groupByShape(graph: Graph, variableCount: number, outputs: Int32Array): ShapeGroup[] {
  const { op, a, b, c, value } = graph;
  const uses = countUses(graph, outputs);
  const tokens = new Int32Array(longestShape + 1);
  // What each token stands for, and the reverse. An entry of `positions` counts only if `sources` confirms it.
  const sources = new Int32Array(longestShape + 1);
  const positions = new Uint16Array(graph.size + variableCount);
  const variables = new Int32Array(longestShape);
  const constants = new Float64Array(longestShape);
  const stack = new Int32Array(3 * longestShape);
  let [length, variablesRead, constantsRead] = [0, 0, 0];
  const isLeaf = (node: number): boolean => node < 0 || op[node] <= Op.variable;

  /** Fills in the lists above and returns their hash, or -1 if the term is not for a kernel. */
  function readShape(root: number): number {
    let hash = (length = variablesRead = constantsRead = 0);
    stack[0] = root;
    for (let top = 1; top > 0;) {
      if (length === longestShape) return -1;
      const item = stack[--top];
      const node = item < 0 ? ~item : item;
      let token = op[node];
      const source = token === Op.variable ? graph.size + a[node] : node;
      if (token === Op.constant) {
        if (Object.is(value[node], 0)) token = Token.zero;
        else if (item < 0 && value[node] === 2) token = Token.exponentTwo;
        else constants[constantsRead++] = value[node];
      } else if (positions[source] < length && sources[positions[source]] === source) {
        token = Token.firstReference + positions[source];
      } else {
        positions[source] = length;
        if (token === Op.variable) variables[variablesRead++] = a[node];
        else {
          if (uses[node] > mostUses && !(isLeaf(a[node]) && isLeaf(b[node]))) return -1;
          if (c[node] >= 0) stack[top++] = c[node];
          if (b[node] >= 0) stack[top++] = token === Op.power ? ~b[node] : b[node];
          stack[top++] = a[node];
        }
      }
      sources[length] = source;
      tokens[length++] = token;
      hash = (Math.imul(hash, 1000003) + token) | 0;
    }
    return variablesRead > 0 && variablesRead <= mostVariables ? hash & 0x1fffffff : -1;
  }

  function hasTokens(group: ShapeGroup): boolean {
    for (let i = 0; i < length; i++) if (group.tokens[i] !== tokens[i]) return false;
    return true;
  }

  const groups = new Map<number, ShapeGroup>();
  forEachTerm(graph, outputs, uses, (node, output, weight) => {
    const hash = readShape(node);
    if (hash < 0) return false;
    const key = 2 * hash + (output === 0 ? 1 : 0);
    let group = groups.get(key);
    if (!group && groups.size < mostShapes) {
      const [terms, rows, variables] = [new IntList(), new IntList(), new IntList()];
      group = {
        tokens: tokens.slice(0, length),
        inObjective: output === 0,
        terms,
        rows,
        weights: [],
        variables,
        constants: [],
      };
      groups.set(key, group);
    }
    // A term whose hash collides with another shape's is left to the tape.
    if (!group || !hasTokens(group)) return true;
    group.terms.push(node);
    group.rows.push(output - 1);
    group.weights.push(weight);
    for (let i = 0; i < variablesRead; i++) group.variables.push(variables[i]);
    for (let i = 0; i < constantsRead; i++) group.constants.push(constants[i]);
    return true;
  });
  return [...groups.values()];
}
