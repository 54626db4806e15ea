import { multiplyTransposed, type SparseMatrix } from '../linalg/sparse.ts';
import { accumulate, allFinite, type Vector } from '../linalg/vector.ts';
import type { Model } from './model.ts';

/** A point with the model's values and first derivatives there. */
export interface Evaluated {
  x: Vector;
  objective: number;
  gradient: Vector;
  constraints: Vector;
  jacobian: SparseMatrix;
}

export function evaluateAt(model: Model, x: Vector): Evaluated {
  return {
    x,
    objective: model.objective(x),
    constraints: model.constraints(x),
    gradient: model.gradient(x),
    jacobian: model.jacobian(x),
  };
}

export function hasFiniteValues({ objective, constraints }: Pick<Evaluated, 'objective' | 'constraints'>): boolean {
  return Number.isFinite(objective) && allFinite(constraints);
}

export function hasFiniteDerivatives({ gradient, jacobian }: Pick<Evaluated, 'gradient' | 'jacobian'>): boolean {
  return allFinite(gradient) && allFinite(jacobian.values);
}

/** Whether the values and first derivatives are all finite at x. */
export function isDefinedAt(model: Model, x: Vector): boolean {
  return (
    hasFiniteValues({ objective: model.objective(x), constraints: model.constraints(x) }) &&
    hasFiniteDerivatives({ gradient: model.gradient(x), jacobian: model.jacobian(x) })
  );
}

/** ∇f + Jᵀ multipliers */
export function lagrangianGradient(point: Pick<Evaluated, 'gradient' | 'jacobian'>, multipliers: Vector): Vector {
  if (multipliers.length === 0) return point.gradient;
  const result = multiplyTransposed(point.jacobian, multipliers);
  accumulate(result, 1, point.gradient);
  return result;
}

/** Whether the model's Hessian is exact and small enough to build and factor. */
export function hasUsableHessian(model: Model): boolean {
  return model.exactHessian && model.hessianEntries() <= Math.max(6e6, 200 * model.variableCount);
}
