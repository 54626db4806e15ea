import { IntList } from '../int-list.ts';
import { type Curvature, evaluateCurvature } from './curvature.ts';
import { type Gradients, sparseGradients } from './gradients.ts';
import type { Tape } from './tape.ts';

// Edge pushing (Gower and Mello, "A new framework for the computation of Hessians", 2012) keeps second derivatives w
// between pairs of slots, and from the last step to the first hands each step's on to its operands by the chain rule.
// Here it is arranged like a left-looking factorization: a slot's row of w is gathered when its turn comes, so that the
// structure is found once and takes memory for the entries only, not for the operations on them.
//
// All numbers live in one pool: the edges' partials, the gradients of wide sums, the steps' own curvature, the number 1,
// and then the rows. Each has an index, the slot that it refers to. An update of row u is four pool positions
// (p, q, from, to): for i in from .. to with index[i] ≤ u, w(u, index[i]) += pool[p] pool[q] pool[i].

/** The lower triangle's entries, in no particular order. */
export interface TapeHessian {
  rows: Int32Array;
  columns: Int32Array;
  /** From the partials and adjoints at the latest point. The array is overwritten by the next call. */
  evaluate(adjoint: Float64Array): Float64Array;
}

const noSlot = 0x7fffffff;
const wideSum = 8;

type Spend = (work: number) => void;

