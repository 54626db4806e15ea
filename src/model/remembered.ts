import { equal, type Vector } from '../linalg/vector.ts';
import type { Model } from './model.ts';

/** The same problem with some members replaced. */
export function deriveModel(model: Model, changes: Partial<Model>): Model {
  const { variableCount, rowCount, start, lower, upper, rowLower, rowUpper, exactHessian, residuals } = model;
  return {
    ...{ variableCount, rowCount, start, lower, upper, rowLower, rowUpper, exactHessian, residuals },
    objective: (x) => model.objective(x),
    gradient: (x) => model.gradient(x),
    constraints: (x) => model.constraints(x),
    jacobian: (x) => model.jacobian(x),
    hessian: (x, weight, multipliers) => model.hessian(x, weight, multipliers),
    hessianEntries: () => model.hessianEntries(),
    ...changes,
  };
}

/** Keeps each function's latest result, so that the driver's look at an iterate costs no second evaluation. */
export function remembered(model: Model): Model {
  const { residuals } = model;
  return deriveModel(model, {
    objective: latestResult((x) => model.objective(x)),
    gradient: latestResult((x) => model.gradient(x)),
    constraints: latestResult((x) => model.constraints(x)),
    jacobian: latestResult((x) => model.jacobian(x)),
    residuals: residuals && {
      count: residuals.count,
      values: latestResult((x) => residuals.values(x)),
      jacobian: latestResult((x) => residuals.jacobian(x)),
    },
  });
}

function latestResult<T>(evaluate: (x: Vector) => T): (x: Vector) => T {
  let latest: { x: Vector; result: T } | undefined;
  return (x) => {
    if (!latest || !equal(latest.x, x)) latest = { x, result: evaluate(x) };
    return latest.result;
  };
}

/** The same constraints, with nothing to minimize. */
export function withoutObjective(model: Model): Model {
  return deriveModel(model, {
    residuals: undefined,
    objective: () => 0,
    gradient: (x) => new Float64Array(x.length),
    hessian: (x, _weight, multipliers) => model.hessian(x, 0, multipliers),
  });
}
