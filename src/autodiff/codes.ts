// assembly/ imports this file too, so it holds only what is also AssemblyScript.

/**
 * What a node computes. Comparisons and logic give 1 or 0, and `select(a, b, c)` is `a ? b : c`.
 * The bundler writes an enum's members as literals, which every pass over a graph is quicker for.
 */
// prettier-ignore
export enum Op {
  constant, variable,
  add, subtract, multiply, divide, power, remainder, atan2, hypot, min, max,
  less, lessOrEqual, equal, notEqual, and, or,
  select,
  not, negate, abs, sqrt, cbrt, exp, expm1, log, log1p, log2, log10,
  sin, cos, tan, asin, acos, atan,
  sinh, cosh, tanh, asinh, acosh, atanh,
  sign, floor, ceil, round, trunc,
}

/**
 * A shape is a term in prefix order, without its data. A token is an `Op`, one of these, or `firstReference` plus the
 * position of an earlier token that stands for the same node or variable.
 */
export enum Token {
  zero = 60,
  exponentTwo = 61,
  firstReference = 64,
}
