import { Ints, filledInts, ints, record } from '../memory';

/** A binary max-heap of vertices whose keys only rise. */
@unmanaged
export class Heap {
  size: i32;
  vertices: Ints;
  /** By vertex. `place` is -1 for one that is not in the heap. */
  key: Ints;
  place: Ints;

  static create(capacity: i32): Heap {
    const heap = record<Heap>();
    heap.size = 0;
    heap.vertices = ints(capacity);
    heap.key = ints(capacity);
    heap.place = filledInts(capacity, -1);
    return heap;
  }

  /** Inserts v, or raises its key. */
  raise(v: i32, key: i32): void {
    let at = this.place[v];
    if (at < 0) at = this.size++;
    this.key[v] = key;
    for (; at > 0 && this.key[this.vertices[(at - 1) >> 1]] < key; at = (at - 1) >> 1)
      this.put(this.vertices[(at - 1) >> 1], at);
    this.put(v, at);
  }

  pop(): i32 {
    const top = this.vertices[0];
    this.size--;
    const last = this.vertices[this.size];
    let at = 0;
    for (let child = 1; child < this.size; child = 2 * at + 1) {
      if (child + 1 < this.size && this.key[this.vertices[child + 1]] > this.key[this.vertices[child]]) child++;
      if (this.key[this.vertices[child]] <= this.key[last]) break;
      this.put(this.vertices[child], at);
      at = child;
    }
    this.put(last, at);
    this.place[top] = -1;
    return top;
  }

  clear(): void {
    for (let at = 0; at < this.size; at++) this.place[this.vertices[at]] = -1;
    this.size = 0;
  }

  @inline private put(v: i32, at: i32): void {
    this.vertices[at] = v;
    this.place[v] = at;
  }
}
