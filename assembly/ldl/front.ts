import { Ints, Reals } from '../memory';

/**
 * A dense symmetric matrix on some rows: this header, the rows' indices, then the lower triangle packed by columns.
 * After elimination the first columns are part of L and the rest are the contribution block, so neither is rearranged.
 */
@unmanaged
export class Front {
  size: i32;
  /** The leading rows that have been eliminated; in a contribution block, those that were delayed. */
  pivots: i32;
  /** Of a contribution block: the front that it is for, and the offset of the block below it on the stack. */
  parent: i32;
  below: i32;

  @inline get rows(): Ints {
    return changetype<Ints>(changetype<usize>(this) + offsetof<Front>());
  }
  @inline get values(): Reals {
    return changetype<Reals>(this.rows.from((this.size + 1) & ~1));
  }
  /** Indexed by row, from j on. */
  @inline column(j: i32): Reals {
    return this.values.from((j * (2 * this.size - j - 1)) >> 1);
  }
  /** The address after the first `columns` columns. */
  @inline endOf(columns: i32): usize {
    return changetype<usize>(this.column(columns).from(columns));
  }
}
