import { type Slot, VectorBank } from '../../linalg/vector-bank.ts';
import type { Vector } from '../../linalg/vector.ts';

/** The inverse H of a limited-memory BFGS matrix, applied by Nocedal's two loops in O(memory × n). */
export interface InverseBfgs {
  pairs(): number;
  /** The diagonal matrix that the updates start from, to be read at once. */
  diagonal(): Vector;
  /** −H g. Entries listed in `held` are left out of the pairs, and are zero in the result. The next call overwrites it. */
  direction(gradient: Vector, held?: readonly number[]): Vector;
  /** Copies s and y, and says whether it took them: a pair of negative curvature is skipped unless `anySign`. */
  update(step: Vector, change: Vector, anySign?: boolean): boolean;
  /** Forgets the pairs, and starts from this diagonal, or from I. */
  reset(start?: Vector): void;
}

interface Pair {
  step: Slot;
  change: Slot;
  curvature: number;
}

/** `scaling` 'scalar' starts from (sᵀy / yᵀy) I; 'diagonal' learns a scale for each variable. */
export function inverseBfgs(size: number, memory: number, scaling: 'scalar' | 'diagonal'): InverseBfgs {
  const bank = new VectorBank(size);
  const mostPairs = Math.min(memory, Math.floor(bank.capacity / 2) - 2);
  const [diagonal, q] = [bank.filled(1), bank.filled(0)];
  const result = new Float64Array(size);
  const pairs: Pair[] = [];
  const spare: Pair[] = [];

  function withoutHeld(pair: Pair, held: readonly number[]): Pair[] {
    const [step, change] = [bank.view(pair.step), bank.view(pair.change)];
    const curvature = held.reduce((rest, i) => rest - step[i] * change[i], pair.curvature);
    return curvature > 1e-8 * pair.curvature ? [{ step: pair.step, change: pair.change, curvature }] : [];
  }

  return {
    diagonal: () => bank.view(diagonal),
    pairs: () => pairs.length,
    reset(start) {
      spare.push(...pairs.splice(0));
      bank.fill(diagonal, 1);
      if (start) bank.view(diagonal).set(start);
    },
    update(s, y, anySign = false) {
      if (spare.length === 0) spare.push({ step: bank.filled(0), change: bank.filled(0), curvature: NaN });
      const pair = spare[spare.length - 1];
      const { step, change } = pair;
      bank.view(step).set(s);
      bank.view(change).set(y);
      const curvature = (pair.curvature = bank.dot(step, change));
      const resize = curvature / bank.weightedSquares(diagonal, change);
      if (!Number.isFinite(resize) || !(anySign ? resize !== 0 : resize > 0)) return false;
      if (scaling === 'scalar') bank.fill(diagonal, curvature / bank.dot(change, change));
      else bank.updateInverseDiagonal(diagonal, step, change, curvature, resize);
      if (pairs.push(spare.pop()!) > mostPairs) spare.push(pairs.shift()!);
      return true;
    },
    direction(gradient, held = []) {
      const used = held.length === 0 ? pairs : pairs.flatMap((pair) => withoutHeld(pair, held));
      bank.load(q, -1, gradient);
      const entries = bank.view(q);
      for (const i of held) entries[i] = 0;
      /** q += t v on the free entries; gives the product of the new q with `next`. */
      const advance = (t: number, v: Slot, next: Slot): number => {
        const product = bank.accumulateAndDot(q, t, v, next);
        if (held.length === 0) return product;
        for (const i of held) entries[i] = 0;
        return bank.dot(q, next);
      };
      const weights = new Array<number>(used.length);
      let product = used.length > 0 ? bank.dot(q, used[used.length - 1].step) : 0;
      for (let k = used.length - 1; k >= 0; k--) {
        weights[k] = product / used[k].curvature;
        product = advance(-weights[k], used[k].change, used[Math.max(0, k - 1)].step);
      }
      bank.multiplyEntries(q, diagonal);
      if (used.length > 0) product = bank.dot(q, used[0].change);
      for (let k = 0; k < used.length; k++) {
        const next = used[Math.min(k + 1, used.length - 1)].change;
        product = advance(weights[k] - product / used[k].curvature, used[k].step, next);
      }
      result.set(entries);
      return result;
    },
  };
}
