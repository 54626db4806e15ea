// Groups a graph's terms by shape, for src/autodiff/kernels/shapes.ts. One walk counts them, and a second copies their data.
import { Op, Token } from '../../src/autodiff/codes';
import { Ints, Reals, allocate, filledInts, ints, reals, record } from '../memory';
import { Nodes, countUses } from './nodes';
import { forEachTerm, prepareTerms } from './terms';

const LONGEST_SHAPE = 400;
const MOST_VARIABLES = 24;
/** A kernel computes a shared node again in each term, which the tape does only once. */
const MOST_USES = 16;
const MOST_SHAPES = 2000;
const TABLE_SIZE = 4096;

/** The host reads these fields in order. */
@unmanaged
class Group {
  length: i32;
  inObjective: i32;
  count: i32;
  variableWidth: i32;
  constantWidth: i32;
  tokens: Ints;
  terms: Ints;
  rows: Ints;
  weights: Reals;
  variables: Ints;
  constants: Reals;
  /** Terms copied so far, or -1 if the group is too small for a kernel. */
  copied: i32;
}

let nodes = changetype<Nodes>(0);
let uses = changetype<Ints>(0);
let table = changetype<Ints>(0);
let groups = changetype<Ints>(0);
let groupCount = 0;

// The latest shape. `sources` is what each token stands for, and `positions` the reverse, where `sources` confirms it.
const tokens = changetype<Ints>(memory.data(4 * LONGEST_SHAPE, 4));
const sources = changetype<Ints>(memory.data(4 * LONGEST_SHAPE, 4));
const variables = changetype<Ints>(memory.data(4 * LONGEST_SHAPE, 4));
const constants = changetype<Reals>(memory.data(8 * LONGEST_SHAPE, 8));
const stack = changetype<Ints>(memory.data(12 * LONGEST_SHAPE, 4));
let positions = changetype<Ints>(0);
let length = 0;
let variablesRead = 0;
let constantsRead = 0;

function isLeaf(node: i32): bool {
  return node < 0 || nodes.op[node] <= Op.variable;
}

/** Fills in the lists above and returns their hash, or -1 if the term is not for a kernel. */
function readShape(root: i32): i32 {
  let hash = 0;
  length = variablesRead = constantsRead = 0;
  stack[0] = root;
  for (let top = 1; top > 0;) {
    if (length == LONGEST_SHAPE) return -1;
    // A complement marks an exponent.
    const item = stack[--top];
    const node = item < 0 ? ~item : item;
    let token = nodes.op[node];
    const source = token == Op.variable ? nodes.size + nodes.a[node] : node;
    if (token == Op.constant) {
      const value = nodes.value[node];
      if (reinterpret<i64>(value) == 0) token = Token.zero;
      else if (item < 0 && value == 2) token = Token.exponentTwo;
      else constants[constantsRead++] = value;
    } else if (positions[source] < length && sources[positions[source]] == source) {
      token = Token.firstReference + positions[source];
    } else {
      positions[source] = length;
      const a = nodes.a[node];
      const b = nodes.b[node];
      if (token == Op.variable) variables[variablesRead++] = a;
      else {
        if (uses[node] > MOST_USES && !(isLeaf(a) && isLeaf(b))) return -1;
        if (nodes.c[node] >= 0) stack[top++] = nodes.c[node];
        if (b >= 0) stack[top++] = token == Op.power ? ~b : b;
        stack[top++] = a;
      }
    }
    sources[length] = source;
    tokens[length++] = token;
    hash = hash * 1000003 + token;
  }
  return variablesRead > 0 && variablesRead <= MOST_VARIABLES ? hash & 0x7fffffff : -1;
}

/** The place in the table that has the latest shape's group, or that is free for it. */
function placeOf(hash: i32, inObjective: i32): i32 {
  let place = hash & (TABLE_SIZE - 1);
  for (; table[place] != 0; place = (place + 1) & (TABLE_SIZE - 1)) {
    const group = changetype<Group>(table[place]);
    if (group.length != length || group.inObjective != inObjective) continue;
    let same = 0;
    while (same < length && group.tokens[same] == tokens[same]) same++;
    if (same == length) break;
  }
  return place;
}

function countTerm(node: i32, output: i32, _weight: f64): bool {
  const hash = readShape(node);
  if (hash < 0) return false;
  const place = placeOf(hash, i32(output == 0));
  if (table[place] != 0) changetype<Group>(table[place]).count++;
  else if (groupCount < MOST_SHAPES) {
    const group = record<Group>();
    group.length = length;
    group.inObjective = i32(output == 0);
    group.count = 1;
    group.variableWidth = variablesRead;
    group.constantWidth = constantsRead;
    group.tokens = ints(length).copy(tokens, length);
    groups[groupCount++] = table[place] = changetype<i32>(group);
  }
  return true;
}

function copyTerm(node: i32, output: i32, weight: f64): bool {
  const hash = readShape(node);
  if (hash < 0) return false;
  const address = table[placeOf(hash, i32(output == 0))];
  const group = changetype<Group>(address);
  if (address == 0 || group.copied < 0) return true;
  const t = group.copied++;
  group.terms[t] = node;
  group.rows[t] = output - 1;
  group.weights[t] = weight;
  for (let i = 0; i < variablesRead; i++) group.variables[t * variablesRead + i] = variables[i];
  for (let i = 0; i < constantsRead; i++) group.constants[t * constantsRead + i] = constants[i];
  return true;
}

/** Gives the addresses of the groups whose terms have at least `minimumWork` tokens in all, and then a zero. */
export function groupByShape(graph: Nodes, minimumWork: f64): Ints {
  nodes = graph;
  uses = countUses(graph);
  positions = filledInts(graph.size + graph.variableCount, 0);
  table = filledInts(TABLE_SIZE, 0);
  groups = ints(MOST_SHAPES + 1);
  groupCount = 0;
  prepareTerms(graph, uses);
  forEachTerm(countTerm);

  let kept = 0;
  for (let g = 0; g < groupCount; g++) {
    const group = changetype<Group>(groups[g]);
    const count = group.count;
    group.copied = -1;
    if ((count as f64) * group.length < minimumWork) continue;
    group.copied = 0;
    group.terms = ints(count);
    group.rows = ints(count);
    group.weights = reals(count);
    group.variables = changetype<Ints>(allocate(4 * (count as f64) * group.variableWidth));
    group.constants = changetype<Reals>(allocate(8 * (count as f64) * group.constantWidth));
    groups[kept++] = groups[g];
  }
  groups[kept] = 0;
  if (kept > 0) forEachTerm(copyTerm);
  return groups;
}
