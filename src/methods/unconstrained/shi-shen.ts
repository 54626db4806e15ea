import { combine, orthonormalBasis, restrict, times, type Dense } from '../../linalg/dense.ts';
import { multiplySymmetric } from '../../linalg/sparse.ts';
import { addScaled, dot, norm2, scale, subtract, type Vector } from '../../linalg/vector.ts';
import type { Model } from '../../model/model.ts';
import type { Details } from '../../protocol/results.ts';
import type { Algorithm, Context, Steps } from '../algorithm.ts';
import { differencedHessian, hessianAt, secantPair } from '../parts/curvature.ts';
import { exactStep } from '../parts/exact-step.ts';
import { gradientWeights } from '../parts/gradient-weights.ts';
import { armijo, lineFrom, searchFailed, type Directions, type Line } from '../parts/line.ts';
import {
  predictedDecrease,
  predictionAlong,
  type Prediction,
  type Product,
  type RegionStep,
} from '../parts/quadratic.ts';
import { bandedRadius, decreaseRatio, roundingIn } from '../parts/radius.ts';
import { steihaug } from '../parts/steihaug.ts';
import { gradientTest, startWalk, type Point } from '../parts/walk.ts';
import { exactSearch, goldstein, wolfe } from '../parts/wolfe.ts';
import { shiShenOptions, type ShiShenOptions } from './shi-shen-options.ts';

type Options = Required<ShiShenOptions>;

export const shiShen: Algorithm<ShiShenOptions> = {
  ...shiShenOptions,
  steps: (model, options, context) =>
    options.algorithm === 'subspace' || options.algorithm === 'full-space'
      ? regionSteps(model, options, context)
      : searchSteps(model, options),
};

const paperTest = gradientTest(1e-7);

/** Algorithm (A), and the baselines. */
function* searchSteps(model: Model, options: Options): Steps {
  const walk = startWalk(model, { paperTest });
  const isBaseline = options.algorithm !== 'line-search';
  const directionAt = isBaseline ? conjugateDirections(options.algorithm) : memoryDirections(options);
  yield walk.start({});

  for (let previous: Point | undefined; ;) {
    const at = walk.at;
    const { direction, details } = directionAt(at, previous);
    const ending = walk.ending(direction);
    if (ending) return ending;
    const line = lineFrom(walk, direction);
    const curvature = Number(details.lipschitz ?? 0) * dot(direction, direction);
    const t = stepLength(line, curvature, isBaseline ? { ...options, search: 'wolfe' } : options);
    if (!(yield* line.finish(t, { details: { ...details, trials: line.trials() } }, curvature))) return searchFailed;
    previous = at;
  }
}

/** s: the least sum of the weights, and the first trial length. */
function leastSum({ memory, descentMargin }: Options): number {
  return memory - 1 + descentMargin;
}

/** (21), with the weights from (SP). */
function memoryDirections(options: Options): Directions {
  const s = leastSum(options);
  let gradients: Dense = [];
  return (at, previous) => {
    gradients = [at.g, ...gradients].slice(0, options.memory);
    const estimate = lipschitzEstimate(at, previous, options);
    const lipschitz = estimate > 0 && estimate < Infinity ? estimate : 0;
    const squared = dot(at.g, at.g) || 1;
    const products = gradients.map((gradient) => scale(1 / squared, times(gradients, gradient)));
    const upper = products[0].map((c, i) => (i === 0 ? s : 1 / (1 + Math.abs(c))));
    const { weights, sumActive } =
      lipschitz > 0
        ? gradientWeights(
            products[0],
            products.map((row) => scale(lipschitz, row)),
            upper,
          )
        : { weights: upper.map((limit, i) => (products[0][i] >= 0 ? limit : 0)), sumActive: false };
    const direction = combine(gradients, scale(-1, weights));

    const longest = Math.sqrt(squared * Math.max(...products.map((row, i) => row[i])));
    const details: Details = {
      lipschitz,
      lipschitzClipped: lipschitz === estimate ? 'no' : 'yes',
      descent: dot(products[0], weights),
      lengthShare: norm2(direction) / ((s + gradients.length - 1) * longest),
      sumActive: sumActive ? 'yes' : 'no',
    };
    weights.forEach((weight, i) => Object.assign(details, { [`beta${i + 1}`]: weight, [`upper${i + 1}`]: upper[i] }));
    return { direction, details };
  };
}

