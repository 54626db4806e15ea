import type { Pattern } from '../sparse.ts';
import { type Vector, filled } from '../vector.ts';
import type { Engine } from '../wasm/engine.ts';
import { createPlanner } from './planner.ts';
import type { FactorOptions, Inertia, RefinedSolution, SolverHints, SymmetricSolver } from './types.ts';

export { FactorTooLargeError } from '../wasm/engine.ts';

const DEFAULT_THRESHOLD = 1e-8;
const SAFER_THRESHOLDS = [1e-4, 1e-2, 0.5];
const REFINED_ERROR = 1e-15;

/** Whether entries grew too much to trust the inertia, or errors may have swamped a pivot that came out zero. */
function isWorthRepeating(engine: Engine, saferThreshold: number): boolean {
  if (engine.weakestPivot() >= saferThreshold) return false;
  return engine.growth() > 1e10 || (engine.zeroPivotNoise() > 1e-9 && saferThreshold <= 1e-2);
}

function checkLowerTriangle({ rowCount, columnCount, rowStart, columns }: Pattern): void {
  if (rowCount !== columnCount) throw new RangeError(`A ${rowCount} by ${columnCount} matrix is not symmetric.`);
  for (let i = 0; i < rowCount; i++) {
    for (let k = rowStart[i], previous = -1; k < rowStart[i + 1]; previous = columns[k++]) {
      if (!(columns[k] > previous && columns[k] <= i))
        throw new RangeError(`Row ${i} of a lower triangle must have ascending columns from 0 to ${i}.`);
    }
  }
}

function checkLength(name: string, vector: Vector, expected: number): void {
  if (vector.length !== expected) throw new RangeError(`Expected ${expected} ${name}, but got ${vector.length}.`);
}

/** A multifrontal LDLᵀ for symmetric matrices, definite or not. Diagonal entries that are absent are zero. */
export function createSymmetricSolver(lowerTriangle: Pattern, hints: SolverHints = {}): SymmetricSolver {
  checkLowerTriangle(lowerTriangle);
  const size = lowerTriangle.rowCount;
  const planner = createPlanner(lowerTriangle, hints.checkpoint);
  let status: 'unfactored' | 'factored' | 'not-finite' = 'unfactored';

  function factor(values: Vector, options: FactorOptions = {}): Inertia {
    checkLength('matrix entries', values, lowerTriangle.rowStart[size]);
    const { pivotThreshold = DEFAULT_THRESHOLD, checkpoint } = options;
    const mostNegative = Math.min(options.mostNegative ?? size, size);
    status = 'unfactored';
    checkpoint?.();
    let engine = planner.factor(values, Math.min(pivotThreshold, 0.5), mostNegative, checkpoint);
    for (const threshold of SAFER_THRESHOLDS) {
      if (engine && threshold > pivotThreshold && isWorthRepeating(engine, threshold))
        engine = planner.factor(values, threshold, mostNegative, checkpoint);
    }
    if (!engine) {
      status = 'not-finite';
      return { positive: 0, negative: 0, zero: size };
    }
    const negative = engine.negativeCount();
    const zero = engine.zeroCount();
    if (negative > mostNegative) return { positive: 0, negative, zero };
    status = 'factored';
    return { positive: size - negative - zero, negative, zero };
  }

  function isFinite(): boolean {
    if (status === 'unfactored') throw new Error('The matrix has not been factored, or its factorization was stopped.');
    return status === 'factored';
  }

  function solveTo(tolerance: number, rightSide: Vector): RefinedSolution {
    checkLength('entries in the right side', rightSide, size);
    if (!isFinite()) return { solution: filled(size, NaN), backwardError: Infinity };
    const engine = planner.engine();
    const vector = (): Vector => new Float64Array(engine.memory.buffer, engine.vectorAddress(), size);
    vector().set(rightSide);
    const backwardError = engine.solve(tolerance);
    return { solution: vector().slice(), backwardError };
  }

  return {
    factorEntries: planner.engine().plannedEntries(),
    factorFlops: planner.engine().plannedFlops(),
    factor,
    zeroPivots() {
      if (!isFinite()) return Array.from({ length: size }, (_, row) => row);
      const engine = planner.engine();
      return Array.from(new Int32Array(engine.memory.buffer, engine.zeroRowsAddress(), engine.zeroCount()).toSorted());
    },
    solve: (rightSide) => solveTo(Infinity, rightSide).solution,
    solveRefined: (rightSide, tolerance = REFINED_ERROR) => solveTo(tolerance, rightSide),
  };
}
