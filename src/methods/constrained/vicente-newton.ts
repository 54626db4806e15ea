import { symmetricEigen } from '../../linalg/dense-decompositions.ts';
import { restrict, symmetricToDense, times } from '../../linalg/dense.ts';
import { kktSystemFor, zeroHessianFor } from '../../linalg/kkt-system.ts';
import { multiply, multiplySymmetric, multiplyTransposed, type SparseMatrix } from '../../linalg/sparse.ts';
import { add, allFinite, multiplyEntries, norm2, scale, subtract, type Vector } from '../../linalg/vector.ts';
import type { Model } from '../../model/model.ts';
import { withSlacks, withUpperBoundSlacks } from '../../model/slacks.ts';
import type { Algorithm, Context, Step, Steps } from '../algorithm.ts';
import { boundMultipliers, colemanLi, scaledHessian, type Scaling } from '../parts/constrained/coleman-li.ts';
import { undefinedStart, watchProgress } from '../parts/constrained/endings.ts';
import { boundGap, interiorPoint, withInteriorStart } from '../parts/constrained/interior.ts';
import { lagrangianHessian, refuseDense } from '../parts/constrained/lagrangian-hessian.ts';
import { minimalResidual } from '../parts/constrained/minimal-residual.ts';
import { lagrangianSlope, pointAt, type Point } from '../parts/constrained/point.ts';
import { inOriginal } from '../parts/constrained/reformulated.ts';
import { rowSpace } from '../parts/constrained/row-space.ts';
import { distanceToBox, predictionAlong, type Box } from '../parts/quadratic.ts';
import { stalled } from '../parts/walk.ts';
import { vicenteNewtonOptions, type VicenteNewtonOptions } from './options/vicente-newton.ts';

type Options = Required<VicenteNewtonOptions>;

/** Vicente, "Local convergence of the affine-scaling interior-point algorithm for nonlinear programming". */
export const vicenteNewton: Algorithm<VicenteNewtonOptions> = {
  ...vicenteNewtonOptions,
  usesHessian: true,
  refuse: (model, { curvature }) =>
    curvature === 'exact' ? undefined : refuseDense(model, `curvature: '${curvature}'`, 500),
  steps(model, options, context) {
    // A warm start is already near a solution, and is not pushed away from it.
    const { warm } = context;
    const margin = warm?.multipliers ? 1e-6 : 0.1;
    const equalities = withSlacks(withInteriorStart(model, margin), margin);
    const standard = withUpperBoundSlacks(equalities.model);
    const multipliers = warm?.multipliers && standard.fromOriginal(equalities.fromOriginal(warm)).multipliers;
    // x + slack = upper holds only to rounding, or to the accuracy of an inexact solve, so the bound is also kept outright.
    const upper = standard.model.upper.slice();
    upper.set(equalities.model.upper);
    const fence = { lower: standard.model.lower, upper };
    return inOriginal(equalities, inOriginal(standard, steps(standard.model, fence, multipliers, options, context)));
  },
};

/** The pair w = (x, λ), with ∇ₓℓ, D² as `weights`, E as `curvature`, and ‖F‖ of (6) and (7). */
interface Pair extends Point, Scaling {
  multipliers: Vector;
  gradient: Vector;
  scaledGradient: number;
  residual: number;
}

