/** A number, or arrays of numbers nested to any depth. */
export type Tensor = number | readonly Tensor[];
/** A start of type `any`, as `Array(n).fill(0)` gives, may have any shape. */
type Shape<T> = unknown extends T ? T : T extends number ? number : T extends readonly (infer E)[] ? Shape<E>[] : never;

/** A start value of any shape. A scalar bound applies to every entry; equal bounds fix it. */
export type Variable = Tensor | { start: Tensor; lower?: Tensor; upper?: Tensor };
export type Variables = Record<string, Variable>;

/** A value for every variable, in the shape of its start. */
export type Point<V extends Variables> = {
  [K in keyof V]: Shape<V[K] extends { start: infer S } ? S : V[K]>;
} & {}; // Without its alias, a point shows its fields in hovers, and a spread definition can take new variables.

type Holds = boolean | readonly Holds[];

/**
 * Either comparisons (`<=`, `>=`, `===`; `<` and `>` count as `<=` and `>=`), one row each, alone, in arrays or
 * joined by `&&`; or a value with limits, the form that also works in code that Karush did not compile.
 */
export type Constraint<P> =
  | ((point: P) => Holds)
  | { value: (point: P) => Tensor; lower?: Tensor; upper?: Tensor; equals?: Tensor; jacobian?: (point: P) => P[] };

/** At most one of `minimize`, `maximize` and `residuals`; with none, any feasible point is a solution. */
export interface Definition<V extends Variables, C extends string> {
  /** Shown in outputs and comparisons. */
  name?: string;
  /** Each variable's start, alone or with bounds: `{ x: [1, 2], r: { start: 1, lower: 0 } }`. */
  variables: V;
  /** The value to make as small as possible. */
  minimize?: (point: Point<V>) => number;
  /** The value to make as large as possible. */
  maximize?: (point: Point<V>) => number;
  /** Least squares: the objective is the plain sum of the squares of these values. */
  residuals?: (point: Point<V>) => readonly number[];
  /** Constraints by name: `{ budget: ({ a, b }) => a + b <= 10 }`. */
  subjectTo?: Record<C, Constraint<Point<V>>>;
  /** For objectives that cannot be differentiated automatically. Checked at the start point. */
  gradient?: (point: Point<V>) => Point<V>;
}

/** What `problem` returns, and `solve` takes. */
export interface Problem<V extends Variables = Variables, C extends string = string> {
  readonly name: string;
  readonly definition: Definition<V, C>;
}
