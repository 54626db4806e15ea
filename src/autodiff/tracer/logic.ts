import { GraphTooLarge } from '../graph.ts';
import { Op } from '../operations.ts';
import { toScalar } from './arithmetic.ts';
import { escape, requireCertainty, state } from './state.ts';
import { Condition, isLive, nodeOf, peek, primalOf, type Relation, type Scalar, test } from './values.ts';

type Operator = Relation | '==' | '!=';

function comparePlain(operator: Operator, a: number, b: number): boolean {
  // prettier-ignore
  switch (operator) {
    case '<': return a < b;
    case '<=': return a <= b;
    case '>': return a > b;
    case '>=': return a >= b;
    case '===': return a === b;
    case '!==': return a !== b;
    case '==': return a == b;
    case '!=': return a != b;
  }
}

function strictForm(operator: Operator): Relation {
  return operator === '==' ? '===' : operator === '!=' ? '!==' : operator;
}

/** A comparison: a condition if a side is traced, and otherwise a boolean. */
export function compare(operator: Operator, a: unknown, b: unknown, site: number): Condition | boolean {
  if (a instanceof Condition) a = test(a, site);
  if (b instanceof Condition) b = test(b, site);
  if (!isLive(a) && !isLive(b)) {
    if (state.keeps && typeof a === 'number') state.steered = true;
    return comparePlain(operator, peek(a) as number, peek(b) as number);
  }
  return compareNumber(operator, a, b, peek(isLive(a) ? b : a), site);
}

/** A comparison of a number with `other`, which is one of a and b and may be of any type. */
function compareNumber(operator: Operator, a: unknown, b: unknown, other: unknown, site: number): Condition | boolean {
  const relation = strictForm(operator);
  const neverEqual = relation === operator ? typeof other !== 'number' : other === null || other === undefined;
  if (relation.length === 3 && neverEqual) return relation === '!==';
  const scalar = (side: unknown): Scalar => (typeof side === 'bigint' ? Number(side) : toScalar(side, site));
  return comparison(relation, scalar(a), scalar(b), site);
}

const operations = { '<': Op.less, '>': Op.less, '<=': Op.lessOrEqual, '>=': Op.lessOrEqual, '===': Op.equal, '!==': Op.notEqual }; // prettier-ignore

function comparison(relation: Relation, left: Scalar, right: Scalar, site: number): Condition {
  let node = -1;
  if (state.tape) {
    const a = nodeOf(left, site);
    const b = nodeOf(right, site);
    const swaps = relation[0] === '>';
    node = state.tape.graph.push(operations[relation], swaps ? b : a, swaps ? a : b, -1, site);
  }
  const varies = (side: Scalar): boolean => isLive(side) && !side.stepwise;
  const testsEquality = relation.length === 3 && left !== right && (varies(left) || varies(right));
  const equality = !testsEquality ? 'none' : primalOf(left) === primalOf(right) ? 'tied' : 'apart';
  const holds = comparePlain(relation, primalOf(left), primalOf(right));
  return new Condition(holds, node, { kind: 'comparison', relation, left, right }, site, equality);
}

/** A comparison whose result is passed on. Only a constraint keeps it symbolic; elsewhere it is a guard. */
export function relate(operator: Operator, a: unknown, b: unknown, site: number): Condition | boolean {
  if (!state.keepsComparisons) return test(compare(operator, a, b, site), site);
  // Turns must be the same when the function is checked on plain numbers, where nothing is speculative.
  requireCertainty();
  const turn = state.turn++;
  if (state.keeps && (typeof a === 'number' || typeof b === 'number')) {
    const other = peek(typeof a === 'number' ? b : a);
    const keeps = typeof other !== 'boolean' && state.keeps(site, turn);
    if (keeps === 'settled' && typeof other === 'number') return settled(operator, a as number, b as number, site);
    if (keeps) return compareNumber(operator, a, b, other, site);
  }
  // After a branch, a plain number may be what a value that varies comes to here, such as an empty sum.
  const mayVary = state.steered && typeof a === 'number' && typeof b === 'number' && operator[0] !== '!';
  const result = state.tape && mayVary ? settled(operator, a, b, site) : compare(operator, a, b, site);
  if (state.tape) state.kept.push(isCondition(result) && (!result.settled || 'settled'));
  return result;
}

