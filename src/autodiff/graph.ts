import type { SourceLocation } from '../protocol/results.ts';
import { Op, operationNames } from './operations.ts';

/** Past this many nodes a model is refused, before it can exhaust memory. */
export const maximumNodes = 30_000_000;

export class GraphTooLarge extends Error {
  constructor() {
    super(
      `The model has more than ${maximumNodes.toLocaleString('en-US')} operations, which is the limit. ` +
        'Look for a loop that never ends, or make the model smaller.',
    );
  }
}

/** Expressions as parallel arrays. A node is an index, and its operands always come before it. */
export class Graph {
  size = 0;
  op: Uint8Array;
  /** First operand, or a variable's index. Unused operands are -1. */
  a: Int32Array;
  b: Int32Array;
  c: Int32Array;
  /** A constant's value. */
  value: Float64Array;
  /** Where the user wrote the operation, for `Expressions.locate`; 0 if unknown. */
  site: Int32Array;

  /** By operation: whether any node has it. */
  private readonly present = new Uint8Array(operationNames.length);

  /**
   * Room that stays unused costs almost nothing, while growing copies every array.
   * Once `mostStored` nodes are stored, later ones keep only `op`: the graph then serves only to count them.
   */
  constructor(
    expectedSize = 0,
    private readonly mostStored = maximumNodes,
  ) {
    const capacity = Math.min(Math.max(Math.ceil(expectedSize), 64), maximumNodes);
    this.op = new Uint8Array(capacity);
    this.a = new Int32Array(capacity);
    this.b = new Int32Array(capacity);
    this.c = new Int32Array(capacity);
    this.value = new Float64Array(capacity);
    this.site = new Int32Array(capacity);
  }

  get isWhole(): boolean {
    return this.size <= this.a.length;
  }

  /** Whether any node's operation passes the test. It makes no pass over the nodes. */
  hasOperation(test: (op: number) => boolean): boolean {
    return this.present.some((isPresent, op) => isPresent && test(op));
  }

  constant(value: number): number {
    const node = this.push(Op.constant, -1);
    this.value[node] = value;
    return node;
  }

  variable(index: number): number {
    return this.push(Op.variable, index);
  }

  push(op: number, a: number, b = -1, c = -1, site = 0): number {
    if (this.size === this.op.length) this.grow();
    const node = this.size++;
    this.present[op] = 1;
    this.op[node] = op;
    this.a[node] = a;
    this.b[node] = b;
    this.c[node] = c;
    this.site[node] = site;
    return node;
  }

  private grow(): void {
    if (this.size >= maximumNodes) throw new GraphTooLarge();
    const capacity = Math.min(4 * this.size, maximumNodes);
    this.op = copyInto(new Uint8Array(capacity), this.op);
    // Writes past the end of a typed array are dropped.
    if (this.size >= this.mostStored) return;
    this.a = copyInto(new Int32Array(capacity), this.a);
    this.b = copyInto(new Int32Array(capacity), this.b);
    this.c = copyInto(new Int32Array(capacity), this.c);
    this.site = copyInto(new Int32Array(capacity), this.site);
    this.value = copyInto(new Float64Array(capacity), this.value);
  }
}

function copyInto<T extends Uint8Array | Int32Array | Float64Array>(target: T, source: T): T {
  target.set(source);
  return target;
}

/** A problem's functions as nodes of one graph. */
export interface Expressions {
  graph: Graph;
  variableCount: number;
  /** Always minimized: under `maximize` this is the negated objective. */
  objective: number;
  rows: Int32Array;
  /** For least squares: the terms whose squares `objective` sums. */
  residuals?: Int32Array;
  /** Comparisons that steered the traced code. The graph holds only where each still has its outcome. */
  guards?: readonly { node: number; outcome: boolean }[];
  locate(site: number): SourceLocation | undefined;
}
