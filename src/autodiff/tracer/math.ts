import { Op, operandCount, operationNames } from '../operations.ts';
import { binary, bits, toScalar, unary } from './arithmetic.ts';
import { compare, isCondition } from './logic.ts';
import { state } from './state.ts';
import { isLive, isSymbolic, peek, release, type Scalar, test, Traced } from './values.ts';

type NumberFunction = (...args: never[]) => unknown;
type Replacement = (args: unknown[], site: number) => unknown;

/** What the built-in functions of numbers do when an argument is traced. None has an effect. */
export const numberFunctions = new Map<unknown, Replacement>();

function define(original: NumberFunction, replacement: Replacement): void {
  numberFunctions.set(original, (args, site) =>
    args.some(isSymbolic) ? replacement(args, site) : Reflect.apply(original, undefined, args),
  );
}

/** Like `define`, for a function that ignores arguments after the first. */
function defineUnary(original: (value: never) => unknown, replacement: (value: Traced, site: number) => unknown): void {
  define(original, ([value], site) =>
    isLive(value)
      ? replacement(value, site)
      : original((isCondition(value) ? test(value, site) : peek(value)) as never),
  );
}

function fold(op: number, args: unknown[], site: number): Scalar {
  return args.map((value) => toScalar(value, site)).reduce((a, b) => binary(op, a, b, site));
}

for (const name of operationNames) {
  const original = (Math as unknown as Record<string, NumberFunction | undefined>)[name];
  if (original && operandCount(Op[name]) === 1) defineUnary(original, (value, site) => unary(Op[name], value, site));
}
define(Math.pow, ([a, b], site) => fold(Op.power, [a, b], site));
define(Math.atan2, ([a, b], site) => fold(Op.atan2, [a, b], site));
define(Math.min, (args, site) => fold(Op.min, args, site));
define(Math.max, (args, site) => fold(Op.max, args, site));
define(Math.hypot, (args, site) => {
  if (args.length === 1) return unary(Op.abs, toScalar(args[0], site), site);
  if (args.length === 2) return fold(Op.hypot, args, site);
  if (state.tape) state.tape.inexact = true;
  // Nested pairs would have no derivative wherever the first two arguments are zero.
  const squares = args.map((value) => binary(Op.power, toScalar(value, site), 2, site));
  return unary(Op.sqrt, fold(Op.add, squares, site), site);
});
define(Math.imul, ([a, b], site) => Math.imul(bits(a, site) as number, bits(b, site) as number));
defineUnary(Math.clz32, (value, site) => Math.clz32(bits(value, site) as number));
defineUnary(Math.fround, (value, site) => Math.fround(release(value, 'calls Math.fround', site) as number));

const isFiniteValue = (value: Traced, site: number): boolean =>
  test(compare('<', unary(Op.abs, value, site), Infinity, site), site);
const isWhole = (value: Traced, site: number): boolean =>
  isFiniteValue(value, site) && test(compare('===', unary(Op.floor, value, site), value, site), site);

for (const original of [Number, parseFloat]) defineUnary(original, (value) => value);
for (const original of [isFinite, Number.isFinite]) defineUnary(original, isFiniteValue);
for (const original of [isNaN, Number.isNaN]) {
  defineUnary(original, (value, site) => test(compare('!==', value, value, site), site));
}
defineUnary(Number.isInteger, isWhole);
defineUnary(
  Number.isSafeInteger,
  (value, site) => isWhole(value, site) && test(compare('<', unary(Op.abs, value, site), 2 ** 53, site), site),
);
define(Boolean, ([value], site) => (isCondition(value) ? value : test(value, site)));
define(Object.is, ([a, b], site) => {
  test(compare('===', a, b, site), site);
  return Object.is(peek(a), peek(b));
});
