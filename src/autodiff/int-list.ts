/** No list of derivative entries grows past this, so that a huge dense matrix is refused before memory runs out. */
const maximumLength = 2 ** 27;

/** A growing list of 32-bit integers. `items` is replaced when it grows. */
export class IntList {
  items: Int32Array;
  length = 0;

  constructor(capacity = 16) {
    this.items = new Int32Array(Math.min(Math.max(capacity, 16), maximumLength));
  }

  push(item: number): void {
    if (this.length === this.items.length) this.reserve(1);
    this.items[this.length++] = item;
  }

  /** Makes room for `count` more items, and returns `items`. */
  reserve(count: number): Int32Array {
    const needed = this.length + count;
    if (needed <= this.items.length) return this.items;
    if (needed > maximumLength) {
      throw new RangeError(
        `A derivative matrix of this model needs more than ${maximumLength.toLocaleString('en-US')} entries, ` +
          'which is the limit. Give a sum that many terms share a variable and a constraint of its own.',
      );
    }
    const grown = new Int32Array(Math.min(Math.max(needed, 2 * this.items.length), maximumLength));
    grown.set(this.items);
    return (this.items = grown);
  }

  view(): Int32Array {
    return this.items.subarray(0, this.length);
  }
}