/** Algorithm 2.1. Each variable has at most one bound. */
function* steps(model: Model, fence: Box, warm: Vector | undefined, options: Options, context: Context): Steps {
  const paired = (point: Point, multipliers: Vector): Pair => {
    const gradient = lagrangianSlope(point, multipliers);
    const scaling = colemanLi(point.x, gradient, model);
    const scaledGradient = norm2(multiplyEntries(scaling.weights, gradient));
    return {
      ...point,
      ...scaling,
      multipliers,
      gradient,
      scaledGradient,
      residual: Math.hypot(scaledGradient, norm2(point.c)),
    };
  };
  const report = (pair: Pair, step: Omit<Step, 'x' | 'objective'>): Step => {
    const { x, f, c, multipliers, gradient, scaledGradient, residual } = pair;
    const pressed = pair.curvature.filter((entry) => entry > 0).length;
    return {
      ...step,
      x,
      objective: f,
      multipliers,
      boundMultipliers: boundMultipliers(x, gradient, model),
      details: {
        ...step.details,
        residual,
        scaledGradient,
        violation: norm2(c),
        boundGap: boundGap(x, model),
        pressed,
      },
      paperTest: { name: '‖F‖', value: residual, threshold: options.paperTolerance },
    };
  };

  const start = pointAt(model, model.start);
  if (!start) return yield* undefinedStart(model);
  const progress = watchProgress(start);
  const hessianAt = lagrangianHessian(model, options.curvature === 'bfgs' ? 'damped-bfgs' : options.curvature);
  const sides = model.lower.map((bound, i) => (bound > -Infinity ? 1 : model.upper[i] < Infinity ? -1 : 0));
  let pair = paired(start, warm ?? firstMultipliers(start, model));
  yield report(pair, { outcome: 'start', stepNorm: 0, details: {} });

  for (;;) {
    const from = pair;
    const { x, g, multipliers, residual } = from;
    const hessian = hessianAt(from, multipliers);

    // Step 2.1
    const { tau, barrier, order } = scheduled(residual, distancesToBounds(x, model), options);
    const found = newtonStep(model, from, hessian, scale(barrier, sides), order, options, context);
    if (!found) return stalled('The Newton system is singular. The method needs a start near a regular solution.');
    const { dx, dMultipliers, columns } = found;

    // Step 2.2. Halving a step to a point where the functions are undefined is our addition.
    const blocked = distanceToBox(x, dx, model);
    for (let alpha = tau * Math.min(1, blocked.t), halvings = 0; pair === from; alpha /= 2) {
      const trial = interiorPoint(x, alpha, dx, fence);
      const next = pointAt(model, trial);
      // Step 2.3: the multipliers take the whole step.
      if (next) pair = paired(next, add(multipliers, dMultipliers));
      yield report(pair, {
        outcome: next ? 'accepted' : 'invalid',
        stepNorm: alpha * norm2(dx),
        trial: next ? undefined : trial,
        prediction: predictionAlong(g, (v) => multiplySymmetric(hessian, v), scale(alpha, dx)),
        details: {
          ...{ barrier, tau, stepLength: alpha, blocking: blocked.t < 1 ? blocked.index : -1 },
          ...{ newtonNorm: norm2(dx), multiplierStep: norm2(dMultipliers), ...columns },
          signChanges: pair.gradient.filter((slope, i) => sides[i] !== 0 && slope < 0 !== from.gradient[i] < 0).length,
          linearRate: pair.residual / residual,
          quadraticRate: pair.residual / residual ** 2,
        },
      });
      if (!next && ++halvings === 60) return stalled('The functions are undefined all along the Newton step.');
    }

    if (!(pair.residual < 1e100))
      return { reason: 'diverging', message: `‖F‖ has grown to ${pair.residual.toExponential(1)}, past 1e100.` };
    const ending = progress.idle(from.f + norm2(from.c), pair.f + norm2(pair.c), pair.residual);
    if (ending) return ending;
  }
}

/** τ and μ, with the power of ‖F‖ that bounds the inexact solve's residual. */
function scheduled(residual: number, gaps: Vector, options: Options): { tau: number; barrier: number; order: number } {
  const { schedule, boundaryFraction, barrierFactor, maxBarrier } = options;
  const order = schedule === 'superlinear' ? 1.5 : 2;
  const rising = Math.min(Math.max(boundaryFraction, 1 - residual ** (order - 1)), 1 - 1e-14);
  const barrier = Math.min(maxBarrier, barrierFactor * residual ** (schedule === 'printed-superlinear' ? 1 : order));
  // A step leaves μ, or μ times the gap, in each entry of F. With many bounds or far ones, ‖F‖ would then never fall.
  const relief = Math.max(1, norm2(gaps.map((gap) => Math.max(1, gap))) / 10);
  return { tau: schedule === 'linear' ? options.linearFraction : rising, barrier: barrier / relief, order };
}

