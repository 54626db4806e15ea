import { createSymmetricSolver } from './ldl/index.ts';
import type { FactorOptions, Inertia, SymmetricSolver } from './ldl/types.ts';
import { emptyPattern, type Pattern, type SparseMatrix } from './sparse.ts';
import type { Vector } from './vector.ts';

/** The blocks of [H + diag(primal), Jᵀ; J, −diag(dual)]. */
export interface KktBlocks {
  /** Lower triangle. */
  hessian: SparseMatrix;
  jacobian: SparseMatrix;
  primal: Vector;
  dual: Vector;
}

export interface KktSolution {
  primal: Vector;
  dual: Vector;
  backwardError: number;
}

/** One ordering and symbolic factorization for every KKT matrix with the same two patterns. */
export class KktSystem {
  private readonly pattern: Pattern;
  private readonly values: Vector;
  private readonly rightSide: Vector;
  private solver?: SymmetricSolver;

  constructor(
    readonly hessianPattern: Pattern,
    readonly jacobianPattern: Pattern,
  ) {
    this.pattern = stackWithDiagonal(hessianPattern, jacobianPattern);
    this.rightSide = new Float64Array(this.pattern.rowCount);
    this.values = new Float64Array(this.pattern.columns.length);
  }

  factor({ hessian, jacobian, primal, dual }: KktBlocks, options?: FactorOptions): Inertia {
    this.fill(hessian, 0, primal, 1);
    this.fill(jacobian, primal.length, dual, -1);
    this.solver ??= createSymmetricSolver(this.pattern, { checkpoint: options?.checkpoint });
    return this.solver.factor(this.values, options);
  }

  /** Solves with the latest factorization. */
  solve(primal: Vector, dual: Vector): KktSolution {
    const { rightSide } = this;
    rightSide.set(primal);
    rightSide.set(dual, primal.length);
    const { solution, backwardError } = this.solver!.solveRefined(rightSide);
    return { primal: solution.subarray(0, primal.length), dual: solution.subarray(primal.length), backwardError };
  }

  private fill(block: SparseMatrix, firstRow: number, diagonal: Vector, sign: number): void {
    const { values } = this;
    const { rowStart } = this.pattern;
    const from = block.pattern.rowStart;
    const source = block.values;
    for (let i = 0; i < diagonal.length; i++) {
      const last = rowStart[firstRow + i + 1] - 1;
      values[last] = 0;
      for (let k = from[i], slot = rowStart[firstRow + i]; k < from[i + 1]; k++) values[slot++] = source[k];
      values[last] += sign * diagonal[i];
    }
  }
}

/** The rows of both patterns, each ending in its diagonal entry. */
function stackWithDiagonal(hessian: Pattern, jacobian: Pattern): Pattern {
  const size = hessian.rowCount + jacobian.rowCount;
  const rowStart = new Int32Array(size + 1);
  const columns = new Int32Array(hessian.columns.length + jacobian.columns.length + size);
  let count = 0;
  let row = 0;
  for (const block of [hessian, jacobian]) {
    for (let i = 0; i < block.rowCount; i++, row++) {
      for (let k = block.rowStart[i]; k < block.rowStart[i + 1]; k++) {
        if (block.columns[k] !== row) columns[count++] = block.columns[k];
      }
      columns[count++] = row;
      rowStart[row + 1] = count;
    }
  }
  return { rowCount: size, columnCount: size, rowStart, columns: columns.slice(0, count) };
}

const systems = new WeakMap<Pattern, KktSystem>();

/** Shared by the method and the verdict, so neither may count on a factorization after the other has run. */
export function kktSystemFor({ hessian, jacobian }: Pick<KktBlocks, 'hessian' | 'jacobian'>): KktSystem {
  let system = systems.get(hessian.pattern);
  if (system?.jacobianPattern !== jacobian.pattern) {
    systems.set(hessian.pattern, (system = new KktSystem(hessian.pattern, jacobian.pattern)));
  }
  return system;
}

const zeroHessians = new WeakMap<Pattern, SparseMatrix>();

/** A Hessian with no entries, the same for each Jacobian pattern so that its system is reused. */
export function zeroHessianFor({ pattern }: SparseMatrix): SparseMatrix {
  let hessian = zeroHessians.get(pattern);
  if (!hessian) {
    hessian = { pattern: emptyPattern(pattern.columnCount, pattern.columnCount), values: new Float64Array(0) };
    zeroHessians.set(pattern, hessian);
  }
  return hessian;
}
