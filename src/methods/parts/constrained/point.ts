import { emptyPattern, type SparseMatrix } from '../../../linalg/sparse.ts';
import { allFinite, clamp, subtract, type Vector } from '../../../linalg/vector.ts';
import { lagrangianGradient } from '../../../model/evaluated.ts';
import type { Model } from '../../../model/model.ts';

/** The objective f and the rows c at x. */
export interface Values {
  x: Vector;
  f: number;
  c: Vector;
}

/** With the gradient g and the rows' Jacobian. */
export interface Point extends Values {
  g: Vector;
  jacobian: SparseMatrix;
}

const none = new Float64Array(0);

/** Undefined where the model is. */
export function valuesAt(model: Model, x: Vector): Values | undefined {
  if (!allFinite(x)) return undefined;
  const f = model.objective(x);
  if (!Number.isFinite(f)) return undefined;
  const c = model.rowCount > 0 ? model.constraints(x) : none;
  return allFinite(c) ? { x, f, c } : undefined;
}

/** Undefined where the values or their first derivatives are. */
export function differentiate(model: Model, values: Values | undefined): Point | undefined {
  if (!values) return undefined;
  const { x } = values;
  const g = model.gradient(x);
  const jacobian = model.rowCount > 0 ? model.jacobian(x) : { pattern: emptyPattern(0, x.length), values: none };
  return allFinite(g) && allFinite(jacobian.values) ? { ...values, g, jacobian } : undefined;
}

export function pointAt(model: Model, x: Vector): Point | undefined {
  return differentiate(model, valuesAt(model, x));
}

/** ∇f + Jᵀ multipliers */
export function lagrangianSlope({ g, jacobian }: Point, multipliers: Vector): Vector {
  return lagrangianGradient({ gradient: g, jacobian }, multipliers);
}

/** How far each row lies past its limits, signed as its multiplier. */
export function excessOf({ rowLower, rowUpper }: Model, c: Vector): Vector {
  return subtract(c, clamp(c, rowLower, rowUpper));
}
