import { accumulate, addScaled, dot, norm2, scale, type Vector } from '../../linalg/vector.ts';
import type { Model } from '../../model/model.ts';
import type { Details } from '../../protocol/results.ts';
import type { Algorithm, Steps } from '../algorithm.ts';
import { interpolatingShrink } from '../parts/backtrack.ts';
import { secantDefect } from '../parts/bfgs.ts';
import { secantPair } from '../parts/curvature.ts';
import { inverseBfgs } from '../parts/inverse-bfgs.ts';
import { armijo, lineFrom, searchFailed, type Directions } from '../parts/line.ts';
import { maxReference } from '../parts/reference.ts';
import { gradientTest, startWalk, type Point } from '../parts/walk.ts';
import { ascending, count, fraction } from './rules.ts';

export interface NarushimaOptions {
  /** m: how many earlier directions enter the next one. 0 is sized steepest descent. @default 7 */
  directions?: number;
  /** M̄: a step must improve on the largest of the current objective and this many before it. @default 9 */
  nonmonotoneMemory?: number;
  /** 'l-bfgs' is the paper's baseline LQN: the same search along limited-memory BFGS directions, of memory m. @default 'memory-gradient' */
  algorithm?: 'memory-gradient' | 'l-bfgs';
  /** How the next trial length is chosen. @default 'bisection' */
  backtracking?: 'bisection' | 'interpolation';
  /** ν in (4.2). At −1, ψ meets only the weaker condition (2.3). @default -0.8 */
  nu?: number;
  /** The term n in (4.2) is multiplied by this. It damps the memory as the gradient shrinks. @default 1 */
  psiOffset?: number;
  /** The vector u in the sizing parameter (4.1): s, y or the new gradient. @default 'step' */
  sizingVector?: 'step' | 'change' | 'gradient';
  /** δ in Armijo's test (1.4). @default 1e-4 */
  sufficientDecrease?: number;
  /** λ₃: the least factor between trial lengths, under interpolation. @default 0.1 */
  minBacktrackFactor?: number;
  /** σ under bisection, and λ₄, the greatest factor, under interpolation. @default 0.5 */
  backtrackFactor?: number;
}

export const narushima: Algorithm<NarushimaOptions> = {
  defaults: {
    directions: 7,
    nonmonotoneMemory: 9,
    algorithm: 'memory-gradient',
    backtracking: 'bisection',
    nu: -0.8,
    psiOffset: 1,
    sizingVector: 'step',
    sufficientDecrease: 1e-4,
    minBacktrackFactor: 0.1,
    backtrackFactor: 0.5,
  },
  rules: {
    directions: count(0, 100),
    nonmonotoneMemory: count(0),
    algorithm: { oneOf: ['memory-gradient', 'l-bfgs'] },
    backtracking: { oneOf: ['bisection', 'interpolation'] },
    nu: { min: -1 },
    psiOffset: { min: 0 },
    sizingVector: { oneOf: ['step', 'change', 'gradient'] },
    sufficientDecrease: fraction,
    minBacktrackFactor: fraction,
    backtrackFactor: fraction,
  },
  checkOptions: (options) =>
    options.backtracking === 'interpolation' ? ascending(options, 'minBacktrackFactor', 'backtrackFactor') : undefined,
  paperIterationLimit: 1000,
  steps,
};

/** Algorithm 2.1. */
function* steps(model: Model, options: Required<NarushimaOptions>): Steps {
  const walk = startWalk(model, { paperTest: gradientTest(1e-5) });
  const reference = maxReference(walk.at.f, options.nonmonotoneMemory);
  const directionAt =
    options.algorithm === 'l-bfgs'
      ? quasiNewtonDirections(model.variableCount, options.directions)
      : memoryDirections(options);
  yield walk.start({ reference: reference.value() });

  for (let previous: Point | undefined; ;) {
    const at = walk.at;
    const { direction, details } = directionAt(at, previous);
    const ending = walk.ending(direction);
    if (ending) return ending;

    const line = lineFrom(walk, direction);
    const shrink =
      options.backtracking === 'bisection'
        ? options.backtrackFactor
        : interpolatingShrink(at.f, line.start.slope, options.minBacktrackFactor, options.backtrackFactor);
    const t = armijo(line, reference.value(), options.sufficientDecrease, { shrink }); // (1.4)
    const cosine = -line.start.slope / (norm2(at.g) * norm2(direction));
    const searched = { cosine, backtracks: line.trials() - 1, rose: (line.point(t)?.f ?? at.f) > at.f ? 'yes' : 'no' };
    const next = yield* line.finish(t, { details: { reference: reference.value(), ...details, ...searched } });
    if (!next) return searchFailed;
    reference.record(next.f);
    previous = at;
  }
}

/** (1.3). Directions that do not exist yet are left out, but the sum is still divided by m. */
function memoryDirections(options: Required<NarushimaOptions>): Directions {
  const m = options.directions;
  let earlier: { direction: Vector; length: number }[] = [];
  return (at, previous) => {
    const { g } = at;
    const sized = previous ? sizing(previous, at, options.sizingVector) : { gamma: 1 };
    const slope = norm2(g);
    const direction = scale(-sized.gamma, g);
    const betas: Details = {};
    earlier.forEach((old, i) => {
      const lengths = slope * old.length;
      const psi =
        (Math.max(dot(g, old.direction), options.nu * lengths) + lengths + options.psiOffset * g.length) / sized.gamma; // (4.2)
      const beta = psi === 0 ? 0 : (slope * slope) / psi; // (2.2)
      accumulate(direction, beta / m, old.direction);
      betas[`beta${i + 1}`] = beta;
    });
    const length = norm2(direction);
    earlier = [{ direction, length }, ...earlier].slice(0, m);
    return {
      direction,
      details: { ...sized, memoryShare: norm2(addScaled(direction, sized.gamma, g)) / length, ...betas },
    };
  };
}

/** (4.1). */
function sizing(before: Point, after: Point, along: NarushimaOptions['sizingVector']): Details & { gamma: number } {
  const { step, change } = secantPair(before, after);
  const theta = secantDefect(step, before, after);
  const u = along === 'step' ? step : along === 'change' ? change : after.g;
  const z = addScaled(change, theta / dot(step, u), u);
  const gamma = dot(z, step) / dot(z, z);
  return gamma >= 1e-15 && gamma < Infinity
    ? { gamma, gammaReset: 'no', theta }
    : { gamma: 1, gammaReset: 'yes', theta };
}

/** The baseline LQN keeps every pair, so its direction may not descend. */
function quasiNewtonDirections(size: number, memory: number): Directions {
  const inverse = inverseBfgs(size, memory, 'scalar');
  return (at, previous) => {
    const pair = previous && secantPair(previous, at);
    if (pair) inverse.update(pair.step, pair.change, true);
    const direction = inverse.direction(at.g);
    const descends = dot(at.g, direction) < 0;
    return {
      direction: descends ? direction.slice() : scale(-1, at.g),
      details: { kind: descends ? 'quasi-newton' : 'gradient', pairs: inverse.pairs() },
    };
  };
}
