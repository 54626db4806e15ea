import type { Pattern } from '../sparse.ts';
import type { Vector } from '../vector.ts';
import { type Engine, type Workspace, copyIn, createWorkspace } from '../wasm/engine.ts';

/** About what an ordering costs, in flops for each row and each entry. */
const PLANNING_COST = 2000;
/** A factorization is given up for a new plan when delayed pivots have multiplied its work by this. */
const INTOLERABLE_OVERRUN = 3;

export interface Planner {
  /** The engine that holds the current plan, and the latest factorization. */
  engine(): Engine;
  /** Returns undefined if a value is not finite. */
  factor(values: Vector, threshold: number, mostNegative: number, checkpoint?: () => void): Engine | undefined;
}

function plan({ rowCount, rowStart, columns }: Pattern, checkpoint?: () => void, mate?: Int32Array): Workspace {
  const workspace = createWorkspace(rowCount);
  const engine = workspace(checkpoint);
  engine.reset(rowCount, rowStart[rowCount]);
  engine.analyse(copyIn(engine, rowStart), copyIn(engine, columns), mate ? copyIn(engine, mate) : 0);
  return workspace;
}

function load(engine: Engine, values: Vector): boolean {
  engine.discardFactors();
  return engine.loadValues(copyIn(engine, values)) !== 0;
}

/**
 * The first order comes from the pattern alone, and fills least if few pivots are delayed. Once delays have wasted as
 * much work as a new order would cost, one is made that keeps small diagonals beside their partners in 2 × 2 pivots.
 */
export function createPlanner(pattern: Pattern, planningCheckpoint?: () => void): Planner {
  let workspace = plan(pattern, planningCheckpoint);
  let allowance = PLANNING_COST * (pattern.rowCount + pattern.columns.length);
  let wasted = 0;
  let latestFlops = 0;

  function replan(values: Vector, flopsToBeat: number, checkpoint?: () => void): void {
    const engine = workspace(checkpoint);
    const address = engine.matchWeakRows();
    const paired = plan(pattern, checkpoint, new Int32Array(engine.memory.buffer, address, pattern.rowCount).slice());
    wasted = 0;
    allowance *= 4;
    if (1.25 * paired().plannedFlops() > flopsToBeat) return;
    load(paired(checkpoint), values);
    workspace = paired;
  }

  function factor(
    values: Vector,
    threshold: number,
    mostNegative: number,
    checkpoint?: () => void,
  ): Engine | undefined {
    if (!load(workspace(checkpoint), values)) return undefined;
    if (wasted > allowance) replan(values, latestFlops, checkpoint);
    const limit = INTOLERABLE_OVERRUN * Math.max(workspace().plannedFlops(), latestFlops) + allowance;
    if (!workspace(checkpoint).factor(threshold, mostNegative, limit)) {
      workspace().discardFactors();
      replan(values, 2 * limit, checkpoint);
      workspace(checkpoint).factor(threshold, mostNegative, Infinity);
    }
    const engine = workspace();
    if (engine.negativeCount() <= mostNegative) latestFlops = engine.flops();
    wasted += Math.max(0, engine.flops() - 1.5 * engine.plannedFlops());
    return engine;
  }

  return { engine: () => workspace(), factor };
}
