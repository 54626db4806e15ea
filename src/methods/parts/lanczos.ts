import { symmetricEigen } from '../../linalg/dense-decompositions.ts';
import { combine, orthogonalPart, zeros, type Dense } from '../../linalg/dense.ts';
import { dot, norm2, scale, type Vector } from '../../linalg/vector.ts';
import type { Product } from './quadratic.ts';

/** An estimate from above of the lowest eigenvalue, with a unit vector of that curvature. */
export interface RitzPair {
  value: number;
  vector: Vector;
  steps: number;
}

/** Lanczos with reorthogonalization, until `isEnough` holds of the lowest Ritz value and ‖Bv − λv‖, or the space runs out. */
export function lowestRitzPair(
  multiply: Product,
  from: Vector,
  isEnough: (value: number, residual: number) => boolean,
): RitzPair {
  const basis: Dense = [scale(1 / norm2(from), from)];
  const diagonal: number[] = [];
  const beside: number[] = [];
  for (let steps = 1; ; steps++) {
    const image = multiply(basis[steps - 1]);
    diagonal.push(dot(basis[steps - 1], image));
    const rest = orthogonalPart(basis, image);
    const length = norm2(rest);
    const exhausted = steps === from.length || !(length > 1e-14 * norm2(image));
    // Each test costs an eigendecomposition, so a long run is tested less often.
    if (exhausted || steps <= 20 || steps % 20 === 0) {
      const tridiagonal = zeros(steps, steps);
      diagonal.forEach((entry, i) => (tridiagonal[i][i] = entry));
      beside.forEach((entry, i) => (tridiagonal[i][i + 1] = tridiagonal[i + 1][i] = entry));
      const { values, vectors } = symmetricEigen(tridiagonal);
      if (exhausted || isEnough(values[0], length * Math.abs(vectors[0][steps - 1]))) {
        return { value: values[0], vector: combine(basis, vectors[0]), steps };
      }
    }
    beside.push(length);
    basis.push(scale(1 / length, rest));
  }
}
