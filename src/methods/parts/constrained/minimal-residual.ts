import { accumulate, dot, norm2, scale, subtract, type Vector } from '../../../linalg/vector.ts';

/**
 * GMRES in Walker and Zhou's form, which has the residual at hand for a test of any kind.
 * Undefined if no iterate among the first `maxSteps` is accepted.
 */
export function minimalResidual(
  multiply: (v: Vector) => Vector,
  rightSide: Vector,
  accepts: (residual: Vector) => boolean,
  maxSteps: number,
): { solution: Vector; steps: number } | undefined {
  const solution = new Float64Array(rightSide.length);
  const residual = rightSide.slice();
  // The images are orthonormal, and each is `multiply` of its source.
  const pairs: { source: Vector; image: Vector }[] = [];
  for (let steps = 1; steps <= maxSteps; steps++) {
    const source = (pairs.at(-1)?.image ?? rightSide).slice();
    const image = multiply(source).slice();
    for (const pair of pairs) {
      const overlap = dot(image, pair.image);
      accumulate(image, -overlap, pair.image);
      accumulate(source, -overlap, pair.source);
    }
    const length = norm2(image);
    if (!(length > 0)) return undefined;
    const pair = { source: scale(1 / length, source), image: scale(1 / length, image) };
    pairs.push(pair);
    const weight = dot(residual, pair.image);
    accumulate(solution, weight, pair.source);
    accumulate(residual, -weight, pair.image);
    if (accepts(residual) && accepts(subtract(rightSide, multiply(solution)))) return { solution, steps };
  }
  return undefined;
}
