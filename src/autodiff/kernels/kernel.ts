import type { Vector } from '../../linalg/vector.ts';

/** Generated loops over terms of one shape, all in the objective or all in rows. Derivatives are added to `target`. */
export interface Kernel {
  /** The terms' nodes. */
  terms: Int32Array;
  /** Each term's row; absent in the objective. */
  rows?: Int32Array;
  /** Term after term, the variables that it reads. */
  variables: Int32Array;
  /** Positions among a term's variables: one for each first derivative, and two for each second. */
  firstEntries: number[];
  secondEntries: [number, number][];
  values(x: Vector, target: Vector, offset: number): void;
  /** `slots` says where each entry of each term goes. The objective's gradient needs none. */
  first(x: Vector, target: Vector, slots?: Int32Array): void;
  second(x: Vector, target: Vector, slots: Int32Array, objectiveWeight: number, multipliers: Vector): void;
}
