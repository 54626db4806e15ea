import { symmetricToDense, times, type Dense } from '../../linalg/dense.ts';
import type { SparseMatrix } from '../../linalg/sparse.ts';
import { addScaled, allFinite, dot, norm2, scale, subtract, type Vector } from '../../linalg/vector.ts';
import type { Model } from '../../model/model.ts';
import { denseBfgs } from './bfgs.ts';
import type { Product } from './quadratic.ts';
import type { Point } from './walk.ts';

const noMultipliers = new Float64Array(0);

/** The objective's Hessian. An undefined entry, as of |x|^1.5 at 0, is taken as zero, and the ratio test does the rest. */
export function hessianAt(model: Model, x: Vector): SparseMatrix {
  const { pattern, values } = model.hessian(x, 1, noMultipliers);
  return { pattern, values: allFinite(values) ? values : values.map((value) => (Number.isFinite(value) ? value : 0)) };
}

/** The Hessian's products from forward differences, at one gradient each. An undefined one is taken as zero. */
export function differencedHessian(model: Model, { x, g }: Point): Product {
  const reach = Math.sqrt(Number.EPSILON) * (1 + norm2(x));
  return (v) => {
    const h = reach / norm2(v);
    const product = h < Infinity ? scale(1 / h, subtract(model.gradient(addScaled(x, h, v)), g)) : v;
    return allFinite(product) ? product : new Float64Array(v.length);
  };
}

/** s and y. */
export function secantPair(before: Point, after: Point): { step: Vector; change: Vector } {
  return { step: subtract(after.x, before.x), change: subtract(after.g, before.g) };
}

/** A dense B that follows the iterates. */
export interface DenseCurvature {
  matrix(): Dense;
  multiply: Product;
  /** Says whether B was brought up to date. */
  follow(before: Point, after: Point): boolean;
}

/** The Hessian, evaluated when first needed at each iterate, or BFGS from `diagonal` times I. */
export function denseCurvature(model: Model, kind: 'exact' | 'bfgs', diagonal = 1): DenseCurvature {
  if (kind === 'bfgs') {
    const bfgs = denseBfgs(model.variableCount, diagonal, 1e-12);
    const follow = (before: Point, after: Point): boolean => {
      const { step, change } = secantPair(before, after);
      return bfgs.update(step, change);
    };
    return { matrix: () => bfgs.matrix, multiply: bfgs.multiply, follow };
  }
  let x = model.start;
  let hessian: Dense | undefined;
  const matrix = (): Dense => (hessian ??= symmetricToDense(hessianAt(model, x)));
  return {
    matrix,
    multiply: (v) => times(matrix(), v),
    follow(_before, after) {
      [x, hessian] = [after.x, undefined];
      return true;
    },
  };
}

/** Saeidian and Peyghami's (6): the curvature along the step, from both values and both slopes. */
export function scalarCurvature(step: Vector, before: Point, after: Point): number {
  return (4 * (before.f - after.f) + 3 * dot(after.g, step) + dot(before.g, step)) / dot(step, step);
}
