import { Reals, reals, sumOfLanes } from '../memory';
import { Front } from './front';
import { largestMagnitude } from './kernels';
import { state } from './state';

function frontAt(f: i32): Front {
  return changetype<Front>(state.factors + state.frontOffset[f]);
}

function forward(front: Front, x: Reals, local: Reals): void {
  const size = front.size;
  const pivots = front.pivots;
  const rows = front.rows;
  for (let i = 0; i < size; i++) local[i] = x[rows[i]];
  let j = 0;
  for (; j + 1 < pivots; j += 2) {
    const first = front.column(j);
    const second = first.from(size - j - 1);
    const a = local[j];
    const b = local[j + 1] - a * first[j + 1];
    local[j + 1] = b;
    let i = j + 2;
    for (; i + 1 < size; i += 2) {
      const sum = f64x2.add(f64x2.mul(f64x2.splat(a), first.pair(i)), f64x2.mul(f64x2.splat(b), second.pair(i)));
      local.setPair(i, f64x2.sub(local.pair(i), sum));
    }
    if (i < size) local[i] -= a * first[i] + b * second[i];
  }
  if (j < pivots) {
    const column = front.column(j);
    const a = local[j];
    for (let i = j + 1; i < size; i++) local[i] -= a * column[i];
  }
  for (let i = 0; i < size; i++) x[rows[i]] = local[i];
}

function backward(front: Front, x: Reals, local: Reals): void {
  const size = front.size;
  const rows = front.rows;
  for (let i = 0; i < size; i++) local[i] = x[rows[i]];
  let j = front.pivots - 1;
  if (front.pivots & 1) {
    const column = front.column(j);
    let value = local[j];
    for (let i = j + 1; i < size; i++) value -= column[i] * local[i];
    x[rows[j]] = local[j] = value;
    j--;
  }
  for (; j > 0; j -= 2) {
    const first = front.column(j - 1);
    const second = first.from(size - j);
    let firstSum = f64x2.splat(0);
    let secondSum = firstSum;
    let i = j + 1;
    for (; i + 1 < size; i += 2) {
      firstSum = f64x2.add(firstSum, f64x2.mul(first.pair(i), local.pair(i)));
      secondSum = f64x2.add(secondSum, f64x2.mul(second.pair(i), local.pair(i)));
    }
    let a = local[j - 1] - sumOfLanes(firstSum);
    let b = local[j] - sumOfLanes(secondSum);
    if (i < size) {
      a -= first[i] * local[i];
      b -= second[i] * local[i];
    }
    a -= first[j] * b;
    local.setPair(j - 1, f64x2(a, b));
    x[rows[j - 1]] = a;
    x[rows[j]] = b;
  }
}

function divideByPivots(x: Reals): void {
  const pivotRow = state.pivotRow;
  const diagonal = state.inverseDiagonal;
  const subdiagonal = state.inverseSubdiagonal;
  for (let k = 0, size = state.size; k < size; k++) {
    const a = x[pivotRow[k]];
    if (subdiagonal[k] == 0) x[pivotRow[k]] = a * diagonal[k];
    else {
      const b = x[pivotRow[k + 1]];
      x[pivotRow[k]] = a * diagonal[k] + b * subdiagonal[k];
      x[pivotRow[k + 1]] = a * subdiagonal[k] + b * diagonal[k + 1];
      k++;
    }
  }
}

/** Solves the equilibrated system in place. */
export function substitute(x: Reals, scratch: Reals): void {
  for (let f = 0; f < state.frontCount; f++) forward(frontAt(f), x, scratch);
  divideByPivots(x);
  for (let f = state.frontCount - 1; f >= 0; f--) backward(frontAt(f), x, scratch);
}

function measureNorm(rowSums: Reals): f64 {
  rowSums.clear(state.size);
  for (let j = 0; j < state.size; j++) {
    let total: f64 = 0;
    for (let k = state.columnStart[j], end = state.columnStart[j + 1]; k < end; k++) {
      const i = state.entryRow[k];
      total += abs(state.values[k]);
      if (i != j) rowSums[i] += abs(state.values[k]);
    }
    rowSums[j] += total;
  }
  return largestMagnitude(rowSums, 0, state.size);
}

/** Sets `residual` to b − A x and returns the normwise backward error, which is infinite if x is not finite. */
function backwardError(b: Reals, x: Reals, residual: Reals): f64 {
  const size = state.size;
  const columnStart = state.columnStart;
  const entryRow = state.entryRow;
  const values = state.values;
  residual.copy(b, size);
  let zeroIfFinite: f64 = 0;
  for (let j = 0; j < size; j++) {
    const weight = x[j];
    let total = residual[j];
    for (let k = columnStart[j], end = columnStart[j + 1]; k < end; k++) {
      const i = entryRow[k];
      total -= values[k] * x[i];
      residual[i] -= values[k] * weight;
    }
    residual[j] = total;
    zeroIfFinite += total - total + (weight - weight);
  }
  if (zeroIfFinite != 0) return Infinity;
  const error = largestMagnitude(residual, 0, size);
  return error == 0 ? 0 : error / (state.norm * largestMagnitude(x, 0, size) + largestMagnitude(b, 0, size));
}

const MOST_REFINEMENTS = 10;

/** Solves the equilibrated system in place, refining while that at least halves the backward error, which it returns. */
export function substituteRefined(x: Reals, scratch: Reals, tolerance: f64): f64 {
  const size = state.size;
  const b = reals(size);
  const residual = reals(size);
  const trial = reals(size);
  if (state.norm < 0) state.norm = measureNorm(scratch);
  b.copy(x, size);
  substitute(x, scratch);
  let error = backwardError(b, x, residual);
  for (let refinement = 0; refinement < MOST_REFINEMENTS && error > tolerance; refinement++) {
    substitute(residual, scratch);
    for (let i = 0; i < size; i++) trial[i] = x[i] + residual[i];
    const before = error;
    const after = backwardError(b, trial, residual);
    if (after < before) {
      x.copy(trial, size);
      error = after;
    }
    if (!(after < 0.5 * before)) break;
  }
  return error;
}
