import { Ints, Reals } from '../memory';

/** All that one solver keeps between calls. Rows are numbered in the planned order of elimination. */
@unmanaged
export class State {
  size: i32;
  /** The caller's index of each row. */
  order: Ints;

  /** The lower triangle by columns; entry k comes from the caller's `values[source[k]]`. */
  columnStart: Ints;
  entryRow: Ints;
  source: Ints;
  /** S A S, where S is the diagonal matrix `scale`. */
  values: Reals;
  scale: Reals;
  /** ‖S A S‖∞, or -1 until it is needed. */
  norm: f64;

  /** Fronts are in postorder. Front f plans to eliminate `firstPivot[f] .. firstPivot[f + 1]`. */
  frontCount: i32;
  firstPivot: Ints;
  frontParent: Ints;
  /** The other rows of each front, ascending. */
  borderStart: Ints;
  borderRows: Ints;
  plannedEntries: f64;
  plannedFlops: f64;
  /** Bytes for the contribution blocks that wait for their parents. It grows when pivots are delayed. */
  stackCapacity: f64;

  /** The caller's vector, on its way in or out. */
  vector: Reals;
  /** Where the planned data end and those of a factorization begin. */
  planEnd: usize;

  /** Front f is at `factors + frontOffset[f]`. */
  factors: usize;
  frontOffset: Ints;
  /** By step of the elimination: the row, and the diagonal and subdiagonal of D⁻¹. */
  pivotRow: Ints;
  inverseDiagonal: Reals;
  inverseSubdiagonal: Reals;
  zeroRows: Ints;
  zeroCount: i32;
  negativeCount: i32;
  /** The elimination stops once `negativeCount` passes this. */
  mostNegative: i32;
  flops: f64;
}

export const state = changetype<State>(memory.data(offsetof<State>(), 16));
