import { seededRandom } from '../../../linalg/random.ts';
import { allFinite, type Vector } from '../../../linalg/vector.ts';
import { nearbyPoint } from '../../../model/sizes.ts';
import type { Inquiry } from './inquiry.ts';
import { indicesWhere, outputsAt } from './outputs.ts';

/** The free variables by which no function has a slope at the point. */
export function slopeless({ model, point: { gradient, jacobian } }: Inquiry): number[] {
  const hasSlope = new Uint8Array(gradient.length);
  const { columns } = jacobian.pattern;
  for (let k = 0; k < columns.length; k++) if (jacobian.values[k] !== 0) hasSlope[columns[k]] = 1;
  return indicesWhere(gradient.length, (j) => gradient[j] === 0 && !hasSlope[j] && model.lower[j] < model.upper[j]);
}

export function differ(a: Vector, b: Vector): boolean {
  return a.some((value, i) => value !== b[i] && !Object.is(value, b[i]));
}

/** x with the given variables taken from another point. */
export function withEntries(x: Vector, variables: readonly number[], from: Vector): Vector {
  const mixed = x.slice();
  for (const j of variables) mixed[j] = from[j];
  return mixed;
}

/**
 * The candidates that change no value when they move, near and far. The other variables move too, since one at zero
 * can switch a term off. Halving keeps the number of calls small when few or none have an effect.
 */
export function withoutEffect({ model, x, sizes }: Inquiry, candidates: number[]): number[] {
  const wide = sizes.map((size) => Math.max(size, 1));
  const far = (fraction: number, sign: number): Vector => {
    const random = seededRandom(fraction);
    return x.map((value, j) => {
      const moved = value + sign * fraction * wide[j] * (0.5 + 0.5 * random());
      return Math.min(Math.max(moved, model.lower[j]), model.upper[j]);
    });
  };
  const [near, beside] = [1, 2].map((seed) => nearbyPoint(model, x, sizes, 0.4, seed));
  const [up, down, farUp, farDown] = [far(4, 1), far(4, -1), far(300, 1), far(300, -1)];
  const trials = [
    [near, beside],
    ...[up, down, farUp, farDown].flatMap((other) => [
      [x, other],
      [other, near],
    ]),
  ];
  let [left, definedCount] = [candidates, 0];
  for (const [base, other] of trials) {
    if (left.length === 0) break;
    const values = outputsAt(model, base);
    if (allFinite(values)) definedCount++;
    const inert = (group: number[]): number[] => {
      if (!differ(values, outputsAt(model, withEntries(base, group, other)))) return group;
      const half = group.length >> 1;
      return half === 0 ? [] : [...inert(group.slice(0, half)), ...inert(group.slice(half))];
    };
    left = inert(left);
  }
  return definedCount > 0 ? left : [];
}