function settled(operator: Operator, left: number, right: number, site: number): Condition {
  const formula = { kind: 'comparison', relation: strictForm(operator), left, right } as const;
  return new Condition(comparePlain(operator, left, right), -1, formula, site, 'none', true);
}

/** For places where no row can stand. */
export function unlessSettled(value: unknown): unknown {
  return isCondition(value) && value.settled ? value.primal : value;
}

export function isCondition(value: unknown): value is Condition {
  return value instanceof Condition;
}

/** A condition's node, or for any other value a constant. Only while recording. */
function truthNode(value: unknown, site: number): number {
  if (value instanceof Condition && value.tapeId === state.tape!.id) return value.nodeIndex;
  return nodeOf(Number(test(value, site)), site);
}

/** Joins conditions, booleans and, under `&&`, arrays of them. */
export function join(kind: 'and' | 'or' | 'every' | 'some', parts: unknown[], site: number): Condition {
  const all = kind === 'and' || kind === 'every';
  const holds = all ? parts.every(peek) : parts.some(peek);
  const isSettled = parts.every((part) => typeof unlessSettled(part) === 'boolean');
  const node =
    state.tape && !isSettled
      ? parts
          .map((part) => truthNode(part, site))
          .reduce((a, b) => state.tape!.graph.push(all ? Op.and : Op.or, a, b, -1, site))
      : -1;
  const has = (equality: string): boolean => parts.some((part) => isCondition(part) && part.equality === equality);
  return new Condition(
    holds,
    node,
    { kind, parts },
    site,
    has('tied') ? 'tied' : has('apart') ? 'apart' : 'none',
    isSettled,
  );
}

export function not(value: unknown, site: number): Condition | boolean {
  if (!(value instanceof Condition)) return !test(value, site);
  if (value.settled && value.formula.kind === 'comparison' && value.formula.relation === '===') return !value.primal;
  const node = value.settled ? -1 : (state.tape?.graph.push(Op.not, truthNode(value, site), -1, -1, site) ?? -1);
  return new Condition(!value.primal, node, { kind: 'not', parts: [value] }, site, value.equality, value.settled);
}

/** Whether a constraint could return this. */
function isRows(value: unknown): boolean {
  return typeof value === 'boolean' || isCondition(value) || (Array.isArray(value) && value.every(isRows));
}

/** Whether this is a condition, or an array of rows with one among them. JavaScript would take any array for true. */
export function holdsRows(value: unknown): boolean {
  if (!Array.isArray(value)) return isCondition(value);
  return state.keepsComparisons && isRows(value) && value.some(holdsRows);
}

/** `left && right()`. A constraint loses no row to short-circuiting, nor an array of rows on the left. */
export function and(left: unknown, right: () => unknown, site: number): unknown {
  if (isCondition(left)) return connect('and', left, right, site);
  if (!test(left, site)) return left;
  const value = right();
  return holdsRows(left) && isRows(value) ? join('and', [left, value], site) : value;
}

export function or(left: unknown, right: () => unknown, site: number): unknown {
  left = unlessSettled(left);
  if (isCondition(left)) return connect('or', left, () => unlessSettled(right()), site);
  return test(left, site) ? left : right();
}

function connect(kind: 'and' | 'or', left: Condition, right: () => unknown, site: number): unknown {
  const neutral = kind === 'and';
  const skipped = left.primal !== neutral;
  const { effects } = state;
  let value: unknown;
  try {
    value = right();
  } catch (error) {
    // The left side may be there to protect the right.
    if (!skipped || error instanceof GraphTooLarge) throw error;
  }
  if (skipped && state.effects > effects && !holdsRows(value)) {
    escape(
      `may have an effect on the right of ${neutral ? '&&' : '||'}, where a constraint expects a comparison`,
      site,
    );
  }
  if (value === neutral) return left;
  if (value === true) return true;
  if (isRows(value)) return join(kind, [left, value], site);
  return test(left, site) === neutral ? value : !neutral;
}

/** For a callback whose result goes to code that cannot take a condition. */
export function settle(value: unknown, site: number): unknown {
  return isCondition(value) ? test(value, site) : value;
}