/** Undefined if finding the structure takes more than `budget` operations. */
export function affordableHessian(tape: Tape, curvature: Curvature, budget: number): TapeHessian | undefined {
  try {
    return tapeHessian(tape, curvature, (work) => {
      if ((budget -= work) < 0) throw new RangeError('Over budget.');
    });
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}

export function tapeHessian(tape: Tape, curvature: Curvature, spend?: Spend): TapeHessian {
  const { variableCount, stepCount, start, operand, differentiable } = tape;
  const index = new IntList(2 * operand.length + 4 * curvature.step.length);
  for (let e = 0; e < operand.length; e++) index.items[e] = differentiable[e] ? operand[e] : noSlot;
  index.length = operand.length;

  const edgesFrom = start.slice(0, stepCount);
  const edgesTo = start.slice(1);
  const wide = wideSums(tape, curvature.underCurve, spend);
  if (wide) {
    const { rowStart, columns } = wide.gradients;
    wide.slots.forEach((slot, i) => {
      edgesFrom[slot - variableCount] = index.length + rowStart[i];
      edgesTo[slot - variableCount] = index.length + rowStart[i + 1];
    });
    index.reserve(columns.length).set(columns, index.length);
    index.length += columns.length;
  }

  const curvatureOffset = index.length;
  const plan = planRows(tape, curvature, { index, edgesFrom, edgesTo }, spend);
  const { rowSlots, rowStart } = plan;
  let firstVariableRow = rowSlots.length;
  while (firstVariableRow > 0 && rowSlots[firstVariableRow - 1] < variableCount) firstVariableRow--;
  const resultOffset = rowStart[firstVariableRow];
  const rows = new Int32Array(index.length - resultOffset);
  for (let r = firstVariableRow; r < rowSlots.length; r++) {
    for (let i = rowStart[r]; i < rowStart[r + 1]; i++) rows[i - resultOffset] = rowSlots[r];
  }

  const pool = new Float64Array(index.length);
  pool[rowStart[0] - 1] = 1;
  const work = new Float64Array(variableCount + stepCount);
  return {
    rows,
    columns: plan.index.subarray(resultOffset),
    evaluate(adjoint) {
      const { partial, open } = tape;
      pool.set(partial);
      if (open !== differentiable) for (let e = 0; e < open.length; e++) if (!open[e]) pool[e] = 0;
      if (wide) pool.set(wide.gradients.evaluate(), partial.length);
      evaluateCurvature(tape, curvature, adjoint, pool, curvatureOffset);
      gatherRows(plan, pool, work);
      return pool.subarray(resultOffset);
    },
  };
}

/**
 * Pushing through a sum of N terms under a curve makes N² entries, though the terms may share a handful of variables,
 * as in the norm of a fit's residuals. Such a sum pushes along its gradient instead, straight to the variables.
 */
function wideSums(
  tape: Tape,
  underCurve: Uint8Array,
  spend?: Spend,
): { slots: Int32Array; gradients: Gradients } | undefined {
  const { variableCount, stepCount, start, operand, differentiable } = tape;
  const candidates = new IntList();
  for (let k = 0; k < stepCount; k++) {
    if (start[k + 1] - start[k] <= wideSum || !underCurve[variableCount + k]) continue;
    let steps = 0;
    for (let e = start[k]; e < start[k + 1]; e++) if (differentiable[e] && operand[e] >= variableCount) steps++;
    if (steps > wideSum) candidates.push(variableCount + k);
  }
  if (candidates.length === 0) return undefined;
  const gradients = sparseGradients(tape, candidates.view(), spend);
  const width = (slot: number): number => start[slot - variableCount + 1] - start[slot - variableCount];
  const slots = candidates
    .view()
    .filter((slot, i) => gradients.rowStart[i + 1] - gradients.rowStart[i] <= 4 * width(slot));
  return { slots, gradients: slots.length === candidates.length ? gradients : sparseGradients(tape, slots) };
}

type Plan = Record<'index' | 'rowSlots' | 'rowStart' | 'updateStart' | 'updates', Int32Array>;

interface Edges {
  index: IntList;
  /** By step: the pool positions of what it pushes along. */
  edgesFrom: Int32Array;
  edgesTo: Int32Array;
}

function planRows(tape: Tape, curvature: Curvature, { index, edgesFrom, edgesTo }: Edges, spend?: Spend): Plan {
  const { variableCount, stepCount, operand } = tape;
  const slotCount = variableCount + stepCount;
  // Updates wait in a linked list for each row; those that have been used are recycled.
  const waiting = new Int32Array(slotCount).fill(-1);
  const links = new IntList(10 * curvature.step.length);
  let free = -1;
  const schedule = (slot: number, p: number, q: number, from: number, to: number): void => {
    let link = free;
    if (link >= 0) free = links.items[link];
    else {
      links.reserve(5);
      link = links.length;
      links.length += 5;
    }
    const { items } = links;
    items[link] = waiting[slot];
    items[link + 1] = p;
    items[link + 2] = q;
    items[link + 3] = from;
    items[link + 4] = to;
    waiting[slot] = link;
  };

  const one = index.length + curvature.step.length;
  for (let i = 0; i < curvature.step.length; i++) {
    const a = operand[curvature.first[i]];
    const b = operand[curvature.second[i]];
    schedule(Math.max(a, b), one, one, index.length, index.length + 1);
    index.push(Math.min(a, b));
  }
  index.push(noSlot);

  const [rowSlots, rowStart, updateStart] = [new IntList(slotCount), new IntList(slotCount), new IntList(slotCount)];
  const updates = new IntList(16 * curvature.step.length);
  const seenBy = new Int32Array(slotCount).fill(-1);
  for (let slot = slotCount - 1; slot >= 0; slot--) {
    const first = index.length;
    const firstUpdate = updates.length;
    let diagonal = -1;
    for (let link = waiting[slot]; link >= 0;) {
      const { items } = links;
      const from = items[link + 3];
      const to = items[link + 4];
      const indices = index.reserve(to - from);
      let low = to;
      let high = from;
      for (let i = from; i < to; i++) {
        const other = indices[i];
        if (other > slot) continue;
        if (i < low) low = i;
        high = i + 1;
        if (seenBy[other] === slot) continue;
        seenBy[other] = slot;
        if (other === slot) diagonal = index.length;
        indices[index.length++] = other;
      }
      if (low < high) {
        const list = updates.reserve(4);
        list[updates.length++] = items[link + 1];
        list[updates.length++] = items[link + 2];
        list[updates.length++] = low;
        list[updates.length++] = high;
      }
      spend?.(to - from);
      const next = items[link];
      items[link] = free;
      free = link;
      link = next;
    }
    const end = index.length;
    if (end === first) continue;
    rowSlots.push(slot);
    rowStart.push(first);
    updateStart.push(firstUpdate);
    if (slot < variableCount) continue;

    const from = edgesFrom[slot - variableCount];
    const to = edgesTo[slot - variableCount];
    for (let e = from; e < to; e++) {
      if (index.items[e] === noSlot) continue;
      if (diagonal >= 0) schedule(index.items[e], e, diagonal, from, to);
      if (diagonal < 0 || end - first > 1) schedule(index.items[e], e, one, first, end);
    }
    for (let i = first; i < end; i++) if (i !== diagonal) schedule(index.items[i], i, one, from, to);
  }
  rowStart.push(index.length);
  updateStart.push(updates.length);
  return {
    index: index.view(),
    rowSlots: rowSlots.view(),
    rowStart: rowStart.view(),
    updateStart: updateStart.view(),
    updates: updates.view(),
  };
}

/** A zero factor wins over NaN and infinity: that is how closed edges and zero weights contribute nothing. */
function gatherRows(
  { index, rowSlots, rowStart, updateStart, updates }: Plan,
  pool: Float64Array,
  work: Float64Array,
): void {
  for (let r = 0; r < rowSlots.length; r++) {
    const slot = rowSlots[r];
    for (let u = updateStart[r], end = updateStart[r + 1]; u < end; u += 4) {
      const p = pool[updates[u]];
      const q = pool[updates[u + 1]];
      if (p === 0 || q === 0) continue;
      const factor = p * q;
      for (let i = updates[u + 2], to = updates[u + 3]; i < to; i++) {
        if (index[i] <= slot && pool[i] !== 0) work[index[i]] += factor * pool[i];
      }
    }
    for (let i = rowStart[r], end = rowStart[r + 1]; i < end; i++) {
      pool[i] = work[index[i]];
      work[index[i]] = 0;
    }
  }
}
