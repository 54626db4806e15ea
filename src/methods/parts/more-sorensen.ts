import { seededRandom } from '../../linalg/random.ts';
import { dot, norm2, normInf, scale, type Vector } from '../../linalg/vector.ts';
import { subspaceStep, zeroEigenvalue, type ExactStep } from './exact-step.ts';
import { predictedDecrease, predictionAlong, type Product } from './quadratic.ts';
import type { ShiftedMatrix } from './shifted-matrix.ts';

export interface MoreSorensenOptions {
  /** The share of the best possible decrease that the step may miss. @default 1e-10 */
  gap?: number;
  /** The multiplier of a similar subproblem. */
  hint?: number;
  /** After this many factorizations, any step that beats the Cauchy step will do. Rounding can keep the gap open. */
  patience?: number;
}

const mostFactorizations = 50;

/**
 * The exact trust-region step from factorizations of B + λI, after Moré and Sorensen (1983).
 *
 * Each λ that makes the matrix positive definite bounds the possible decrease by (λΔ² − gᵀs(λ)) / 2. The step, and the next λ,
 * come from the exact solution in the span of g, s(λ), its derivatives and, for the hard case, the lowest eigenvector by
 * inverse iteration. That takes fewer factorizations than Newton's method on ‖s(λ)‖ = Δ.
 */
export function moreSorensen(
  gradient: Vector,
  matrix: ShiftedMatrix,
  radius: number,
  { gap = 1e-10, hint = 0, patience = mostFactorizations }: MoreSorensenOptions = {},
): ExactStep & { factorizations: number } {
  const { multiply, norm } = matrix;
  const pull = norm2(gradient) / radius;
  /** Shifts up to this one only hide the rounding of a singular B. */
  const floor = zeroEigenvalue * norm;
  let low = Math.max(0, -matrix.leastDiagonal);
  let high = pull + 1.01 * norm;
  let best: ExactStep = { step: scale(0, gradient), kind: 'newton', multiplier: 0 };
  let decrease = 0;
  let possible = Infinity;
  let lowest: Vector | undefined;
  let shift = low === 0 && pull <= norm ? 0 : guess(low, high, pull > norm ? pull : hint);
  let factorizations = 0;

  while (factorizations < (decrease > 0 ? patience : mostFactorizations) && high > 0) {
    factorizations++;
    const solve = matrix.factor(shift);
    const step = solve && scale(-1, solve(gradient));
    const length = step ? norm2(step) : NaN;
    if (!solve || !step || !Number.isFinite(length)) {
      low = Math.max(shift, low);
      shift = guess(low, high, shift === 0 ? hint : possible === Infinity ? 4 * shift : 0);
      continue;
    }
    if (length <= radius && shift <= floor) return { step, kind: 'newton', multiplier: shift, factorizations };

    const directions = [step, inverseIterate(solve, step, 1)];
    directions.push(inverseIterate(solve, directions[1], 1), gradient);
    if (length > radius) low = shift;
    else {
      high = shift;
      lowest = inverseIterate(solve, lowest ?? randomVector(gradient.length), 3);
      low = Math.max(low, -dot(lowest, multiply(lowest)) - floor);
    }
    if (lowest) directions.push(lowest);
    const candidate = subspaceStep(gradient, multiply, directions, radius);
    // Rounding in the small problem must not lose what s(λ) itself offers.
    const plain: ExactStep = { step: scale(Math.min(1, radius / length), step), kind: 'boundary', multiplier: shift };
    for (const choice of [candidate, plain]) {
      const offered = predictedDecrease(predictionAlong(gradient, multiply, choice.step));
      if (offered > decrease) [best, decrease] = [choice, offered];
    }
    possible = Math.min(possible, (shift * radius * radius - dot(gradient, step)) / 2);
    const flat = length <= radius && low < floor && candidate.multiplier <= floor;
    if (!flat && (decrease >= (1 - gap) * possible || high - low <= 1e-14 * high)) break;
    const nearLow = low + Math.max(Math.min(gap, length / radius), 1e-3) * (high - low);
    if (flat) shift = floor;
    else if (length > radius)
      shift = candidate.multiplier > low && candidate.multiplier < high ? candidate.multiplier : guess(low, high, 0);
    else shift = Math.min(Math.max(candidate.multiplier * (1 + gap / 2), nearLow), (low + 9 * high) / 10);
  }
  return { ...best, factorizations };
}

/** The hint if it is inside the bracket, and otherwise a point that narrows the bracket's orders of magnitude. */
function guess(low: number, high: number, hint: number): number {
  if (hint > low && hint <= high) return hint;
  return Math.max(Math.sqrt(low) * Math.sqrt(high), 1e-3 * high);
}

/** The unit vector along solve applied `count` times. */
function inverseIterate(solve: Product, from: Vector, count: number): Vector {
  let vector = unit(from);
  for (let k = 0; k < count; k++) vector = unit(solve(vector));
  return vector;
}

function unit(vector: Vector): Vector {
  const bounded = scale(1 / (normInf(vector) || 1), vector);
  return scale(1 / (norm2(bounded) || 1), bounded);
}

function randomVector(length: number): Vector {
  const random = seededRandom(1983);
  return new Float64Array(length).map(() => random() - 0.5);
}
