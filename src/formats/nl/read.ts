import { type Expressions, Graph } from '../../autodiff/graph.ts';
import { Op } from '../../autodiff/operations.ts';
import { filled, type Vector } from '../../linalg/vector.ts';
import { withoutByteOrderMark } from './encoding.ts';
import { expressionReader } from './expression.ts';
import { type Header, readHeader } from './header.ts';
import { BinarySource, endsEarly, quote, type Source } from './source.ts';
import { TextSource } from './text-source.ts';

/** What an .nl file holds. Of several objectives, the first. */
export interface NlFile {
  header: Header;
  expressions: Expressions;
  sense: 1 | -1;
  start: Vector;
  lower: Vector;
  upper: Vector;
  rowLower: Vector;
  rowUpper: Vector;
  /** With AMPL's sign: d(optimal objective) / d(limit). */
  duals?: Vector;
}

/** Modellers write such limits to mean none, and Ipopt reads them so. */
const infiniteLimit = 1e19;

/** `path` is for messages and source locations. */
export function parseNl(content: Buffer, path: string): NlFile {
  const bytes = withoutByteOrderMark(content);
  const text = new TextSource(bytes, path);
  const header = readHeader(text);
  const source = header.binary ? new BinarySource(bytes, path, text.position, header.littleEndian) : text;
  return readSegments(source, header, path);
}

function readSegments(source: Source, header: Header, path: string): NlFile {
  const { variableCount: n, rowCount: m, objectiveCount, definedCount } = header;
  const graph = new Graph(source.remaining / 3);
  const variables = new Int32Array(n + definedCount).fill(-1);
  for (let j = 0; j < n; j++) variables[j] = graph.variable(j);
  const zero = graph.constant(0);
  const rows = functionSet(m, zero, 'constraint');
  const objectives = functionSet(objectiveCount, zero, 'objective');
  const [start, lower, upper, rowLower, rowUpper] = [n, n, n, m, m].map((length) => new Float64Array(length));
  const seen = new Set<string>();
  let duals: Vector | undefined;
  let sense: 1 | -1 = 1;

  function checked(value: number, count: number, what: string): number {
    if (value < 0 || value >= count)
      source.fail(`there is no ${what} ${value}: the header declares ${count}, numbered from 0`);
    return value;
  }
  const index = (count: number, what: string): number => checked(source.integer(), count, what);

  function entryCount(): number {
    const count = source.integer();
    if (count < 0 || count > source.remaining)
      source.fail(`${count} entries cannot follow, so the file is truncated or damaged`);
    return count;
  }

  function variable(number: number): number {
    const node = variables[checked(number, variables.length, 'variable')];
    return node < 0 ? source.fail(`defined variable ${number} is used before its V segment`) : node;
  }
  const expression = expressionReader(source, graph, variable);

  function plus(a: number, b: number): number {
    const isZero = graph.op[b] === Op.constant && graph.value[b] === 0;
    return isZero ? a : a === zero ? b : graph.push(Op.add, a, b);
  }

  function addLinearTerms(sum: number, count: number): number {
    for (let k = 0; k < count; k++) {
      const node = variable(source.integer());
      const coefficient = source.real();
      source.endRecord();
      if (coefficient === 0) continue;
      sum = plus(sum, coefficient === 1 ? node : graph.push(Op.multiply, graph.constant(coefficient), node));
    }
    return sum;
  }

  function readBody(set: FunctionSet): void {
    const i = index(set.nodes.length, set.noun);
    if (set.hasBody[i]++) source.fail(`${set.noun} ${i} is defined twice`);
    if (set === objectives && source.integer() !== 0 && i === 0) sense = -1;
    source.endRecord();
    set.nodes[i] = plus(set.nodes[i], expression());
  }

  function readLinearPart(set: FunctionSet): void {
    const i = index(set.nodes.length, set.noun);
    if (set.hasLinearPart[i]++) source.fail(`${set.noun} ${i} has two linear parts`);
    const count = entryCount();
    source.endRecord();
    set.entries += count;
    set.nodes[i] = addLinearTerms(set.nodes[i], count);
  }

  function readDefinedVariable(): void {
    const i = index(variables.length, 'variable');
    if (variables[i] >= 0) source.fail(`variable ${i} is defined twice`);
    const count = entryCount();
    source.integer();
    source.endRecord();
    const linear = addLinearTerms(zero, count);
    variables[i] = plus(linear, expression());
  }

  function readValues(values: Vector, what: string): Vector {
    const count = entryCount();
    source.endRecord();
    for (let k = 0; k < count; k++) {
      const i = index(values.length, what);
      values[i] = source.real();
      if (!Number.isFinite(values[i])) source.fail(`the starting value for ${what} ${i} is infinite`);
      source.endRecord();
    }
    return values;
  }

  for (let key = source.key(); key >= 0; key = source.key()) {
    const letter = String.fromCharCode(key);
    if (letter === 'C' || letter === 'O') readBody(letter === 'C' ? rows : objectives);
    else if (letter === 'J' || letter === 'G') readLinearPart(letter === 'J' ? rows : objectives);
    else if (letter === 'V') readDefinedVariable();
    else if (letter === 'S') skipSuffix(source, entryCount);
    else if (letter === 'F') refuseFunction(source);
    else if (letter === 'L') source.fail('the model has a logical constraint, which Karush does not support');
    else if (seen.has(letter)) source.fail(`there is a second "${letter}" segment`);
    else {
      seen.add(letter);
      if (letter === 'x') readValues(start, 'variable');
      else if (letter === 'd') duals = readValues(filled(m, 0), 'constraint');
      else if (letter === 'b') readLimits(source, lower, upper);
      else if (letter === 'r') readLimits(source, rowLower, rowUpper);
      else if (letter === 'k' || letter === 'K') skipColumnCounts(source, entryCount());
      else source.fail(`expected the start of a segment, but found ${quote(letter)}`);
    }
  }

  const missing = (what: string): never => source.fail(`${endsEarly}. It lacks ${what}`);
  for (const { hasBody, noun } of [rows, objectives]) if (hasBody.includes(0)) missing(`${noun} ${hasBody.indexOf(0)}`);
  if (m > 0 && !seen.has('r')) missing('the "r" segment, with the limits of the constraints');
  if (n > 0 && !seen.has('b')) missing('the "b" segment, with the bounds of the variables');
  if (rows.entries < header.jacobianEntries)
    missing(`${header.jacobianEntries - rows.entries} entries of "J" segments`);
  if (objectives.entries < header.gradientEntries)
    missing(`${header.gradientEntries - objectives.entries} entries of "G" segments`);

  const written = objectiveCount > 0 ? objectives.nodes[0] : zero;
  const expressions: Expressions = {
    graph,
    variableCount: n,
    objective: sense === 1 ? written : graph.push(Op.negate, written),
    rows: rows.nodes,
    locate: (line) => (line > 0 ? { source: path, line, column: 1 } : undefined),
  };
  return { header, expressions, sense, start, lower, upper, rowLower, rowUpper, duals };
}

