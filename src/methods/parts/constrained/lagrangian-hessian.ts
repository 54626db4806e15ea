import { symmetricToDense, times, type Dense } from '../../../linalg/dense.ts';
import { fullPattern, type SparseMatrix } from '../../../linalg/sparse.ts';
import { allFinite, dot, subtract, type Vector } from '../../../linalg/vector.ts';
import type { Model } from '../../../model/model.ts';
import { dampedChange, denseBfgs } from '../bfgs.ts';
import { lagrangianSlope, type Point } from './point.ts';

/** BFGS starts from I; PSB, which may be indefinite, from the model's own Hessian. */
export type HessianKind = 'exact' | 'bfgs' | 'damped-bfgs' | 'psb';

/** The lower triangle at each iterate in turn. An undefined entry, as of |x|^1.5 at 0, is taken as zero. */
export type LagrangianHessian = (point: Point, multipliers: Vector) => SparseMatrix;

export function lagrangianHessian(model: Model, kind: HessianKind): LagrangianHessian {
  const finite = ({ pattern, values }: SparseMatrix): SparseMatrix => ({
    pattern,
    values: allFinite(values) ? values : values.map((value) => (Number.isFinite(value) ? value : 0)),
  });
  if (kind === 'exact') return ({ x }, multipliers) => finite(model.hessian(x, 1, multipliers));

  const size = model.variableCount;
  const pattern = fullPattern(size, size, true);
  const bfgs = denseBfgs(size);
  let matrix = bfgs.matrix;
  let previous: Point | undefined;
  return (point, multipliers) => {
    if (!previous && kind === 'psb') matrix = symmetricToDense(finite(model.hessian(point.x, 1, multipliers)));
    if (previous && previous !== point) {
      const step = subtract(point.x, previous.x);
      const change = subtract(lagrangianSlope(point, multipliers), lagrangianSlope(previous, multipliers));
      if (kind === 'psb') updatePsb(matrix, step, change);
      else bfgs.update(step, kind === 'bfgs' ? change : dampedChange(step, change, bfgs.multiply));
    }
    previous = point;
    const values = new Float64Array(pattern.columns.length);
    matrix.forEach((row, i) => values.set(row.subarray(0, i + 1), pattern.rowStart[i]));
    return finite({ pattern, values });
  };
}

/** Powell's symmetric Broyden update: the least change, in the Frobenius norm, that makes B step = change. */
function updatePsb(matrix: Dense, step: Vector, change: Vector): void {
  const squared = dot(step, step);
  if (!(squared > 0)) return;
  const miss = subtract(change, times(matrix, step));
  const along = dot(miss, step) / squared;
  matrix.forEach((row, i) => {
    for (let j = 0; j < row.length; j++)
      row[j] += (miss[i] * step[j] + step[i] * miss[j] - along * step[i] * step[j]) / squared;
  });
}

/** Says so if a variant that keeps a dense matrix is asked to take more than `limit` variables plus rows. */
export function refuseDense(model: Model, variant: string, limit: number): string | undefined {
  const size = model.variableCount + model.rowCount;
  if (size <= limit) return undefined;
  return `with ${variant} it keeps a dense matrix and takes at most ${limit} variables plus rows, and this problem has ${size}`;
}
