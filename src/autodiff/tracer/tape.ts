import { type Graph, GraphTooLarge } from '../graph.ts';

/** Guards and stored values take several times the memory of a node, and so have a lower limit. */
const maximumRecords = 5_000_000;
const constantSlots = 1024;

export function checkRecords(count: number, what: string): void {
  if (count <= maximumRecords) return;
  const error = new GraphTooLarge();
  error.message =
    `The model ${what} more than ${maximumRecords.toLocaleString('en-US')} times, which is the limit. ` +
    'Look for a loop that never ends, or make the model smaller.';
  throw error;
}

let tapeCount = 0;

/** The graph that one trace records, with the guards under which it holds. */
export class Tape {
  readonly id = ++tapeCount;

  /** 2 × node + outcome, for each comparison that steered the code. */
  readonly guards: number[] = [];
  /** Whether an equality steered the code, so that the graph may hold at this point and at none around it. */
  tied = false;
  /** Whether an operation may round differently in the graph than in JavaScript. */
  inexact = false;
  /** Conditionals that could not become selects, and are not tried again. */
  readonly guardedSites = new Set<number>();
  private guardCount = 0;
  private readonly recentConstants = new Int32Array(constantSlots).fill(-1);

  private readonly recentValues = new Float64Array(constantSlots);

  constructor(readonly graph: Graph) {}

  /** A loop's literals get one node each, not one for each pass. */
  constant(value: number, site: number): number {
    const slot = site & (constantSlots - 1);
    const recent = this.recentConstants[slot];
    if (recent >= 0 && Object.is(this.recentValues[slot], value)) return recent;
    this.recentValues[slot] = value;
    return (this.recentConstants[slot] = this.graph.constant(value));
  }

  guard(node: number, outcome: boolean): void {
    checkRecords(++this.guardCount, 'branches on its variables');
    if (this.graph.isWhole) this.guards.push(2 * node + Number(outcome));
  }
}