/** The constraints or the objectives, while their nonlinear bodies and linear parts arrive. */
interface FunctionSet {
  noun: string;
  nodes: Int32Array;
  hasBody: Uint8Array;
  hasLinearPart: Uint8Array;
  entries: number;
}

function functionSet(count: number, zero: number, noun: string): FunctionSet {
  const nodes = new Int32Array(count).fill(zero);
  return { noun, nodes, hasBody: new Uint8Array(count), hasLinearPart: new Uint8Array(count), entries: 0 };
}

function readLimits(source: Source, lower: Vector, upper: Vector): void {
  source.endRecord();
  for (let i = 0; i < lower.length; i++) {
    const key = source.key();
    // 0: both limits, 1: upper, 2: lower, 3: none, 4: equality.
    const kind = key - 48;
    if (key < 0) source.fail(endsEarly);
    if (kind === 5) source.fail('the model has complementarity constraints, which Karush does not support');
    if (kind < 0 || kind > 4)
      source.fail(`expected a kind of limit from 0 to 4, but found ${quote(String.fromCharCode(key))}`);
    source.endField();
    lower[i] = kind % 2 === 0 ? source.real() : -Infinity;
    upper[i] = kind === 4 ? lower[i] : kind < 2 ? source.real() : Infinity;
    if (lower[i] === Infinity || upper[i] === -Infinity) source.fail('no number can meet this infinite limit');
    if (lower[i] < upper[i] && lower[i] <= -infiniteLimit) lower[i] = -Infinity;
    if (lower[i] < upper[i] && upper[i] >= infiniteLimit) upper[i] = Infinity;
    source.endRecord();
  }
}

function skipColumnCounts(source: Source, count: number): void {
  source.endRecord();
  for (let j = 0; j < count; j++) {
    source.integer();
    source.endRecord();
  }
}

/** Suffixes are hints to particular solvers, except those that declare special ordered sets: they are constraints. */
function skipSuffix(source: Source, entryCount: () => number): void {
  const kind = source.integer();
  const count = entryCount();
  const name = source.name();
  source.endRecord();
  for (let k = 0; k < count; k++) {
    source.integer();
    const value = kind & 4 ? source.real() : source.integer();
    if (value !== 0 && (name === 'sosno' || name === 'sos')) {
      source.fail(`the model has special ordered sets (suffix "${name}"), which Karush does not support`);
    }
    source.endRecord();
  }
}

function refuseFunction(source: Source): never {
  for (let field = 0; field < 3; field++) source.integer();
  return source.fail(
    `the model uses the imported function ${quote(source.name())}, and Karush does not support imported functions. ` +
      'Write it out as an expression',
  );
}
