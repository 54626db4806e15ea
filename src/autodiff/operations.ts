import { Op } from './codes.ts';

export { Op };

export const operationNames = Object.values(Op).filter((name) => typeof name === 'string') as (keyof typeof Op)[];

export function operandCount(op: number): number {
  return op <= Op.variable ? 0 : op < Op.select ? 2 : op === Op.select ? 3 : 1;
}

const functions = operationNames.map(
  (name) => (Math as unknown as Record<string, (a: number, b: number) => number>)[name],
);

/** The value of an operation, exactly as JavaScript computes it. */
export function applyOperation(op: number, a: number, b: number, c: number): number {
  // prettier-ignore
  switch (op) {
    case Op.add: return a + b;
    case Op.subtract: return a - b;
    case Op.multiply: return a * b;
    case Op.divide: return a / b;
    case Op.power: return a ** b;
    case Op.remainder: return a % b;
    case Op.less: return +(a < b);
    case Op.lessOrEqual: return +(a <= b);
    case Op.equal: return +(a === b);
    case Op.notEqual: return +(a !== b);
    case Op.and: return a && b ? 1 : 0;
    case Op.or: return a || b ? 1 : 0;
    case Op.select: return a ? b : c;
    case Op.not: return a ? 0 : 1;
    case Op.negate: return -a;
    default: return functions[op](a, b);
  }
}
