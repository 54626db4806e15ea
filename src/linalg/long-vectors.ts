// The passes of vector.ts, for long vectors. Copying a piece into WebAssembly and back takes a tenth of the time of a
// JavaScript loop over it. Only sums round differently, since they are taken in four lanes.
import type { Vector } from './vector.ts';
import { type Address, type Engine, ownEngine } from './wasm/engine.ts';

/** Three pieces of this length stay in the processor's cache. */
const pieceLength = 4096;

/** Room for a piece of each of three vectors, in memory that never grows again. */
class Desk {
  readonly engine: Engine = ownEngine();
  readonly first: Address = this.engine.allocate(3 * 8 * pieceLength);
  readonly second: Address = this.first + 8 * pieceLength;
  readonly third: Address = this.second + 8 * pieceLength;
  private readonly memory = new Float64Array(this.engine.memory.buffer);
  private front = this.memory.subarray(0, 0);

  /** Copies in the piece of each vector that begins at `from`. Gives its length, with the zeros that pad it. */
  load(from: number, a: Vector, b?: Vector, c?: Vector): number {
    const count = Math.min(pieceLength, a.length - from);
    this.place(this.first, a, from, count);
    if (b) this.place(this.second, b, from, count);
    if (c) this.place(this.third, c, from, count);
    return (count + 3) & ~3;
  }

  /** Copies out the first piece, which had been loaded from a vector of `length` entries. */
  store(from: number, length: number, result: Vector): void {
    const count = Math.min(pieceLength, length - from);
    if (this.front.length !== count) this.front = this.memory.subarray(this.first / 8, this.first / 8 + count);
    result.set(this.front, from);
  }

  private place(address: Address, vector: Vector, from: number, count: number): void {
    const offset = address >> 3;
    this.memory.set(vector.length === count ? vector : vector.subarray(from, from + count), offset);
    for (let i = count; i & 3; i++) this.memory[offset + i] = 0;
  }
}

let made: Desk | undefined;
const theDesk = (): Desk => (made ??= new Desk());

export function dot(a: Vector, b: Vector): number {
  const desk = theDesk();
  const other = a === b ? undefined : b;
  let total = 0;
  for (let from = 0; from < a.length; from += pieceLength) {
    total += desk.engine.dot(desk.load(from, a, other), desk.first, other ? desk.second : desk.first);
  }
  return total;
}

export function squaredDistance(a: Vector, b: Vector): number {
  const desk = theDesk();
  let total = 0;
  for (let from = 0; from < a.length; from += pieceLength) {
    total += desk.engine.accumulateAndDot(desk.load(from, a, b), desk.first, -1, desk.second, desk.first);
  }
  return total;
}

export function normInf(a: Vector): number {
  const desk = theDesk();
  let largest = 0;
  for (let from = 0; from < a.length; from += pieceLength) {
    largest = Math.max(largest, desk.engine.normInf(desk.load(from, a), desk.first));
  }
  return largest;
}

export function largestTerm(slopes: Vector, x: Vector, floors: Vector): number {
  const desk = theDesk();
  let largest = 0;
  for (let from = 0; from < slopes.length; from += pieceLength) {
    const length = desk.load(from, slopes, x, floors);
    desk.engine.multiplyBySizes(length, desk.first, desk.second, desk.third);
    largest = Math.max(largest, desk.engine.normInf(length, desk.first));
  }
  return largest;
}

export function addScaled(a: Vector, t: number, b: Vector, result: Vector): Vector {
  const desk = theDesk();
  for (let from = 0; from < a.length; from += pieceLength) {
    desk.engine.accumulate(desk.load(from, a, b), desk.first, t, desk.second);
    desk.store(from, a.length, result);
  }
  return result;
}

export function scale(t: number, a: Vector, result: Vector): Vector {
  const desk = theDesk();
  for (let from = 0; from < a.length; from += pieceLength) {
    desk.engine.scale(desk.load(from, a), desk.first, t);
    desk.store(from, a.length, result);
  }
  return result;
}

export function multiplyEntries(a: Vector, b: Vector, result: Vector): Vector {
  const desk = theDesk();
  for (let from = 0; from < a.length; from += pieceLength) {
    desk.engine.multiplyEntries(desk.load(from, a, b), desk.first, desk.second);
    desk.store(from, a.length, result);
  }
  return result;
}

export function clamp(x: Vector, lower: Vector, upper: Vector, result: Vector): Vector {
  const desk = theDesk();
  for (let from = 0; from < x.length; from += pieceLength) {
    desk.engine.clamp(desk.load(from, x, lower, upper), desk.first, desk.second, desk.third);
    desk.store(from, x.length, result);
  }
  return result;
}
