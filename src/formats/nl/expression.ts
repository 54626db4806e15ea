import type { Graph } from '../../autodiff/graph.ts';
import { Op, operandCount } from '../../autodiff/operations.ts';
import { Opcode, operationOf, unsupportedOperators } from './opcodes.ts';
import { endsEarly, quote, type Source } from './source.ts';

const [operatorKey, numberKey, variableKey, shortKey, longKey, functionKey, stringKey] = Buffer.from('onvslfh');

const composed = new Set<number>(Object.values(Opcode));
const listOperations: Readonly<Record<number, number>> = {
  [Opcode.sumList]: Op.add,
  [Opcode.count]: Op.add,
  [Opcode.minList]: Op.min,
  [Opcode.maxList]: Op.max,
  [Opcode.andList]: Op.and,
  [Opcode.orList]: Op.or,
};

/**
 * Returns a function that reads one expression, which the file holds in prefix order, into the graph.
 * `variable` gives the node of a variable or a defined variable. Each operation's site is its line.
 */
export function expressionReader(source: Source, graph: Graph, variable: (index: number) => number): () => number {
  // For each operator that is still open: its opcode, its line, and the length of `operands` before and after its own.
  const pending: number[] = [];
  const operands: number[] = [];

  function open(): void {
    const { line } = source;
    const opcode = source.integer();
    let count = operationOf[opcode] ? operandCount(operationOf[opcode]) : opcode === Opcode.square ? 1 : 2;
    if (!operationOf[opcode] && !composed.has(opcode)) {
      const name = unsupportedOperators[opcode];
      source.fail(name ? `the operator "${name}" is not supported` : `there is no operator ${opcode}`);
    }
    source.endRecord();
    if (!operationOf[opcode] && (opcode in listOperations || opcode === Opcode.piecewiseLinear)) {
      count = source.integer();
      if (count < 0 || (count === 0 && opcode !== Opcode.sumList) || count > source.remaining) {
        source.fail(`an operator cannot have ${count} operands here, so the file is truncated or damaged`);
      }
      source.endRecord();
      if (opcode === Opcode.piecewiseLinear) count *= 2;
    }
    pending.push(opcode, line, operands.length, operands.length + count);
  }

  function leaf(key: number): number {
    if (key === variableKey) return variable(source.integer());
    if (key === numberKey) return graph.constant(source.real());
    if (key === shortKey) return graph.constant(source.shortInteger());
    if (key === longKey) return graph.constant(source.integer());
    if (key === functionKey) source.fail('the model calls an imported function, which Karush does not support');
    if (key === stringKey) source.fail('the model has a string in an expression, which Karush does not support');
    return source.fail(key < 0 ? endsEarly : `expected an expression, but found ${quote(String.fromCharCode(key))}`);
  }

  function close(): void {
    const end = pending.pop() as number;
    const first = pending.pop() as number;
    const line = pending.pop() as number;
    const opcode = pending.pop() as number;
    if (operationOf[opcode]) {
      const c = end - first > 2 ? (operands.pop() as number) : -1;
      const b = end - first > 1 ? (operands.pop() as number) : -1;
      operands[first] = graph.push(operationOf[opcode], operands[first], b, c, line);
    } else operands.push(compose(graph, opcode, operands.splice(first), line));
  }

  return () => {
    do {
      const key = source.key();
      if (key === operatorKey) open();
      else {
        operands.push(leaf(key));
        source.endRecord();
      }
      while (pending.length > 0 && pending[pending.length - 1] === operands.length) close();
    } while (pending.length > 0);
    return operands.pop() as number;
  };
}

/** An operator that takes several nodes, or none. */
function compose(graph: Graph, opcode: number, operands: number[], site: number): number {
  if (opcode in listOperations) {
    let node = operands.length > 0 ? operands[0] : graph.constant(0);
    for (let i = 1; i < operands.length; i++) node = graph.push(listOperations[opcode], node, operands[i], -1, site);
    return node;
  }
  const apply = (op: number, a: number, b = -1): number => graph.push(op, a, b, -1, site);
  const positivePart = (node: number): number => apply(Op.max, node, graph.constant(0));
  const [a, b] = operands;
  switch (opcode) {
    case Opcode.square:
      return apply(Op.power, a, graph.constant(2));
    case Opcode.positiveDifference:
      return positivePart(apply(Op.subtract, a, b));
    case Opcode.greaterOrEqual:
      return apply(Op.lessOrEqual, b, a);
    case Opcode.greater:
      return apply(Op.less, b, a);
    case Opcode.iff:
      return apply(Op.equal, apply(Op.not, a), apply(Op.not, b));
    case Opcode.quotient:
      return apply(Op.trunc, apply(Op.divide, a, b));
    case Opcode.round:
    case Opcode.trunc: {
      // To b decimal places, and the same on both sides of 0.
      const scale = apply(Op.power, graph.constant(10), b);
      const size = apply(opcode === Opcode.round ? Op.round : Op.trunc, apply(Op.multiply, apply(Op.abs, a), scale));
      return apply(Op.multiply, apply(Op.sign, a), apply(Op.divide, size, scale));
    }
    default: {
      // Piecewise linear and 0 at 0: slopes alternate with breakpoints, and the argument comes last.
      const argument = operands[operands.length - 1];
      let node = apply(Op.multiply, a, argument);
      for (let i = 1; i < operands.length - 1; i += 2) {
        const beyond = positivePart(apply(Op.subtract, argument, operands[i]));
        const hinge = apply(Op.subtract, beyond, positivePart(apply(Op.negate, operands[i])));
        node = apply(Op.add, node, apply(Op.multiply, apply(Op.subtract, operands[i + 1], operands[i - 1]), hinge));
      }
      return node;
    }
  }
}
