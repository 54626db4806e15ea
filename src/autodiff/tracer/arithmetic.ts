import { applyOperation, Op } from '../operations.ts';
import { state } from './state.ts';
import {
  Condition,
  isLive,
  isSymbolic,
  nodeOf,
  primalOf,
  release,
  releaseAsText,
  type Scalar,
  test,
  Traced,
} from './values.ts';

/** Operands may be of any type; each operator then does what JavaScript does. The type only satisfies the checker. */
type Operand = Scalar;

/** ToNumber, which leaves a traced number as it is. */
export function toScalar(value: unknown, site: number): Scalar {
  if (typeof value === 'number' || value instanceof Traced) return value;
  return value instanceof Condition ? Number(test(value, site)) : +(value as number);
}

export function unary(op: number, a: Scalar, site: number): Scalar {
  const value = applyOperation(op, primalOf(a), 0, 0);
  if (!isLive(a)) return value;
  const { graph, id } = state.tape!;
  return new Traced(value, graph.push(op, a.nodeIndex, -1, -1, site), id, a.stepwise || op >= Op.sign);
}

export function binary(op: number, a: Scalar, b: Scalar, site: number): Scalar {
  const { tape } = state;
  const first = typeof a === 'number' ? a : a.primal;
  const second = typeof b === 'number' ? b : b.primal;
  const value = applyOperation(op, first, second, 0);
  if (!tape) return value;
  const liveA = typeof a !== 'number' && a.tapeId === tape.id;
  const liveB = typeof b !== 'number' && b.tapeId === tape.id;
  if (!liveA && !liveB) return value;
  const left = liveA ? a.nodeIndex : tape.constant(first, site);
  const right = liveB ? b.nodeIndex : tape.constant(second, site);
  const stepwise = (!liveA || a.stepwise) && (!liveB || b.stepwise);
  return new Traced(value, tape.graph.push(op, left, right, -1, site), tape.id, stepwise);
}

function operate(op: number, a: unknown, b: unknown, site: number): Scalar {
  return binary(op, toScalar(a, site), toScalar(b, site), site);
}

function hasOperation(value: unknown, op: number): value is Traced {
  return isLive(value) && state.tape!.graph.op[value.nodeIndex] === op;
}

function isVarying(value: unknown): boolean {
  return value instanceof Traced && !value.stepwise;
}

/** Whether `+` may join text. */
function isTextual(value: unknown): boolean {
  if (typeof value === 'object') return value !== null && !isSymbolic(value);
  return typeof value === 'string' || typeof value === 'function';
}

export function add(a: Operand, b: Operand, site: number): Scalar {
  if (typeof a === 'number' && typeof b === 'number') return a + b;
  if (isVarying(a) && isVarying(b)) return binary(Op.add, a, b, site);
  if (!isSymbolic(a) && !isSymbolic(b)) {
    state.site = site;
    return (a as number) + (b as number);
  }
  if (isTextual(a) || isTextual(b)) return (releaseAsText(a, site) as number) + (releaseAsText(b, site) as number);
  if (hasOperation(b, Op.constant) && isLive(a)) return a;
  if (hasOperation(a, Op.constant) && isLive(b)) return b;
  return operate(Op.add, a, b, site);
}

export function subtract(a: Operand, b: Operand, site: number): Scalar {
  return isSymbolic(a) || isSymbolic(b) ? operate(Op.subtract, a, b, site) : a - b;
}

/** Zero times a variable is a constant node, which `add` drops: a dense matrix of data gives a sparse Jacobian. */
export function multiply(a: Operand, b: Operand, site: number): Scalar {
  if (!isSymbolic(a) && !isSymbolic(b)) return a * b;
  if ((a === 0 && hasOperation(b, Op.variable)) || (b === 0 && hasOperation(a, Op.variable))) {
    return new Traced(0, nodeOf(0, 0), state.tape!.id, true);
  }
  return operate(Op.multiply, a, b, site);
}

export function divide(a: Operand, b: Operand, site: number): Scalar {
  return isSymbolic(a) || isSymbolic(b) ? operate(Op.divide, a, b, site) : a / b;
}

export function power(a: Operand, b: Operand, site: number): Scalar {
  return isSymbolic(a) || isSymbolic(b) ? operate(Op.power, a, b, site) : a ** b;
}

export function remainder(a: Operand, b: Operand, site: number): Scalar {
  return isSymbolic(a) || isSymbolic(b) ? operate(Op.remainder, a, b, site) : a % b;
}

export function negate(a: Operand, site: number): Scalar {
  return isSymbolic(a) ? unary(Op.negate, toScalar(a, site), site) : -a;
}

/** The value of `a++`: a number or a BigInt. */
export function numeric(a: Operand): Scalar {
  return a instanceof Traced ? a : -(-a);
}

export function increment(a: Operand, site: number): Scalar {
  return a instanceof Traced ? binary(Op.add, a, 1, site) : ++a;
}

export function decrement(a: Operand, site: number): Scalar {
  return a instanceof Traced ? binary(Op.subtract, a, 1, site) : --a;
}

/** An operand of a bitwise operator, which sees only the integer part. */
export function bits(a: unknown, site: number): unknown {
  if (!isSymbolic(a)) return a;
  return release(unary(Op.trunc, toScalar(a, site), site), 'applies a bitwise operator to NaN', site);
}
