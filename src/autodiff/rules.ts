import { type Op, operationNames } from './operations.ts';

/** A partial derivative, from the operands a and b and the operation's own value v. */
export type Partial = (a: number, v: number, b: number) => number;

/** First and second partial derivatives by operand. One that is absent is zero everywhere. */
export interface Rule {
  a?: Partial;
  b?: Partial;
  aa?: Partial;
  ab?: Partial;
  bb?: Partial;
}

/** factor a^(b - order), which is 0 when the factor is, also at a = 0. Dividing v = a^b is much faster than a power. */
function loweredPower(factor: number, a: number, v: number, b: number, order: 1 | 2): number {
  if (factor === 0) return 0;
  // These need no v, so a kernel for derivatives drops the power altogether.
  if (b === 3) return factor * (order === 1 ? a * a : a);
  if (b === 4) return factor * (order === 1 ? a * a * a : a * a);
  const isWellScaled = Math.abs(v) > 1e-300 && Math.abs(v) < 1e300;
  return factor * (isWellScaled ? (order === 1 ? v / a : v / a / a) : a ** (b - order));
}

const overSquaredRadius = (numerator: number, a: number, b: number): number =>
  numerator / Math.hypot(a, b) / Math.hypot(a, b);
const atan2Curvature = (a: number, b: number): number => 2 * overSquaredRadius(a, a, b) * overSquaredRadius(b, a, b);

// At a kink, abs and hypot take the slope on the side where a grows. A slope of 0 is a subgradient too, but it would
// make the top of -|x| look stationary and hide the curvature of |x|².
const rulesByName: { [Name in keyof typeof Op]?: Rule } = {
  add: { a: () => 1, b: () => 1 },
  subtract: { a: () => 1, b: () => -1 },
  multiply: { a: (_a, _v, b) => b, b: (a) => a, ab: () => 1 },
  divide: {
    a: (_a, _v, b) => 1 / b,
    b: (_a, v, b) => -v / b,
    ab: (_a, _v, b) => -1 / b / b,
    bb: (_a, v, b) => (2 * v) / b / b,
  },
  power: {
    a: (a, v, b) => loweredPower(b, a, v, b, 1),
    b: (a, v, b) => (a === 0 && b > 0 ? 0 : v * Math.log(a)),
    aa: (a, v, b) => loweredPower(b * (b - 1), a, v, b, 2),
    ab: (a, _v, b) => (a === 0 && b > 1 ? 0 : a ** (b - 1) * (1 + b * Math.log(a))),
    bb: (a, v, b) => (a === 0 && b > 0 ? 0 : v * Math.log(a) ** 2),
  },
  remainder: { a: () => 1, b: (a, v, b) => Math.round((v - a) / b) },
  atan2: {
    a: (a, _v, b) => overSquaredRadius(b, a, b),
    b: (a, _v, b) => overSquaredRadius(-a, a, b),
    aa: (a, _v, b) => -atan2Curvature(a, b),
    ab: (a, _v, b) => overSquaredRadius(a - b, a, b) * overSquaredRadius(a + b, a, b),
    bb: (a, _v, b) => atan2Curvature(a, b),
  },
  hypot: {
    a: (a, v) => (v === 0 ? 1 : a / v),
    b: (_a, v, b) => (v === 0 ? 0 : b / v),
    aa: (_a, v, b) => (v === 0 ? 0 : (b / v) ** 2 / v),
    ab: (a, v, b) => (v === 0 ? 0 : -((a / v) * (b / v)) / v),
    bb: (a, v) => (v === 0 ? 0 : (a / v) ** 2 / v),
  },
  negate: { a: () => -1 },
  abs: { a: (a) => (a < 0 ? -1 : a >= 0 ? 1 : NaN) },
  sqrt: { a: (_a, v) => 0.5 / Math.abs(v), aa: (a, v) => -0.25 / (a * v) },
  cbrt: { a: (_a, v) => 1 / (3 * v * v), aa: (a, v) => -2 / (9 * a * v * v) },
  exp: { a: (_a, v) => v, aa: (_a, v) => v },
  expm1: { a: Math.exp, aa: Math.exp },
  log: logarithm(1, 0),
  log1p: logarithm(1, 1),
  log2: logarithm(Math.LOG2E, 0),
  log10: logarithm(Math.LOG10E, 0),
  sin: { a: Math.cos, aa: (_a, v) => -v },
  cos: { a: (a) => -Math.sin(a), aa: (_a, v) => -v },
  tan: { a: (_a, v) => 1 + v * v, aa: (_a, v) => 2 * v * (1 + v * v) },
  asin: { a: (a) => 1 / Math.sqrt((1 - a) * (1 + a)), aa: (a) => a / ((1 - a) * (1 + a)) ** 1.5 },
  acos: { a: (a) => -1 / Math.sqrt((1 - a) * (1 + a)), aa: (a) => -a / ((1 - a) * (1 + a)) ** 1.5 },
  atan: { a: (a) => 1 / (1 + a * a), aa: (a) => (-2 * a) / (1 + a * a) ** 2 },
  sinh: { a: Math.cosh, aa: (_a, v) => v },
  cosh: { a: Math.sinh, aa: (_a, v) => v },
  tanh: { a: (a) => 1 / Math.cosh(a) ** 2, aa: (a, v) => (-2 * v) / Math.cosh(a) ** 2 },
  asinh: { a: (a) => 1 / Math.hypot(a, 1), aa: (a) => -a / Math.hypot(a, 1) ** 3 },
  acosh: {
    a: (a) => 1 / (Math.sqrt(a - 1) * Math.sqrt(a + 1)),
    aa: (a) => -a / (Math.sqrt(a - 1) * Math.sqrt(a + 1)) ** 3,
  },
  atanh: {
    a: (a, v) => (Number.isNaN(v) ? v : 1 / ((1 - a) * (1 + a))),
    aa: (a, v) => (Number.isNaN(v) ? v : (2 * a) / ((1 - a) * (1 + a)) ** 2),
  },
};

/** scale log(shift + a). Outside its domain 1 / a would be a finite number, so the value's NaN is passed on. */
function logarithm(scale: number, shift: number): Rule {
  return {
    a: (a, v) => (Number.isNaN(v) ? v : scale / (shift + a)),
    aa: (a, v) => (Number.isNaN(v) ? v : -scale / ((shift + a) * (shift + a))),
  };
}

/** By operation. Select, min and max have no rule: they pass on the derivatives of the operand that they take. */
export const rules: readonly Rule[] = operationNames.map((name) => {
  const { a, b, aa, ab, bb } = rulesByName[name] ?? {};
  return { a, b, aa, ab, bb };
});
