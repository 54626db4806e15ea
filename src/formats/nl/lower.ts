import { type Expressions, Graph } from '../../autodiff/graph.ts';
import { applyOperation, Op } from '../../autodiff/operations.ts';
import { countUses } from '../../autodiff/uses.ts';

export const isLogical = (op: number): boolean => (op >= Op.less && op <= Op.or) || op === Op.not;

/**
 * The same functions with only the operators that .nl has. The format also keeps logic apart from numbers, and can
 * share only numbers. Node j of the result is variable j.
 */
export function lowerToNl(
  { graph: source, variableCount }: Expressions,
  outputs: number[],
): { graph: Graph; outputs: number[] } {
  const graph = new Graph();
  for (let j = 0; j < variableCount; j++) graph.variable(j);
  const number = (value: number): number => graph.constant(value);
  // The AMPL Solver Library takes a defined variable that depends on no variable for 0, so constants are folded.
  const apply = (op: number, a: number, b = -1, c = -1): number => {
    if (graph.op[a] !== Op.constant) return graph.push(op, a, b, c);
    if (op === Op.select) return graph.value[a] ? b : c;
    if (b >= 0 && graph.op[b] !== Op.constant) return graph.push(op, a, b);
    return number(applyOperation(op, graph.value[a], b < 0 ? 0 : graph.value[b], 0));
  };
  const asNumber = (node: number): number =>
    node >= 0 && isLogical(graph.op[node]) ? apply(Op.select, node, number(1), number(0)) : node;
  const asCondition = (node: number): number =>
    node < 0 || isLogical(graph.op[node]) ? node : apply(Op.notEqual, node, number(0));
  const bySign = (a: number, negative: number, otherwise: number): number =>
    apply(Op.select, apply(Op.less, a, number(0)), negative, otherwise);
  const square = (a: number): number => apply(Op.power, a, number(2));
  const trunc = (a: number): number => bySign(a, apply(Op.ceil, a), apply(Op.floor, a));

  function lowerNumeric(op: number, a: number, b: number): number {
    // prettier-ignore
    switch (op) {
      case Op.hypot: return apply(Op.sqrt, apply(Op.add, square(a), square(b)));
      case Op.expm1: return apply(Op.subtract, apply(Op.exp, a), number(1));
      case Op.log1p: return apply(Op.log, apply(Op.add, number(1), a));
      case Op.log2: return apply(Op.divide, apply(Op.log, a), number(Math.LN2));
      case Op.sign: return bySign(a, number(-1), asNumber(apply(Op.less, number(0), a)));
      case Op.cbrt: return apply(Op.multiply, bySign(a, number(-1), number(1)), apply(Op.power, apply(Op.abs, a), number(1 / 3)));
      case Op.round: return apply(Op.floor, apply(Op.add, a, number(0.5)));
      case Op.trunc: return trunc(a);
      // The AMPL Solver Library reads its own remainder, but does not differentiate it.
      case Op.remainder: return apply(Op.subtract, a, apply(Op.multiply, b, trunc(apply(Op.divide, a, b))));
      default: return apply(op, a, b);
    }
  }

  const uses = countUses(source, outputs);
  const lowered = new Int32Array(source.size);
  const operand = (node: number): number => (node < 0 ? -1 : lowered[node]);
  for (let node = 0; node < source.size; node++) {
    if (uses[node] === 0) continue;
    const op = source.op[node];
    if (op <= Op.variable) {
      lowered[node] = op === Op.variable ? source.a[node] : number(source.value[node]);
      continue;
    }
    const a = operand(source.a[node]);
    const b = operand(source.b[node]);
    let result: number;
    if (op === Op.select) result = apply(op, asCondition(a), asNumber(b), asNumber(operand(source.c[node])));
    else if (op === Op.and || op === Op.or || op === Op.not) result = apply(op, asCondition(a), asCondition(b));
    else result = lowerNumeric(op, asNumber(a), asNumber(b));
    lowered[node] = uses[node] > 1 ? asNumber(result) : result;
  }
  return { graph, outputs: outputs.map((node) => asNumber(lowered[node])) };
}
