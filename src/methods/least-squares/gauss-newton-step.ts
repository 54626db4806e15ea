import { columnNorms, normalSpectrum } from '../../linalg/column-spectrum.ts';
import { combine, times } from '../../linalg/dense.ts';
import { kktSystemFor, zeroHessianFor } from '../../linalg/kkt-system.ts';
import { multiply, multiplyTransposed, type SparseMatrix } from '../../linalg/sparse.ts';
import { dot, filled, normInf, type Vector } from '../../linalg/vector.ts';
import { exactStep, type ExactStep } from '../parts/exact-step.ts';
import { moreSorensen } from '../parts/more-sorensen.ts';

/** Singular values below this fraction of the largest are rounding. */
const rankTolerance = 1e-14;

/** For a radius, the s that minimizes ‖r + J s‖ within it. J's columns have norms of at most about 1. */
export function gaussNewtonSteps(
  jacobian: SparseMatrix,
  residuals: Vector,
  checkpoint: () => void,
): (radius: number) => ExactStep {
  const { rowCount, columnCount } = jacobian.pattern;
  const gradient = multiplyTransposed(jacobian, residuals);
  if (columnCount <= 50 && rowCount * columnCount ** 2 <= 1e8) {
    const { values, vectors } = normalSpectrum(jacobian);
    const floor = rankTolerance ** 2 * normInf(values);
    const rank = values.filter((value) => value > floor).length;
    const range = { values: values.subarray(columnCount - rank), vectors: vectors.slice(columnCount - rank) };
    const inRange = combine(range.vectors, times(range.vectors, gradient), columnCount);
    return (radius) =>
      rank === 0 ? { step: inRange, kind: 'newton', multiplier: 0 } : exactStep(inRange, range, radius);
  }

  // [λI, Jᵀ; J, −I] stays sparse where JᵀJ would fill in.
  const hessian = zeroHessianFor(jacobian);
  const system = kktSystemFor({ hessian, jacobian });
  const norms = columnNorms(jacobian);
  const normal = {
    multiply: (v: Vector): Vector => multiplyTransposed(jacobian, multiply(jacobian, v)),
    norm: dot(norms, norms),
    leastDiagonal: 0,
    factor(shift: number) {
      const blocks = { hessian, jacobian, primal: filled(columnCount, shift), dual: filled(rowCount, 1) };
      const isDefinite = system.factor(blocks, { checkpoint, pivotThreshold: 1e-4 }).positive === columnCount;
      return isDefinite ? (v: Vector): Vector => system.solve(v, new Float64Array(rowCount)).primal : undefined;
    },
  };
  return (radius) => moreSorensen(gradient, normal, radius, { gap: 0.01, patience: 6 });
}
