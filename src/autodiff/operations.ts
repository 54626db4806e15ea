/** What a node computes. Comparisons and logic give 1 or 0, and `select(a, b, c)` is `a ? b : c`. */
export const Op = {
  constant: 0, variable: 1,
  add: 2, subtract: 3, multiply: 4, divide: 5, power: 6, remainder: 7, atan2: 8, hypot: 9, min: 10, max: 11,
  less: 12, lessOrEqual: 13, equal: 14, notEqual: 15, and: 16, or: 17,
  select: 18,
  not: 19, negate: 20, abs: 21, sqrt: 22, cbrt: 23, exp: 24, expm1: 25, log: 26, log1p: 27, log2: 28, log10: 29,
  sin: 30, cos: 31, tan: 32, asin: 33, acos: 34, atan: 35,
  sinh: 36, cosh: 37, tanh: 38, asinh: 39, acosh: 40, atanh: 41,
  sign: 42, floor: 43, ceil: 44, round: 45, trunc: 46,
} as const; // prettier-ignore
export type Op = (typeof Op)[keyof typeof Op];

export const operationNames = Object.keys(Op) as (keyof typeof Op)[];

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