function lipschitzEstimate(at: Point, previous: Point | undefined, { lipschitz, lipschitzConstant }: Options): number {
  if (!previous || lipschitz === 'constant') return lipschitzConstant;
  const { step, change } = secantPair(previous, at);
  return lipschitz === 'bb1' ? dot(step, change) / dot(step, step) : dot(change, change) / dot(step, change);
}

/** Rules (a) to (e). */
function stepLength(line: Line, curvature: number, options: Options): number | undefined {
  const { search, sufficientDecrease: sufficient, curvatureCondition } = options;
  if (search === 'exact') return exactSearch(line);
  if (search === 'limited-exact') return exactSearch(line, leastSum(options));
  if (search === 'goldstein') return goldstein(line, sufficient, curvatureCondition);
  if (search === 'wolfe') {
    return wolfe(line, {
      sufficient,
      curvature: curvatureCondition,
      strongTrials: Infinity,
      noise: roundingIn(line.start.value),
    })?.t;
  }
  const modelled = curvature > 0 ? -line.start.slope / curvature : 1;
  const first = options.firstTrial === 'model' ? modelled : leastSum(options);
  return armijo(line, line.start.value, sufficient, { first, shrink: options.backtrackFactor });
}

/** (3), started again from −g whenever it is not a descent direction. */
function conjugateDirections(formula: Options['algorithm']): Directions {
  let last: Vector | undefined;
  return ({ g }, previous) => {
    let beta = 0;
    if (previous && last && formula !== 'steepest-descent') {
      const change = subtract(g, previous.g);
      beta =
        dot(g, formula === 'fletcher-reeves' ? g : change) /
        (formula === 'hestenes-stiefel' ? dot(last, change) : dot(previous.g, previous.g));
      if (!(beta * dot(g, last) < (1 - 1e-8) * dot(g, g) && Number.isFinite(beta))) beta = 0;
    }
    last = addScaled(scale(-1, g), beta, last ?? g);
    return { direction: last, details: { beta } };
  };
}

type Subproblem = (radius: number) => RegionStep & { prediction: Prediction; dimension: number };

/** The "Algorithm model" of section 3, and Algorithm 2.1. */
function* regionSteps(model: Model, options: Options, { checkpoint }: Context): Steps {
  const walk = startWalk(model, { paperTest });
  let gradients: Dense = [];
  let radius = options.initialRadius;
  yield walk.start({ radius });

  for (;;) {
    const at = walk.at;
    gradients = [at.g, ...gradients].slice(0, options.memory);
    const hessian = options.curvature === 'exact' ? hessianAt(model, at.x) : undefined;
    const multiply: Product = hessian ? (v) => multiplySymmetric(hessian, v) : differencedHessian(model, at);
    const solve =
      options.algorithm === 'subspace' ? inSpan(at.g, multiply, gradients) : inFullSpace(at.g, multiply, checkpoint);

    while (walk.at === at) {
      const { step, kind, prediction, dimension } = solve(radius);
      const ending = walk.ending(step);
      if (ending) return ending;
      const trial = walk.tryStep(step);
      const ratio = decreaseRatio(at.f - trial.f, predictedDecrease(prediction), roundingIn(at.f)); // (10)
      const notes = { details: { radius, ratio, kind, dimension }, prediction, region: { radius } };
      yield ratio > options.acceptRatio && walk.reaches(trial) ? walk.move(trial, notes) : walk.stay(trial, notes);
      const length = norm2(step);
      const bands = {
        low: 0.25,
        high: 0.75,
        shrink: 0.25,
        grow: length >= (1 - 1e-9) * radius ? 2 : 1,
        max: options.maxRadius,
      };
      radius = bandedRadius(radius, Number.isNaN(trial.f) ? NaN : ratio, bands, length);
    }
  }
}

/** (16). The products are made once for all radii. */
function inSpan(g: Vector, multiply: Product, gradients: Dense): Subproblem {
  const basis = orthonormalBasis(gradients);
  const [gradient, matrix] = [times(basis, g), restrict(basis, multiply)];
  return (radius) => {
    const { step, kind } = exactStep(gradient, matrix, radius);
    const prediction = predictionAlong(gradient, (v) => times(matrix, v), step);
    return { step: combine(basis, step, g.length), kind, prediction, dimension: basis.length };
  };
}

function inFullSpace(g: Vector, multiply: Product, checkpoint: () => void): Subproblem {
  return (radius) => {
    const { step, kind, steps } = steihaug(g, multiply, radius, { tolerance: 1e-4, checkpoint });
    return { step, kind, prediction: predictionAlong(g, multiply, step), dimension: steps };
  };
}
