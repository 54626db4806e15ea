import type { Vector } from '../linalg/vector.ts';
import type { Model } from './model.ts';
import { deriveModel } from './derived.ts';

export interface Evaluations {
  objective: number;
  gradient: number;
  hessian: number;
}

/** Counts the calls that a method makes, and gives `checkpoint` the chance to end the solve before each. */
export function counted(model: Model, counts: Evaluations, checkpoint: () => void): Model {
  const count = (kind: keyof Evaluations): void => {
    checkpoint();
    counts[kind]++;
  };
  const counting =
    <T>(kind: keyof Evaluations, evaluate: (x: Vector) => T) =>
    (x: Vector): T => {
      count(kind);
      return evaluate(x);
    };
  const { residuals } = model;
  return deriveModel(model, {
    objective: counting('objective', (x) => model.objective(x)),
    gradient: counting('gradient', (x) => model.gradient(x)),
    hessian: (x, weight, multipliers) => {
      count('hessian');
      return model.hessian(x, weight, multipliers);
    },
    residuals: residuals && {
      count: residuals.count,
      values: counting('objective', (x) => residuals.values(x)),
      jacobian: counting('gradient', (x) => residuals.jacobian(x)),
    },
  });
}
