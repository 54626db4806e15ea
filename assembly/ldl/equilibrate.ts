import { Reals, heapTop, reals, setHeapTop, spend } from '../memory';
import { state } from './state';

const MOST_SWEEPS = 12;
/** The scaling is done when the largest entry of each row is within this factor of one. */
const BALANCE: f64 = 8;

/**
 * Copies the caller's values in and scales them by Ruiz's iteration in the ∞-norm. The factors are powers of two, so
 * scaling rounds nothing. Returns false if a value is not finite.
 */
export function equilibrate(input: Reals): bool {
  const size = state.size;
  const values = state.values;
  const source = state.source;
  let zeroIfFinite: f64 = 0;
  for (let k = 0, end = state.columnStart[size]; k < end; k++) {
    const value = input[source[k]];
    values[k] = value;
    zeroIfFinite += value - value;
  }
  if (zeroIfFinite != 0) return false;
  state.norm = -1;

  const top = heapTop();
  const step = reals(size);
  const largest = reals(size);
  for (let i = 0; i < size; i++) state.scale[i] = step[i] = 1;
  rescale(step, largest);
  for (let sweep = 0; sweep < MOST_SWEEPS && chooseStep(largest, step); sweep++) rescale(step, largest);
  setHeapTop(top);
  return true;
}

function rescale(step: Reals, largest: Reals): void {
  const size = state.size;
  const columnStart = state.columnStart;
  const entryRow = state.entryRow;
  const values = state.values;
  const scale = state.scale;
  // Magnitudes are compared as integers, which needs no branch.
  const largestBits = changetype<usize>(largest);
  largest.clear(size);
  for (let j = 0; j < size; j++) {
    const columnStep = step[j];
    let inColumn = load<i64>(largestBits + (j << 3));
    for (let k = columnStart[j], end = columnStart[j + 1]; k < end; k++) {
      const i = entryRow[k];
      const value = values[k] * step[i] * columnStep;
      const bits = reinterpret<i64>(abs(value));
      values[k] = value;
      inColumn = max(inColumn, bits);
      store<i64>(largestBits + (i << 3), max(load<i64>(largestBits + (i << 3)), bits));
    }
    store<i64>(largestBits + (j << 3), inColumn);
    scale[j] *= columnStep;
  }
  spend(10 * (columnStart[size] as f64));
}

/** Sets `step` near 1/√largest, and tells whether any row needs it. */
function chooseStep(largest: Reals, step: Reals): bool {
  let unbalanced = false;
  for (let i = 0, size = state.size; i < size; i++) {
    const magnitude = largest[i];
    step[i] = 1;
    if (magnitude == 0 || state.scale[i] > 1e150) continue;
    if (magnitude > BALANCE || magnitude < 1 / BALANCE) unbalanced = true;
    const exponent = (reinterpret<i64>(magnitude) >> 52) - 1022;
    step[i] = reinterpret<f64>((1023 - (exponent >> 1)) << 52);
  }
  return unbalanced;
}
