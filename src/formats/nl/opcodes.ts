import { Op } from '../../autodiff/operations.ts';

/** The .nl operators that are one node of our graph. */
export const opcodes: { readonly [Name in keyof typeof Op]?: number } = {
  add: 0, subtract: 1, multiply: 2, divide: 3, remainder: 4, power: 5,
  floor: 13, ceil: 14, abs: 15, negate: 16,
  or: 20, and: 21, less: 22, lessOrEqual: 23, equal: 24, notEqual: 30, not: 34, select: 35,
  tanh: 37, tan: 38, sqrt: 39, sinh: 40, sin: 41, log10: 42, log: 43, exp: 44, cosh: 45, cos: 46,
  atanh: 47, atan2: 48, atan: 49, asinh: 50, asin: 51, acosh: 52, acos: 53,
}; // prettier-ignore

/** The other operators that we read. */
export const Opcode = {
  positiveDifference: 6, minList: 11, maxList: 12, greaterOrEqual: 28, greater: 29, sumList: 54, quotient: 55,
  round: 57, trunc: 58, count: 59, piecewiseLinear: 64, andList: 70, orList: 71, implies: 72, iff: 73,
  constantExponent: 76, square: 77, constantBase: 78,
} as const; // prettier-ignore

export const unsupportedOperators: Readonly<Record<number, string>> = {
  56: 'precision', 60: 'numberof', 61: 'numberof', 62: 'atleast', 63: 'atmost', 65: 'if with string values',
  66: 'exactly', 67: '!atleast', 68: '!atmost', 69: '!exactly', 74: 'alldiff', 75: '!alldiff',
}; // prettier-ignore

/** By opcode; 0 where no one operation matches. */
export const operationOf = new Uint8Array(128);
for (const [name, opcode] of Object.entries(opcodes)) operationOf[opcode!] = Op[name as keyof typeof Op];
operationOf[Opcode.implies] = Op.select;
operationOf[Opcode.constantExponent] = operationOf[Opcode.constantBase] = Op.power;
