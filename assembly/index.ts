// The WebAssembly module, in AssemblyScript. `Engine` in src/linalg/wasm/engine.ts describes these exports.
import { allocatePlan, planFronts } from './ldl/analyse';
import { equilibrate } from './ldl/equilibrate';
import { factorFronts } from './ldl/multifrontal';
import { largestZeroNoise, largestEntry, weakestRatio } from './ldl/pivoting';
import { substitute, substituteRefined } from './ldl/solve';
import { state } from './ldl/state';
import { Ints, Reals, aligned, heapTop, reals, setHeapTop } from './memory';
import { graphOfLowerTriangle } from './ordering/graph';
import { chooseElimination } from './ordering/order';

export { groupByShape } from './graph/shapes';
export { matchWeakRows } from './ldl/matching';
export { MEMORY_LIMIT, allocate, heapTop, setHeapTop } from './memory';

export { orderEntries } from './pattern';
export * from './vectors';

export function clearHeap(): void {
  setHeapTop(aligned(__heap_base));
}

export function reset(size: i32, entryCount: i32): void {
  clearHeap();
  allocatePlan(size, entryCount);
}

export function analyse(rowStart: Ints, columns: Ints, mate: Ints | null): void {
  const graph = graphOfLowerTriangle(state.size, rowStart, columns);
  planFronts(graph, chooseElimination(graph, mate), rowStart, columns);
}

export function discardFactors(): void {
  setHeapTop(state.planEnd);
}

export function loadValues(values: Reals): bool {
  return equilibrate(values);
}

export function factor(threshold: f64, mostNegative: i32, flopLimit: f64): bool {
  state.mostNegative = mostNegative;
  return factorFronts(threshold, flopLimit);
}

export function solve(tolerance: f64): f64 {
  const top = heapTop();
  const size = state.size;
  const vector = state.vector;
  const order = state.order;
  const scale = state.scale;
  const x = reals(size);
  for (let i = 0; i < size; i++) x[i] = vector[order[i]] * scale[i];
  let error: f64 = NaN;
  if (tolerance == Infinity) substitute(x, vector);
  else error = substituteRefined(x, vector, tolerance);
  for (let i = 0; i < size; i++) vector[order[i]] = x[i] * scale[i];
  setHeapTop(top);
  return error;
}

export function vectorAddress(): Reals {
  return state.vector;
}

export function zeroRowsAddress(): Ints {
  return state.zeroRows;
}

export function zeroCount(): i32 {
  return state.zeroCount;
}

export function negativeCount(): i32 {
  return state.negativeCount;
}

export function zeroPivotNoise(): f64 {
  return largestZeroNoise;
}

export function weakestPivot(): f64 {
  return weakestRatio;
}

export function growth(): f64 {
  return largestEntry;
}

export function plannedEntries(): f64 {
  return state.plannedEntries;
}

export function plannedFlops(): f64 {
  return state.plannedFlops;
}

export function flops(): f64 {
  return state.flops;
}
