import { wasmBase64 } from './binary.js';

export type Address = number;

/** The exports of assembly/index.ts. One instance holds one solver at a time, wholly in its memory. */
export interface Engine {
  readonly memory: { readonly buffer: ArrayBuffer };
  readonly MEMORY_LIMIT: { readonly value: number };
  allocate(bytes: number): Address;
  heapTop(): Address;
  setHeapTop(top: Address): void;
  clearHeap(): void;
  /** Starts on a new pattern, which is then copied in and given to `analyse`. */
  reset(size: number, entryCount: number): void;
  /** `mate` is a result of `matchWeakRows`, or 0. */
  analyse(rowStart: Address, columns: Address, mate: Address): void;
  plannedEntries(): number;
  plannedFlops(): number;
  discardFactors(): void;
  /** Equilibrates. Returns 0 if a value is not finite. */
  loadValues(values: Address): number;
  /** From the values loaded: for each row, the row that it should be eliminated with, or itself. */
  matchWeakRows(): Address;
  /** Returns 0 if it gave up rather than pass `flopLimit`. */
  factor(threshold: number, mostNegative: number, flopLimit: number): number;
  flops(): number;
  negativeCount(): number;
  zeroCount(): number;
  zeroRowsAddress(): Address;
  /** The largest rounding error that a zero pivot may have hidden, in the factorization just made. */
  zeroPivotNoise(): number;
  /** The largest off-diagonal entry that it met. */
  growth(): number;
  /** The highest threshold that all its pivots pass. */
  weakestPivot(): number;
  vectorAddress(): Address;
  /** Solves in place at `vectorAddress`. Unless `tolerance` is infinite, refines and returns the backward error. */
  solve(tolerance: number): number;

  /** assembly/graph/shapes.ts and assembly/pattern.ts describe these. */
  groupByShape(nodes: Address, minimumWork: number): Address;
  orderEntries(
    rowCount: number,
    columnCount: number,
    count: number,
    rows: Address,
    entryColumns: Address,
    rowStart: Address,
    columns: Address,
  ): void;

  // assembly/vectors.ts describes these.
  accumulate(length: number, target: Address, t: number, v: Address): void;
  scale(length: number, target: Address, t: number): void;
  clamp(length: number, target: Address, lower: Address, upper: Address): void;
  normInf(length: number, v: Address): number;
  multiplyBySizes(length: number, target: Address, sizes: Address, floors: Address): void;
  dot(length: number, a: Address, b: Address): number;
  weightedSquares(length: number, weights: Address, v: Address): number;
  accumulateAndDot(length: number, target: Address, t: number, v: Address, other: Address): number;
  multiplyEntries(length: number, target: Address, factors: Address): void;
  updateInverseDiagonal(
    length: number,
    diagonal: Address,
    step: Address,
    change: Address,
    curvature: number,
    resize: number,
  ): void;
}

/** Gives the engine with this solver's data in it, and sets what it calls during long work. */
export type Workspace = (checkpoint?: () => void) => Engine;

// Node's type declarations leave WebAssembly out.
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object, imports: object) => { exports: Engine };
};

/** The factor would not fit in the memory that one solver may use. */
export class FactorTooLargeError extends RangeError {
  override readonly name = 'FactorTooLargeError';
}

let compiled: object | undefined;

function instantiate(checkpoint: () => void): Engine {
  compiled ??= new WebAssembly.Module(Buffer.from(wasmBase64, 'base64'));
  const gibibytes = (bytes: number): string => `${(bytes / 2 ** 30).toFixed(1)} GiB`;
  const refuseMemory = (bytes: number): never => {
    const limit = engine.MEMORY_LIMIT.value;
    const reason = bytes > limit ? `the limit is ${gibibytes(limit)}` : 'the system has no more to give';
    throw new FactorTooLargeError(`The sparse factorization needs at least ${gibibytes(bytes)} of memory; ${reason}.`);
  };
  const engine: Engine = new WebAssembly.Instance(compiled, { host: { checkpoint, refuseMemory } }).exports;
  return engine;
}

/** An instance of its own, whose memory is collected with the solver. */
function privateWorkspace(): Workspace {
  let current: (() => void) | undefined;
  const engine = instantiate(() => current?.());
  return (checkpoint) => {
    current = checkpoint;
    return engine;
  };
}

let sharedEngine: Engine | undefined;
let tenant: { saved?: Uint8Array } | undefined;

/**
 * Small solvers take turns in one instance, since each new one reserves gigabytes of address space. A solver that is
 * displaced keeps its bytes in an ordinary array. Their work is too short to need checkpoints.
 */
function sharedWorkspace(): Workspace {
  const engine = (sharedEngine ??= instantiate(() => {}));
  const self: { saved?: Uint8Array } = {};
  return () => {
    if (tenant === self) return engine;
    const bytes = new Uint8Array(engine.memory.buffer);
    if (tenant) tenant.saved = bytes.slice(0, engine.heapTop());
    // Execution may be terminated between any two of these lines.
    tenant = undefined;
    if (self.saved) bytes.set(self.saved);
    tenant = self;
    return engine;
  };
}

const LARGEST_SHARED_SIZE = 300;

export function createWorkspace(size: number): Workspace {
  return size <= LARGEST_SHARED_SIZE ? sharedWorkspace() : privateWorkspace();
}

/** An instance never gives memory back, so only one that stays small is kept. */
const MOST_KEPT_BYTES = 2 ** 24;
let keptScratch: Engine | undefined;

/** An empty engine, for work of about this many bytes that leaves nothing in it. */
export function scratchEngine(bytes: number): Engine {
  if (bytes > MOST_KEPT_BYTES) return ownEngine();
  keptScratch?.clearHeap();
  return (keptScratch ??= ownEngine());
}

/** An empty engine that nothing else uses. */
export function ownEngine(): Engine {
  const engine = instantiate(() => {});
  engine.clearHeap();
  return engine;
}

export function copyIn(engine: Engine, array: Uint8Array | Int32Array | Float64Array): Address {
  const address = engine.allocate(array.byteLength);
  new Uint8Array(engine.memory.buffer).set(new Uint8Array(array.buffer, array.byteOffset, array.byteLength), address);
  return address;
}
