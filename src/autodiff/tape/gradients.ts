import { IntList } from '../int-list.ts';
import { type Adjoints, createAdjoints, seed } from './sweeps.ts';
import type { Tape } from './tape.ts';

/** The gradients of some slots, as rows whose columns are in no particular order. */
export interface Gradients {
  rowStart: Int32Array;
  columns: Int32Array;
  /** At the tape's latest point. The array is overwritten by the next call. */
  evaluate(): Float64Array;
}

/**
 * Each row is one reverse sweep over the steps that it depends on. A step that several rows share has its own gradient
 * stored first, and their sweeps stop there, unless that gradient is longer than sweeping it once for each row is worth.
 * So a simulation with few parameters runs forward, and one with few outputs in reverse. `spend` is told each row's size.
 */
export function sparseGradients(tape: Tape, targets: Int32Array, spend?: (work: number) => void): Gradients {
  const { variableCount, stepCount, start, operand, differentiable } = tape;
  const slotCount = variableCount + stepCount;
  const { shared, sharingTargets } = findShared(tape, targets);
  const storedRow = new Int32Array(slotCount).fill(-1);
  const seenBy = new Int32Array(slotCount);
  const [roots, rowStart, columns, sweepStart, sweeps, stack] = Array.from({ length: 6 }, () => new IntList(slotCount));
  rowStart.push(0);
  sweepStart.push(0);
  let visit = 0;

  /** Appends a row, with its steps in postorder. When `storing`, gives up where the row should not be stored. */
  function addRow(root: number, storing: boolean): boolean {
    const firstColumn = columns.length;
    const firstStep = sweeps.length;
    visit++;
    if (root < slotCount) stack.push(root);
    while (stack.length > 0) {
      const slot = stack.items[--stack.length];
      if (slot < 0) sweeps.push(~slot);
      if (slot < 0 || seenBy[slot] === visit) continue;
      seenBy[slot] = visit;
      const row = storedRow[slot];
      if (slot < variableCount) columns.push(slot);
      else if (row >= 0) {
        sweeps.push(slot);
        for (let q = rowStart.items[row]; q < rowStart.items[row + 1]; q++) {
          const column = columns.items[q];
          if (seenBy[column] !== visit) columns.push(column);
          seenBy[column] = visit;
        }
      } else {
        stack.push(~slot);
        const k = slot - variableCount;
        for (let e = start[k + 1] - 1; e >= start[k]; e--) if (differentiable[e]) stack.push(operand[e]);
      }
      if (
        storing &&
        (columns.length - firstColumn > 2 * sharingTargets || (shared[slot] && row < 0 && slot !== root))
      ) {
        columns.length = firstColumn;
        sweeps.length = firstStep;
        stack.length = 0;
        return false;
      }
    }
    spend?.(columns.length - firstColumn + sweeps.length - firstStep);
    roots.push(root);
    rowStart.push(columns.length);
    sweepStart.push(sweeps.length);
    return true;
  }

  for (let slot = variableCount; slot < slotCount; slot++) {
    if (shared[slot] && addRow(slot, true)) storedRow[slot] = roots.length - 1;
  }
  const storedCount = roots.length;
  const offset = columns.length;
  for (let i = 0; i < targets.length; i++) addRow(targets[i], false);

  const plan: Plan = {
    roots: roots.view(),
    rowStart: rowStart.view(),
    columns: columns.view(),
    sweepStart: sweepStart.view(),
    sweeps: sweeps.view(),
    storedRow,
  };
  const adjoints = createAdjoints(tape);
  const entries = new Float64Array(columns.length);
  return {
    rowStart: plan.rowStart.subarray(storedCount).map((q) => q - offset),
    columns: plan.columns.subarray(offset),
    evaluate() {
      sweepRows(tape, plan, adjoints, entries);
      return entries.subarray(offset);
    },
  };
}

type Plan = Record<'roots' | 'rowStart' | 'columns' | 'sweepStart' | 'sweeps' | 'storedRow', Int32Array>;

function sweepRows(tape: Tape, plan: Plan, adjoints: Adjoints, entries: Float64Array): void {
  const { variableCount, start, operand, partial, open } = tape;
  const { roots, rowStart, columns, sweepStart, sweeps, storedRow } = plan;
  const { adjoint, reached } = adjoints;
  for (let row = 0; row < roots.length; row++) {
    seed(adjoints, roots[row], 1);
    for (let i = sweepStart[row + 1] - 1; i >= sweepStart[row]; i--) {
      const slot = sweeps[i];
      if (!reached[slot]) continue;
      const weight = adjoint[slot];
      adjoint[slot] = reached[slot] = 0;
      const stored = storedRow[slot];
      if (stored >= 0 && stored < row) {
        for (let q = rowStart[stored]; q < rowStart[stored + 1]; q++) adjoint[columns[q]] += weight * entries[q];
        continue;
      }
      for (let e = start[slot - variableCount], end = start[slot - variableCount + 1]; e < end; e++) {
        if (!open[e]) continue;
        adjoint[operand[e]] += weight * partial[e];
        reached[operand[e]] = 1;
      }
    }
    for (let q = rowStart[row]; q < rowStart[row + 1]; q++) {
      entries[q] = adjoint[columns[q]];
      adjoint[columns[q]] = 0;
    }
  }
}

/** The steps where the paths from different targets or shared steps meet, and how many targets depend on one. */
function findShared(tape: Tape, targets: Int32Array): { shared: Uint8Array; sharingTargets: number } {
  const { variableCount, stepCount, start, operand, differentiable } = tape;
  const slotCount = variableCount + stepCount;
  const owner = new Int32Array(slotCount).fill(-1);
  const shared = new Uint8Array(slotCount);
  let anyShared = false;
  for (let i = 0; i < targets.length; i++) if (targets[i] < slotCount) owner[targets[i]] = targets[i];
  for (let k = stepCount - 1; k >= 0; k--) {
    const user = owner[variableCount + k];
    if (user < 0) continue;
    for (let e = start[k]; e < start[k + 1]; e++) {
      const slot = operand[e];
      if (!differentiable[e] || slot < variableCount || owner[slot] === user) continue;
      if (owner[slot] >= 0) {
        shared[slot] = 1;
        anyShared = true;
      }
      owner[slot] = shared[slot] ? slot : user;
    }
  }
  if (!anyShared) return { shared, sharingTargets: 0 };
  const sharing = shared.slice();
  for (let k = 0; k < stepCount; k++) {
    for (let e = start[k]; e < start[k + 1]; e++)
      if (differentiable[e]) sharing[variableCount + k] |= sharing[operand[e]];
  }
  return { shared, sharingTargets: targets.reduce((count, slot) => count + (slot < slotCount ? sharing[slot] : 0), 0) };
}
