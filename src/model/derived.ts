import { filled, type Vector } from '../linalg/vector.ts';
import { type Model, Interruption } from './model.ts';

/** The same problem with some members replaced. */
export function deriveModel(model: Model, changes: Partial<Model>): Model {
  const { variableCount, rowCount, start, lower, upper, rowLower, rowUpper, exactHessian, residuals } = model;
  return {
    ...{ variableCount, rowCount, start, lower, upper, rowLower, rowUpper, exactHessian, residuals },
    hasFixedCost: model.hasFixedCost,
    objective: (x) => model.objective(x),
    gradient: (x) => model.gradient(x),
    constraints: (x) => model.constraints(x),
    jacobian: (x) => model.jacobian(x),
    hessian: (x, weight, multipliers) => model.hessian(x, weight, multipliers),
    hessianEntries: () => model.hessianEntries(),
    ...changes,
  };
}

/** For points that no method asked for, where an exception from the user's code only says that they are undefined. */
export function orUndefined<T>(evaluate: (x: Vector) => T, undefinedValue: () => T): (x: Vector) => T {
  return (x) => {
    try {
      return evaluate(x);
    } catch (error) {
      if (error instanceof Interruption) throw error;
      return undefinedValue();
    }
  };
}

export function withoutExceptions(model: Model): Model {
  return deriveModel(model, {
    objective: orUndefined(
      (x) => model.objective(x),
      () => NaN,
    ),
    constraints: orUndefined(
      (x) => model.constraints(x),
      () => filled(model.rowCount, NaN),
    ),
  });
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
