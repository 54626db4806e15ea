import { cholesky } from '../../linalg/dense-cholesky.ts';
import { rowSumNorm, times, type Dense } from '../../linalg/dense.ts';
import { norm1, scale, type Vector } from '../../linalg/vector.ts';
import { subspaceStep } from './exact-step.ts';
import { positiveDefiniteSteps, shiftedSteps, type IndefiniteOptions, type StepForRadius } from './indefinite-steps.ts';
import { lowestRitzPair } from './lanczos.ts';
import { cauchyStep, predictedDecrease, predictionAlong, type Product } from './quadratic.ts';

export interface LanczosDoglegOptions extends IndefiniteOptions {
  /** ρ in (6.1). */
  lanczosAccuracy: number;
  /** c̄₂ in (6.3). */
  curvatureShare: number;
  /** c₄ in (6.5). */
  shortcutShare: number;
}

/**
 * Figures 6.1 and, with `shortcut`, 6.2 of Shultz, Schnabel and Byrd: dogleg B from Cholesky and Lanczos alone.
 * The result takes each iterate in turn, since it starts from the last direction of negative curvature.
 */
export function lanczosDogleg(
  options: LanczosDoglegOptions,
  shortcut: boolean,
): (g: Vector, matrix: Dense, radius: number) => StepForRadius {
  const rho = options.lanczosAccuracy;
  let lastDirection: Vector | undefined;

  return (g, matrix, firstRadius) => {
    const multiply: Product = (v) => times(matrix, v);
    const size = rowSumNorm(matrix);
    const work = { factorizations: 0, lanczosCalls: 0, lanczosSteps: 0 };
    let estimate: number | undefined;
    const counted =
      (steps: StepForRadius): StepForRadius =>
      (radius) => {
        const found = steps(radius);
        return {
          ...found,
          details: { ...found.details, ...work, ...(estimate !== undefined && { lowestEigenvalue: estimate }) },
        };
      };
    const within =
      (other: Vector) =>
      (radius: number): Vector =>
        subspaceStep(g, multiply, [g, other], radius).step;
    const gerschgorin = matrix.reduce(
      (bound, row, i) => Math.min(bound, row[i] + Math.abs(row[i]) - norm1(row)),
      Infinity,
    );

    let z = lastDirection;
    let triedUnshifted = false;
    let failedAt = Infinity;
    for (;;) {
      let shift = 0;
      let isNegative = false;
      if (z) {
        const ritz = lowestRitzPair(
          multiply,
          z,
          (value, residual) => residual < rho * Math.abs(value) && value * (1 - rho) < failedAt * (1 + rho),
        ); // (6.1), (6.2)
        work.lanczosCalls++;
        work.lanczosSteps += ritz.steps;
        estimate = ritz.value;
        lastDirection = z = ritz.vector;
        isNegative = estimate < -1e-12 * size;
        if (isNegative && shortcut && estimate < options.shortcutShare * gerschgorin) {
          const along = within(z);
          return counted((radius) => ({ step: along(radius), kind: '6.5' }));
        }
        if (isNegative) shift = -estimate * (1 + options.shiftMargin);
        else if (triedUnshifted || estimate <= 0) {
          const cauchy = predictedDecrease(predictionAlong(g, multiply, cauchyStep(g, multiply, firstRadius).step));
          shift = Math.max(cauchy / (options.curvatureShare * firstRadius ** 2), 1e-10 * size) || 1; // (6.3)
        }
        // At most n calls in exact arithmetic. Past that, a shift that cannot fail.
        if (work.lanczosCalls > g.length + 1) shift = 2 * size;
      }

      work.factorizations++;
      triedUnshifted ||= shift === 0;
      const factor = cholesky(matrix, shift);
      if (!factor.solve) {
        if (work.lanczosCalls > g.length + 1) return counted((radius) => cauchyStep(g, multiply, radius));
        if (isNegative) failedAt = estimate ?? Infinity;
        z = factor.direction;
        continue;
      }
      const r = scale(-1, factor.solve(g));
      if (shift === 0) {
        lastDirection = undefined;
        return counted(positiveDefiniteSteps(g, multiply, r, options.positiveDefiniteStep));
      }
      if (isNegative && z) return counted(shiftedSteps(r, shift, z, within(r)));
      return counted((radius) => ({ step: within(r)(radius), kind: '6.4', details: { shift } }));
    }
  };
}
