import { type Address, createWorkspace, type Workspace } from './wasm/engine.ts';
import type { Vector } from './vector.ts';

/** A vector in a bank. Unlike a `Vector`, it is changed in place. */
export type Slot = Address;

/** Vectors of one size in WebAssembly memory, where a pass is several times quicker than over a typed array. */
export class VectorBank {
  /** How many vectors fit. */
  readonly capacity: number;
  private readonly engine: Workspace;
  /** With the padding, which the kernels also run over. */
  private readonly length: number;

  constructor(private readonly size: number) {
    this.length = 4 * Math.ceil(size / 4);
    this.engine = createWorkspace(size);
    this.engine().clearHeap();
    this.capacity = Math.floor((0.9 * this.engine().MEMORY_LIMIT.value) / (8 * this.length));
  }

  /** A new vector. Its padding holds `value` too, and must be zero in one factor of each product. */
  filled(value: number): Slot {
    const slot = this.engine().allocate(8 * this.length);
    this.fill(slot, value);
    return slot;
  }

  fill(slot: Slot, value: number): void {
    new Float64Array(this.engine().memory.buffer, slot, this.length).fill(value);
  }

  /** target = t v. It clears the padding, where an overflow may have left NaN. */
  load(target: Slot, t: number, v: Vector): void {
    const padded = new Float64Array(this.engine().memory.buffer, target, this.length);
    padded.fill(0, this.size).set(v);
    this.engine().scale(this.length, target, t);
  }

  /** The entries themselves. The view is good until a vector is added, or another bank or a factorization is used. */
  view(slot: Slot): Vector {
    return new Float64Array(this.engine().memory.buffer, slot, this.size);
  }

  dot(a: Slot, b: Slot): number {
    return this.engine().dot(this.length, a, b);
  }

  /** Σ weights[i] v[i]² */
  weightedSquares(weights: Slot, v: Slot): number {
    return this.engine().weightedSquares(this.length, weights, v);
  }

  /** target += t v. Gives the product of the new target with `other`, from the same pass. */
  accumulateAndDot(target: Slot, t: number, v: Slot, other: Slot): number {
    return this.engine().accumulateAndDot(this.length, target, t, v, other);
  }

  multiplyEntries(target: Slot, factors: Slot): void {
    this.engine().multiplyEntries(this.length, target, factors);
  }

  /** The diagonal of the BFGS update, for a pair with sᵀy = `curvature` and sᵀy / yᵀDy = `resize`. */
  updateInverseDiagonal(diagonal: Slot, step: Slot, change: Slot, curvature: number, resize: number): void {
    this.engine().updateInverseDiagonal(this.length, diagonal, step, change, curvature, resize);
  }
}
