import { fullPattern } from '../linalg/sparse.ts';
import { dot, equal, normInf, scale, subtract, type Vector } from '../linalg/vector.ts';
import { hasUsableHessian, lagrangianGradient, type Evaluated } from '../model/evaluated.ts';
import type { Model } from '../model/model.ts';
import { deriveModel } from '../model/derived.ts';
import { dampedChange, denseBfgs } from './parts/bfgs.ts';

/** Past this many variables a dense quasi-Newton matrix is too slow to factor at every step. */
export const quasiNewtonSizeLimit = 2000;

/** A method that has a limited-memory form uses it past this many. */
const limitedMemorySize = 300;

/** Whether a model with no usable Hessian is large enough for a method's limited-memory form. */
export function suitsLimitedMemory(model: Model): boolean {
  return !hasUsableHessian(model) && model.variableCount > limitedMemorySize;
}

interface SecantPair {
  step: Vector;
  change: Vector;
}

type FirstDerivatives = Pick<Evaluated, 'x' | 'gradient' | 'jacobian'>;

/** Gives the step since the previous call, and the change in the Lagrangian's gradient along it. */
export function secantPairs(): (to: FirstDerivatives, weight: number, multipliers: Vector) => SecantPair | undefined {
  let previous: FirstDerivatives | undefined;
  return (to, weight, multipliers) => {
    const from = previous;
    previous = to;
    if (!from || equal(from.x, to.x)) return undefined;
    const [before, after] = [from, to].map(({ gradient, jacobian }) =>
      lagrangianGradient({ gradient: scale(weight, gradient), jacobian }, multipliers),
    );
    return { step: subtract(to.x, from.x), change: subtract(after, before) };
  };
}

/** For black boxes: `hessian` is a damped BFGS matrix that learns from the points at which it is asked for. */
export function withQuasiNewtonHessian(model: Model): Model {
  const size = model.variableCount;
  const pattern = fullPattern(size, size, true);
  const nextPair = secantPairs();
  let bfgs: ReturnType<typeof denseBfgs> | undefined;
  let hasLearned = false;
  return deriveModel(model, {
    exactHessian: false,
    hessianEntries: () => pattern.columns.length,
    hessian(x, weight, multipliers) {
      const gradient = model.gradient(x);
      const pair = nextPair({ x, gradient, jacobian: model.jacobian(x) }, weight, multipliers);
      // Until a step has shown some curvature, the first step is about as long as the point is large.
      bfgs ??= denseBfgs(size, (weight * normInf(gradient)) / Math.max(1, normInf(x)) || weight || 1);
      if (pair) {
        const curvature = dot(pair.step, pair.change) / dot(pair.step, pair.step);
        if (!hasLearned && curvature > 0 && curvature < Infinity)
          [bfgs, hasLearned] = [denseBfgs(size, curvature), true];
        bfgs.update(pair.step, dampedChange(pair.step, pair.change, bfgs.multiply));
      }
      const values = new Float64Array(pattern.columns.length);
      bfgs.matrix.forEach((row, i) => values.set(row.subarray(0, i + 1), pattern.rowStart[i]));
      return { pattern, values };
    },
  });
}
