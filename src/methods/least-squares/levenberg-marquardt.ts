import { columnNorms, withScaledColumns } from '../../linalg/column-spectrum.ts';
import { multiply, multiplyTransposed, type SparseMatrix } from '../../linalg/sparse.ts';
import { add, clamp, dot, multiplyEntries, norm2, scale, subtract, type Vector } from '../../linalg/vector.ts';
import { hasUsableHessian } from '../../model/evaluated.ts';
import type { Model } from '../../model/model.ts';
import { deriveModel } from '../../model/derived.ts';
import type { Algorithm, Context, Steps } from '../algorithm.ts';
import { predictedDecrease, type Prediction } from '../parts/quadratic.ts';
import { decreaseRatio, largestRadius, roundingIn } from '../parts/radius.ts';
import { startWalk, type Point } from '../parts/walk.ts';
import { gaussNewtonSteps } from './gauss-newton-step.ts';

export interface LevenbergMarquardtOptions {
  /** The first radius, as a multiple of the scaled length of the start. @default 1 */
  initialRadius?: number;
}

const mostEntries = 20_000_000;

export const levenbergMarquardt: Algorithm<LevenbergMarquardtOptions> = {
  defaults: { initialRadius: 1 },
  rules: { initialRadius: { above: 0 } },
  refuse(model) {
    // A dense Jacobian makes a dense Hessian, whose size is cheap to estimate.
    const entries = model.residuals!.count * model.variableCount;
    return !hasUsableHessian(model) && entries > mostEntries
      ? `its Jacobian may have ${entries} entries, and the limit is ${mostEntries}`
      : undefined;
  },
  steps,
};

/** The trust-region form of Moré (1978). A variable that a bound stops is held there for the step. */
function* steps(given: Model, options: Required<LevenbergMarquardtOptions>, { checkpoint }: Context): Steps {
  const { lower, upper } = given;
  const { model, linearization } = fromResiduals(given);
  const isStopped = (x: Vector, j: number, direction: number): boolean =>
    (direction < 0 && x[j] <= lower[j]) || (direction > 0 && x[j] >= upper[j]);
  const residual = ({ x, g }: Point): number => norm2(g.map((slope, j) => (isStopped(x, j, -slope) ? 0 : slope)));
  const walk = startWalk(model, { patience: 12, residual });
  let scales: Vector = new Float64Array(model.variableCount);
  let radius = 0;
  yield walk.start({});

  for (;;) {
    const { x, f, g } = walk.at;
    const { values, jacobian } = linearization();
    // Equation (6.3): each variable's scale is the largest norm that its column has had.
    const norms = columnNorms(jacobian);
    scales = scales.map((largest, j) => Math.max(largest, norms[j]));
    const widths = scales.map((size, j) => (size > 0 && !isStopped(x, j, -g[j]) ? 1 / size : 0));
    radius ||= options.initialRadius * (norm2(multiplyEntries(scales, x)) || Math.sqrt(f));
    const noise = roundingIn(f + Math.sqrt(f) * norm2(multiplyEntries(norms, x)));
    const predict = (step: Vector): Prediction => ({
      slope: dot(g, step),
      curvature: 2 * norm2(multiply(jacobian, step)) ** 2,
    });
    let solve = gaussNewtonSteps(withScaledColumns(jacobian, widths), values, checkpoint);

    for (;;) {
      const solved = solve(radius);
      const free = multiplyEntries(widths, solved.step);
      if (free.some((change, j) => isStopped(x, j, change))) {
        free.forEach((change, j) => isStopped(x, j, change) && (widths[j] = 0));
        solve = gaussNewtonSteps(withScaledColumns(jacobian, widths), values, checkpoint);
        continue;
      }
      const ending = walk.ending(free);
      if (ending) return ending;
      const target = withinBounds(model, x, free, (step) => predictedDecrease(predict(step)));
      const prediction = predict(subtract(target, x));
      const trial = walk.evaluate(target);
      const ratio = decreaseRatio(f - trial.f, predictedDecrease(prediction), noise);
      const details = {
        radius,
        ratio,
        damping: solved.multiplier,
        kind: solved.kind === 'newton' ? 'gauss-newton' : 'damped',
      };
      const notes = { details, prediction, region: { radius, scale: widths.slice() } };
      const isAccepted = ratio >= 1e-4 && walk.reaches(trial);
      const length = norm2(solved.step);
      if (!isAccepted || ratio < 0.25) radius = (ratio > -1 ? 0.5 : 0.25) * length;
      else if (ratio > 0.75) radius = Math.min(Math.max(radius, 2 * length), largestRadius);
      yield isAccepted ? walk.move(trial, notes) : walk.stay(trial, notes);
      if (isAccepted) break;
    }
  }
}

/** The objective and its gradient from the residuals, so that each is evaluated once. */
function fromResiduals(given: Model): { model: Model; linearization(): { values: Vector; jacobian: SparseMatrix } } {
  const residuals = given.residuals!;
  let values: Vector;
  let latest: { values: Vector; jacobian: SparseMatrix };
  const model = deriveModel(given, {
    objective: (x) => dot((values = residuals.values(x)), values),
    // The walk asks for a gradient only where it has just asked for the objective.
    gradient(x) {
      latest = { values, jacobian: residuals.jacobian(x) };
      return scale(2, multiplyTransposed(latest.jacobian, values));
    },
  });
  return { model, linearization: () => latest };
}

/** The better, by the model, of the step's projection onto the bounds and its part up to the first bound. */
function withinBounds({ lower, upper }: Model, x: Vector, step: Vector, decrease: (step: Vector) => number): Vector {
  const projected = clamp(add(x, step), lower, upper);
  const reach = step.map((change, j) =>
    change === 0 ? Infinity : ((change > 0 ? upper[j] : lower[j]) - x[j]) / change,
  );
  const t = reach.reduce((least, value) => Math.min(least, value), 1);
  if (t === 1) return projected;
  const cut = x.map((value, j) =>
    reach[j] <= t ? projected[j] : Math.min(Math.max(value + t * step[j], lower[j]), upper[j]),
  );
  return decrease(subtract(projected, x)) >= decrease(subtract(cut, x)) ? projected : cut;
}
