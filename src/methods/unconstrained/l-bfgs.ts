import { addScaled, filled, multiplyEntries, norm2, normInf, scale, type Vector } from '../../linalg/vector.ts';
import { boundedCount } from '../../model/bounds.ts';
import type { Model } from '../../model/model.ts';
import type { Details } from '../../protocol/results.ts';
import type { Algorithm, Steps } from '../algorithm.ts';

import { inverseBfgs, type InverseBfgs } from '../parts/inverse-bfgs.ts';
import { lineFrom, searchFailed } from '../parts/line.ts';
import type { Box } from '../parts/quadratic.ts';
import { roundingIn } from '../parts/radius.ts';
import { stalled, startWalk, type Point } from '../parts/walk.ts';
import { wolfe } from '../parts/wolfe.ts';
import { ascending, count, fraction } from './rules.ts';

export interface LBfgsOptions {
  /** How many recent steps shape the curvature. @default 10 */
  memory?: number;
  /** The matrix that the updates start from: 'diagonal' learns a scale for each variable, 'scalar' one for all. @default 'diagonal' */
  scaling?: 'diagonal' | 'scalar';
  /** The share of the slope's promise that a step must deliver. @default 1e-4 */
  sufficientDecrease?: number;
  /** The share of the slope that may remain after a step. @default 0.9 */
  curvatureCondition?: number;
}

export const lBfgs: Algorithm<LBfgsOptions> = {
  defaults: { memory: 10, scaling: 'diagonal', sufficientDecrease: 1e-4, curvatureCondition: 0.9 },
  rules: {
    memory: count(1),
    scaling: { oneOf: ['diagonal', 'scalar'] },
    sufficientDecrease: fraction,
    curvatureCondition: fraction,
  },
  checkOptions: (options) => ascending(options, 'sufficientDecrease', 'curvatureCondition'),
  steps,
};

/** A kink has no strong Wolfe point, so after this many trials the weak conditions will do. */
const strongTrials = 4;

function* steps(model: Model, options: Required<LBfgsOptions>): Steps {
  const box = boundedCount(model) > 0 ? model : undefined;
  const freeGradient = (at: Point): Vector => (box ? withoutBlocked(at, box) : at.g);
  const walk = startWalk(model, { patience: 30 + 2 * options.memory, residual: (at) => norm2(freeGradient(at)) });
  const inverse = inverseBfgs(model.variableCount, options.memory, options.scaling);
  const [step, change] = [new Float64Array(model.variableCount), new Float64Array(model.variableCount)];
  const firstValue = walk.at.f;
  let noisy = false;
  let [restarts, setbacks] = [0, 0];
  yield walk.start({});

  for (;;) {
    const at = walk.at;
    const fresh = inverse.pairs() === 0;
    if (fresh) {
      const gradient = freeGradient(at);
      if (normInf(gradient) === 0) return stalled('The gradient is zero in every variable that is free to move.');
      inverse.reset(firstDiagonal(at.x, gradient, restarts % 2 === 1));
    }
    const { direction, held } = box
      ? boundedDirection(at, inverse, box)
      : { direction: inverse.direction(at.g), held: 0 };
    const line = lineFrom(walk, direction, { box });
    const noise = noisy ? 1e-8 * Math.abs(at.f) + roundingIn(firstValue) : 10 * roundingIn(at.f);
    const found =
      line.start.slope < 0
        ? wolfe(line, {
            sufficient: options.sufficientDecrease,
            curvature: options.curvatureCondition,
            strongTrials,
            noise,
            interpolate: true,
          })
        : undefined;
    const details: Details = {
      kind: fresh ? 'gradient' : 'quasi-newton',
      trials: line.trials(),
      pairs: inverse.pairs(),
    };
    if (box) details.held = held;
    const next = yield* line.finish(found?.t, { details }, fresh ? 0 : -line.start.slope);

    if (next) {
      addScaled(next.x, -1, at.x, step);
      addScaled(next.g, -1, at.g, change);
      // A variable that stayed on its bound says nothing of the curvature among the free ones.
      if (box) for (let i = 0; i < step.length; i++) if (step[i] === 0 && isOnBound(next.x, i, box)) change[i] = 0;
      inverse.update(step, change);
    }
    const idle = walk.ending();
    if (found?.met && !idle) setbacks = 0;
    // Rounding in f may hide a decrease that the slopes still show. Failing that, the memory or the scales may mislead.
    else if (!noisy) noisy = true;
    else if ((idle || !next) && ++setbacks > 2) return idle ?? searchFailed;
    else {
      inverse.reset();
      restarts++;
    }
  }
}

/**
 * The H for a step without memory. Its first trial has length 1, or more for a large x; or, if `relative`, it changes
 * each variable in proportion to its size, which wakes one that is far larger than the rest.
 */
function firstDiagonal(x: Vector, gradient: Vector, relative: boolean): Vector {
  const sizes = relative
    ? x.map((value) => 0.1 * Math.abs(value) || 1e-3)
    : filled(x.length, Math.max(1, 1e-3 * normInf(x)));
  const scaled = multiplyEntries(sizes, gradient);
  // The square of the gradient may overflow.
  const steepest = normInf(scaled);
  const length = steepest * norm2(scale(1 / steepest, scaled));
  return sizes.map((size) => (size / length) * size);
}

function isOnBound(x: Vector, i: number, { lower, upper }: Box): boolean {
  return x[i] === lower[i] || x[i] === upper[i];
}

/** The gradient, less the entries that push a variable against the bound that it is on. */
function withoutBlocked({ x, g }: Point, { lower, upper }: Box): Vector {
  const free = g.slice();
  for (let i = 0; i < x.length; i++) if (x[i] === (g[i] > 0 ? lower[i] : upper[i])) free[i] = 0;
  return free;
}

/**
 * Bertsekas's two-metric direction. A variable that a scaled gradient step would carry past a bound goes to that bound,
 * and the others take the quasi-Newton step of their own subspace.
 */
function boundedDirection(
  { x, g }: Point,
  inverse: InverseBfgs,
  { lower, upper }: Box,
): { direction: Vector; held: number } {
  const held: number[] = [];
  const diagonal = inverse.diagonal();
  for (let i = 0; i < x.length; i++) {
    const target = x[i] - diagonal[i] * g[i];
    if (g[i] > 0 ? target <= lower[i] : target >= upper[i]) held.push(i);
  }
  const direction = inverse.direction(g, held);
  for (const i of held) direction[i] = (g[i] > 0 ? lower[i] : upper[i]) - x[i];
  for (let i = 0; i < x.length; i++) if (x[i] === (direction[i] < 0 ? lower[i] : upper[i])) direction[i] = 0;
  return { direction, held: held.length };
}
