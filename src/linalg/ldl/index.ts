import type { Pattern } from '../sparse.ts';
import { type Vector, filled } from '../vector.ts';
import { copyIn, createWorkspace } from './engine.ts';
import type { FactorOptions, Inertia, RefinedSolution, SolverHints, SymmetricSolver } from './types.ts';

export { FactorTooLargeError } from './engine.ts';

const DEFAULT_THRESHOLD = 1e-8;
/** A zero pivot left by terms this large may be the work of element growth, and is checked with a safe threshold. */
const DOUBTFUL_CANCELLATION = 1e4;
const SAFE_THRESHOLD = 1e-2;
const REFINED_ERROR = 1e-15;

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
  const { rowCount: size, rowStart, columns } = lowerTriangle;
  const workspace = createWorkspace(size);
  const planner = workspace(hints.checkpoint);
  planner.reset(size, rowStart[size]);
  planner.analyse(copyIn(planner, rowStart), copyIn(planner, columns));
  let status: 'unfactored' | 'factored' | 'not-finite' = 'unfactored';

  function factor(values: Vector, { pivotThreshold = DEFAULT_THRESHOLD, checkpoint }: FactorOptions = {}): Inertia {
    checkLength('matrix entries', values, rowStart[size]);
    status = 'unfactored';
    checkpoint?.();
    const engine = workspace(checkpoint);
    engine.discardFactors();
    if (!engine.loadValues(copyIn(engine, values))) {
      status = 'not-finite';
      return { positive: 0, negative: 0, zero: size };
    }
    engine.factor(Math.min(pivotThreshold, 0.5), Infinity);
    if (pivotThreshold < SAFE_THRESHOLD && engine.cancelledMagnitude() > DOUBTFUL_CANCELLATION)
      engine.factor(SAFE_THRESHOLD, Infinity);
    status = 'factored';
    const negative = engine.negativeCount();
    const zero = engine.zeroCount();
    return { positive: size - negative - zero, negative, zero };
  }

  function isFinite(): boolean {
    if (status === 'unfactored') throw new Error('The matrix has not been factored, or its factorization was stopped.');
    return status === 'factored';
  }

  function solveTo(tolerance: number, rightSide: Vector): RefinedSolution {
    checkLength('entries in the right side', rightSide, size);
    if (!isFinite()) return { solution: filled(size, NaN), backwardError: Infinity };
    const engine = workspace();
    const vector = (): Vector => new Float64Array(engine.memory.buffer, engine.vectorAddress(), size);
    vector().set(rightSide);
    const backwardError = engine.solve(tolerance);
    return { solution: vector().slice(), backwardError };
  }

  return {
    factorEntries: planner.plannedEntries(),
    factorFlops: planner.plannedFlops(),
    factor,
    zeroPivots() {
      if (!isFinite()) return Array.from({ length: size }, (_, row) => row);
      const engine = workspace();
      return Array.from(new Int32Array(engine.memory.buffer, engine.zeroRowsAddress(), engine.zeroCount()).toSorted());
    },
    solve: (rightSide) => solveTo(Infinity, rightSide).solution,
    solveRefined: (rightSide, tolerance = REFINED_ERROR) => solveTo(tolerance, rightSide),
  };
}
