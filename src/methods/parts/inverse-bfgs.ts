import { dot, type Vector } from '../../linalg/vector.ts';

/** The inverse H of a limited-memory BFGS matrix, applied by Nocedal's two loops in O(memory × n). */
export interface InverseBfgs {
  pairs(): number;
  /** The diagonal matrix that the updates start from. */
  readonly diagonal: Vector;
  /** −H g. Entries listed in `held` are left out of the pairs, and are zero in the result. */
  direction(gradient: Vector, held?: readonly number[]): Vector;
  /** Takes s and y, which it keeps, and says whether it did: a pair of negative curvature is skipped unless `anySign`. */
  update(step: Vector, change: Vector, anySign?: boolean): boolean;
  /** Forgets the pairs, and starts from this diagonal, or from I. */
  reset(start?: Vector): void;
}

/** `scaling` 'scalar' starts from (sᵀy / yᵀy) I; 'diagonal' learns a scale for each variable. */
export function inverseBfgs(size: number, memory: number, scaling: 'scalar' | 'diagonal'): InverseBfgs {
  let pairs: { step: Vector; change: Vector; curvature: number }[] = [];
  const diagonal = new Float64Array(size).fill(1);
  return {
    diagonal,
    pairs: () => pairs.length,
    reset(start) {
      pairs = [];
      if (start) diagonal.set(start);
      else diagonal.fill(1);
    },
    update(step, change, anySign = false) {
      const curvature = dot(step, change);
      let weighted = 0;
      for (let i = 0; i < size; i++) weighted += diagonal[i] * change[i] * change[i];
      const resize = curvature / weighted;
      if (!Number.isFinite(resize) || !(anySign ? resize !== 0 : resize > 0)) return false;
      if (scaling === 'scalar') diagonal.fill(curvature / dot(change, change));
      else updateDiagonal(diagonal, step, change, curvature, resize);
      if (pairs.push({ step, change, curvature }) > memory) pairs.shift();
      return true;
    },
    direction(gradient, held = []) {
      const used =
        held.length === 0
          ? pairs
          : pairs.flatMap((pair) => {
              const curvature = held.reduce((rest, i) => rest - pair.step[i] * pair.change[i], pair.curvature);
              return curvature > 1e-8 * pair.curvature ? [{ ...pair, curvature }] : [];
            });
      const q = new Float64Array(size);
      /** q += t v on the free entries; gives the product of the new q with `next`, in the same pass. */
      const advance = (t: number, v: Vector, next: Vector): number => {
        let product = accumulateAndDot(q, t, v, next);
        if (held.length === 0) return product;
        for (const i of held) q[i] = 0;
        product = dot(q, next);
        return product;
      };
      const weights: number[] = [];
      let product = advance(-1, gradient, used.at(-1)?.step ?? gradient);
      for (let k = used.length - 1; k >= 0; k--) {
        weights[k] = product / used[k].curvature;
        product = advance(-weights[k], used[k].change, used[Math.max(0, k - 1)].step);
      }
      for (let i = 0; i < size; i++) q[i] *= diagonal[i];
      if (used.length > 0) product = dot(q, used[0].change);
      for (let k = 0; k < used.length; k++) {
        product = advance(weights[k] - product / used[k].curvature, used[k].step, (used[k + 1] ?? used[k]).change);
      }
      return q;
    },
  };
}

function accumulateAndDot(target: Vector, t: number, v: Vector, other: Vector): number {
  let total = 0;
  for (let i = 0; i < target.length; i++) total += (target[i] += t * v[i]) * other[i];
  return total;
}

/** Gilbert and Lemaréchal (1989): resize the diagonal to fit the pair, then keep the diagonal of its BFGS update. */
function updateDiagonal(diagonal: Vector, step: Vector, change: Vector, curvature: number, resize: number): void {
  let modelled = 0;
  for (let i = 0; i < step.length; i++) modelled += (step[i] * step[i]) / diagonal[i];
  for (let i = 0; i < step.length; i++) {
    const kept = Math.max(1 - (step[i] * step[i]) / diagonal[i] / modelled, Number.EPSILON);
    const entry = 1 / (kept / (resize * diagonal[i]) + (change[i] * change[i]) / curvature);
    if (entry > 0 && entry < Infinity) diagonal[i] = entry;
  }
}
