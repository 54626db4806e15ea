import { fullDiagonal, type SparseMatrix } from '../../linalg/sparse.ts';
import { allFinite, filled, type Vector } from '../../linalg/vector.ts';
import type { Model } from '../../model/model.ts';
import { dampedChange, limitedBfgs } from '../parts/bfgs.ts';
import { secantPairs } from '../quasi-newton-model.ts';
import type { State } from './barrier-problem.ts';

/** W = hessian + Σ sign vector vectorᵀ. */
export interface Curvature {
  hessian: SparseMatrix;
  lowRank?: { vector: Vector; sign: 1 | -1 }[];
}

export interface CurvatureSource {
  ofLagrangian(state: State): Curvature;
  /** Σ defectᵢ ∇²cᵢ, where it is known. */
  ofViolation(state: State): SparseMatrix | undefined;
  /** Zeros in the Hessian's pattern, so that one symbolic factorization serves every system. */
  zero(state: State): SparseMatrix;
}

export function modelCurvature(model: Model): CurvatureSource {
  let latest: SparseMatrix | undefined;
  const hessianAt = (x: Vector, weight: number, multipliers: Vector): SparseMatrix => {
    const { pattern, values } = (latest = model.hessian(x, weight, multipliers));
    // An infinite second derivative, as of x^1.5 at 0, leaves the shift to stand in for it.
    return allFinite(values)
      ? latest
      : { pattern, values: values.map((value) => (Number.isFinite(value) ? value : 0)) };
  };
  return {
    ofLagrangian: ({ x, y }) => ({ hessian: hessianAt(x, 1, y) }),
    ofViolation: ({ x, defect }) => (model.exactHessian ? hessianAt(x, 0, defect) : undefined),
    zero({ x, y }) {
      const { pattern } = latest ?? hessianAt(x, 1, y);
      return { pattern, values: new Float64Array(pattern.columns.length) };
    },
  };
}

/** Damped limited-memory BFGS, for a Hessian that would be dense. */
export function limitedMemoryCurvature(size: number): CurvatureSource {
  const pattern = fullDiagonal(size);
  const bfgs = limitedBfgs({ memory: 8, scaled: true });
  const nextPair = secantPairs();
  return {
    ofLagrangian(state) {
      const pair = nextPair(state, 1, state.y);
      if (pair) bfgs.update(pair.step, dampedChange(pair.step, pair.change, bfgs.multiply));
      const { diagonal, added, removed } = bfgs.terms();
      // Adding before removing keeps every partial sum positive definite.
      const lowRank = [
        ...added.map((vector) => ({ vector, sign: 1 as const })),
        ...removed.map((vector) => ({ vector, sign: -1 as const })),
      ];
      return { hessian: { pattern, values: filled(size, diagonal) }, lowRank };
    },
    ofViolation: () => undefined,
    zero: () => ({ pattern, values: new Float64Array(size) }),
  };
}