function distancesToBounds(x: Vector, { lower, upper }: Box): Vector {
  return x.map((value, i) => Math.min(value - lower[i], upper[i] - value)).map((gap) => (gap < Infinity ? gap : 1));
}

/** Least squares, with each entry of ∇ₓℓ weighed by its variable's distance from its bound. */
function firstMultipliers({ x, g, c, jacobian }: Point, box: Box): Vector {
  if (c.length === 0) return c;
  const primal = distancesToBounds(x, box).map((gap) => 1 / gap);
  const blocks = { hessian: zeroHessianFor(jacobian), jacobian, primal, dual: new Float64Array(c.length) };
  const system = kktSystemFor(blocks);
  system.factor(blocks);
  return system.solve(scale(-1, g), blocks.dual).dual;
}

/** Solves (13), or (14) with its residuals held to the given order. Undefined if the system has no solution. */
function newtonStep(
  box: Box,
  pair: Pair,
  hessian: SparseMatrix,
  centering: Vector,
  order: number,
  options: Options,
  { checkpoint }: Context,
): { dx: Vector; dMultipliers: Vector; columns: Step['details'] } | undefined {
  const { x, c, jacobian, gradient, weights, curvature } = pair;
  const n = x.length;
  const stack = (top: Vector, bottom: Vector): Vector => Float64Array.from([...top, ...bottom]);
  const apply = (w: Vector): Vector => {
    const dx = w.subarray(0, n);
    const bent = add(multiplySymmetric(hessian, dx), multiplyTransposed(jacobian, w.subarray(n)));
    return stack(add(multiplyEntries(weights, bent), multiplyEntries(curvature, dx)), multiply(jacobian, dx));
  };
  const rightSide = stack(subtract(centering, multiplyEntries(weights, gradient)), scale(-1, c));
  const gaps = distancesToBounds(x, box);
  const relative = (r: Vector): number => norm2(gaps.map((gap, i) => r[i] / gap));

  const size = Math.min(1, pair.residual);
  const accepts = (r: Vector): boolean =>
    norm2(r) <= options.residualFactor * size ** order && relative(r) <= options.residualFactor * size ** (order - 1);
  const inexact =
    options.linearSolve === 'inexact'
      ? minimalResidual(apply, rightSide, accepts, Math.min(rightSide.length, 100))
      : undefined;
  let solution = inexact?.solution;
  if (!solution) {
    // Dividing the first rows by D² makes (13) symmetric.
    const blocks = {
      hessian,
      jacobian,
      primal: curvature.map((entry, i) => entry / weights[i]),
      dual: new Float64Array(c.length),
    };
    const system = kktSystemFor(blocks);
    system.factor(blocks, { checkpoint, pivotThreshold: 0.01 });
    const { primal, dual, backwardError } = system.solve(
      weights.map((weight, i) => rightSide[i] / weight),
      rightSide.subarray(n),
    );
    solution = stack(primal, dual);
    if (!(backwardError <= 1e-6) || !allFinite(solution)) return undefined;
  }

  const left = subtract(rightSide, apply(solution));
  const columns = {
    kind: inexact ? 'inexact' : 'exact',
    solveSteps: inexact?.steps ?? 0,
    solveResidual: norm2(left),
    relativeResidual: relative(left),
  };
  return {
    dx: solution.slice(0, n),
    dMultipliers: solution.slice(n),
    columns: { ...columns, ...leastEigenvalue(pair, hessian) },
  };
}

/** Of (11) on the null space, which is positive at a minimizer. It costs a dense decomposition, so large problems go without. */
function leastEigenvalue({ x, jacobian, weights, curvature }: Pair, hessian: SparseMatrix): Step['details'] {
  if (x.length > 50) return {};
  const roots = weights.map(Math.sqrt);
  const matrix = scaledHessian(symmetricToDense(hessian), roots, curvature);
  const { values } = symmetricEigen(restrict(rowSpace(jacobian, roots).nullSpace(), (v) => times(matrix, v)));
  return values.length > 0 ? { leastEigenvalue: values[0] } : {};
}
