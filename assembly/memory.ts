// A bump allocator and unchecked arrays. All that outlives a call is in linear memory, never in a global, so that the
// host can save and restore a solver by copying bytes.
import { checkpoint, refuseMemory } from './host';

export const MEMORY_LIMIT: f64 = 2147483648;

@unmanaged
export class Bytes {
  @inline @operator('[]') get(index: i32): i32 {
    return load<u8>(changetype<usize>(this) + (index as usize));
  }
  @inline @operator('[]=') set(index: i32, value: i32): void {
    store<u8>(changetype<usize>(this) + (index as usize), value);
  }
}

@unmanaged
export class Ints {
  @inline @operator('[]') get(index: i32): i32 {
    return load<i32>(changetype<usize>(this) + ((index as usize) << 2));
  }
  @inline @operator('[]=') set(index: i32, value: i32): void {
    store<i32>(changetype<usize>(this) + ((index as usize) << 2), value);
  }
  @inline from(index: i32): Ints {
    return changetype<Ints>(changetype<usize>(this) + ((index as usize) << 2));
  }
  fill(value: i32, count: i32): Ints {
    for (let i = 0; i < count; i++) this[i] = value;
    return this;
  }
  copy(source: Ints, count: i32): Ints {
    memory.copy(changetype<usize>(this), changetype<usize>(source), (count as usize) << 2);
    return this;
  }
}

@unmanaged
export class Reals {
  @inline @operator('[]') get(index: i32): f64 {
    return load<f64>(changetype<usize>(this) + ((index as usize) << 3));
  }
  @inline @operator('[]=') set(index: i32, value: f64): void {
    store<f64>(changetype<usize>(this) + ((index as usize) << 3), value);
  }
  @inline from(index: i32): Reals {
    return changetype<Reals>(changetype<usize>(this) + ((index as usize) << 3));
  }
  /** Entries `index` and `index + 1`. */
  @inline pair(index: i32): v128 {
    return v128.load(changetype<usize>(this) + ((index as usize) << 3));
  }
  @inline setPair(index: i32, value: v128): void {
    v128.store(changetype<usize>(this) + ((index as usize) << 3), value);
  }
  @inline swap(i: i32, j: i32): void {
    const kept = this[i];
    this[i] = this[j];
    this[j] = kept;
  }
  // Bulk instructions leave WebAssembly, which costs more than a short loop.
  @inline clear(count: i32): void {
    if (count > 128) memory.fill(changetype<usize>(this), 0, (count as usize) << 3);
    else {
      for (let i = 1; i < count; i += 2) this.setPair(i - 1, f64x2.splat(0));
      if (count & 1) this[count - 1] = 0;
    }
  }
  @inline copy(source: Reals, count: i32): void {
    if (count > 128) memory.copy(changetype<usize>(this), changetype<usize>(source), (count as usize) << 3);
    else {
      for (let i = 1; i < count; i += 2) this.setPair(i - 1, source.pair(i - 1));
      if (count & 1) this[count - 1] = source[count - 1];
    }
  }
}

export function sumOfLanes(pair: v128): f64 {
  return f64x2.extract_lane(pair, 0) + f64x2.extract_lane(pair, 1);
}

const TOP = memory.data(8, 8);

export function heapTop(): usize {
  return load<usize>(TOP);
}

/** Frees everything above `top`. */
export function setHeapTop(top: usize): void {
  store<usize>(TOP, top);
}

export function aligned(address: usize): usize {
  return (address + 15) & ~15;
}

/** Makes the addresses below `end` usable. It is a float, since sizes that are refused may not fit 32 bits. */
export function reach(end: f64): void {
  const pages = memory.size();
  if (end <= (pages as f64) * 65536) return;
  if (end > MEMORY_LIMIT) refuseMemory(end);
  const needed = (Math.ceil(end / 65536) as i32) - pages;
  const generous = min(max(needed, pages), ((MEMORY_LIMIT / 65536) as i32) - pages);
  if (memory.grow(generous) < 0 && memory.grow(needed) < 0) refuseMemory(end);
}

export function allocate(bytes: f64): usize {
  const start = heapTop();
  reach((start as f64) + bytes + 16);
  setHeapTop(aligned(start + (bytes as usize)));
  return start;
}

/** Not initialized. */
export function bytes(count: i32): Bytes {
  return changetype<Bytes>(allocate(count as f64));
}

/** Not initialized. */
export function ints(count: i32): Ints {
  return changetype<Ints>(allocate(4 * (count as f64)));
}

export function filledInts(count: i32, value: i32): Ints {
  return ints(count).fill(value, count);
}

/** Not initialized. */
export function reals(count: i32): Reals {
  return changetype<Reals>(allocate(8 * (count as f64)));
}

/** Room for an instance of an unmanaged class. */
export function record<T>(): T {
  return changetype<T>(allocate(offsetof<T>() as f64));
}

let workSinceCheckpoint: f64 = 0;

/** Counts work, in the time of a floating-point operation, and lets the host interrupt every few milliseconds. */
export function spend(work: f64): void {
  workSinceCheckpoint += work;
  if (workSinceCheckpoint < 3e7) return;
  workSinceCheckpoint = 0;
  checkpoint();
}
