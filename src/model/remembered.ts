import { equal, type Vector } from '../linalg/vector.ts';
import type { Model } from './model.ts';
import { deriveModel } from './derived.ts';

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
