import { multiplyEntries, norm2, normInf, scale, type Vector } from '../../linalg/vector.ts';
import type { Model } from '../../model/model.ts';
import type { Algorithm, Context, Steps } from '../algorithm.ts';
import { interpolatingShrink } from '../parts/backtrack.ts';
import { hessianAt } from '../parts/curvature.ts';
import { lineFrom, type Line } from '../parts/line.ts';
import { moreSorensen } from '../parts/more-sorensen.ts';
import { predictedDecrease, predictionAlong } from '../parts/quadratic.ts';
import { decreaseRatio, largestRadius, roundingIn } from '../parts/radius.ts';
import { regionShaper, scaleSymmetric } from '../parts/region-shape.ts';
import { sparseShifter, type ShiftedMatrix } from '../parts/shifted-matrix.ts';
import { startWalk, type Trial, type Walk } from '../parts/walk.ts';
import { eitherWay } from './rules.ts';

export interface TrustNewtonOptions {
  /** The first radius. 0 lets the first Newton step be tried whole. @default 0 */
  initialRadius?: number;
  /** Shapes the region by the Hessian's diagonal where the variables' scales differ widely. @default true */
  scaled?: boolean;
}

export const trustNewton: Algorithm<TrustNewtonOptions> = {
  defaults: { initialRadius: 0, scaled: true },
  rules: { initialRadius: { min: 0 }, scaled: eitherWay },
  usesHessian: true,
  steps,
};

const acceptRatio = 1e-4;

/** The subproblem is solved in the variables s / widths, in which the region is a ball. */
function* steps(model: Model, options: Required<TrustNewtonOptions>, { checkpoint }: Context): Steps {
  const walk = startWalk(model, { patience: 20 });
  const shifted = sparseShifter(checkpoint);
  const shape = regionShaper(model, options.scaled);
  let radius = options.initialRadius || undefined;
  let shift = 0;
  let lastRatio = 1;
  yield walk.start({});

  for (;;) {
    const at = walk.at;
    const hessian = hessianAt(model, at.x);
    const widths = shape(hessian);
    const matrix = shifted(scaleSymmetric(hessian, widths));
    const gradient = multiplyEntries(widths, at.g);
    radius ??= firstRadius(divide(at.x, widths), gradient, matrix);

    while (walk.at === at) {
      const solved = moreSorensen(gradient, matrix, radius, { gap: 0.1, hint: shift, patience: 8 });
      if (solved.kind === 'newton' && solved.multiplier > 0)
        Object.assign(solved, downSlope(solved.step, gradient, matrix, radius, at.f));
      const { kind, factorizations } = solved;
      shift = solved.multiplier;
      const step = multiplyEntries(widths, solved.step);
      const ending = walk.ending(step);
      if (ending) return ending;

      const length = norm2(solved.step);
      const prediction = predictionAlong(gradient, matrix.multiply, solved.step);
      const trial = walk.tryStep(step);
      const ratio = decreaseRatio(at.f - trial.f, Math.abs(predictedDecrease(prediction)), roundingIn(at.f));
      const notes = {
        details: { radius, ratio, kind, shift, factorizations },
        prediction,
        region: { radius, scale: widths },
      };
      const isHidden = ratio < 0.25 && kind === 'newton' && gainsBelowRounding(walk, trial, solved.step, widths);
      if ((ratio >= acceptRatio || isHidden) && walk.reaches(trial)) {
        const line = lineFrom(walk, step, { known: trial });
        // Newton steps that beat the model by a steady margin converge only linearly, as on x⁴ or eˣ.
        const isSteady = kind === 'newton' && ratio > 1.1 && Math.abs(ratio - lastRatio) < 0.02;
        const t = isSteady ? bestMultiple(line) : 1;
        radius = Math.max(radius, t * length);
        yield* line.finish(t, { ...notes, region: { radius, scale: widths } }, prediction.curvature);
        if (!isHidden) radius = radiusAfter(radius, ratio, length);
        lastRatio = ratio;
      } else {
        yield walk.stay(trial, notes);
        radius = length * interpolatingShrink(at.f, prediction.slope, 0.25)(1, trial.f);
      }
    }
  }
}

function divide(v: Vector, widths: Vector): Vector {
  return v.map((entry, i) => entry / widths[i]);
}

/** Room for the Newton step if there is one, and otherwise a tenth of the point's size. */
function firstRadius(x: Vector, gradient: Vector, matrix: ShiftedMatrix): number {
  const newton = matrix.leastDiagonal > 0 ? matrix.factor(0)?.(gradient) : undefined;
  const size = Math.max(1, 0.1 * norm2(x));
  const length = newton ? norm2(newton) : 0;
  // A longer one comes from a nearly singular Hessian, and tells nothing of the problem's scale.
  return length > 0 && length < 1e10 * size ? 1.001 * length : size;
}

/**
 * Along a slope with no curvature, only the shift that hides a singular Hessian has kept the step inside the region.
 * It goes on to the boundary, unless the gain there is so slight that the slope may be rounding.
 */
function downSlope(
  step: Vector,
  gradient: Vector,
  matrix: ShiftedMatrix,
  radius: number,
  f: number,
): { step: Vector; kind: 'boundary' } | undefined {
  const prediction = predictionAlong(gradient, matrix.multiply, step);
  const t = radius / norm2(step);
  const isSlope =
    t * prediction.curvature < -1e-3 * prediction.slope && predictedDecrease(prediction, t) > 1e-6 * Math.abs(f);
  return isSlope ? { step: scale(t, step), kind: 'boundary' } : undefined;
}

/** The best of a few multiples of a step. The third is exact for x⁴. */
function bestMultiple(line: Line): number {
  let best = { t: 1, value: line.value(1) };
  for (const t of [2, 3, 5]) {
    const value = line.value(t);
    if (!(value < best.value)) break;
    best = { t, value };
  }
  return line.point(best.t) ? best.t : 1;
}

function radiusAfter(radius: number, ratio: number, length: number): number {
  if (ratio < 0.25) return 0.5 * length;
  if (ratio <= 0.75) return radius;
  return Math.min(Math.max(radius, (Math.abs(ratio - 1) < 0.05 ? 4 : 2) * length), largestRadius);
}

/** Near a solution the objective's rounding can hide the gain of a Newton step, which the gradient still shows. */
function gainsBelowRounding(walk: Walk, trial: Trial, scaledStep: Vector, widths: Vector): boolean {
  const { x, f, g } = walk.at;
  const isSlight =
    Math.abs(trial.f - f) <= 1e-9 * Math.abs(f) || normInf(scaledStep) <= 1e-6 * normInf(divide(x, widths));
  return (
    isSlight &&
    walk.reaches(trial) &&
    norm2(multiplyEntries(widths, trial.g)) <= 0.5 * norm2(multiplyEntries(widths, g))
  );
}
