import type { SparseMatrix } from '../linalg/sparse.ts';
import { multiplyEntries, type Vector } from '../linalg/vector.ts';
import { deriveModel } from '../model/derived.ts';
import type { Iterate, Model } from '../model/model.ts';

/** Powers of two round nothing, so no point strays outside a bound. */
export function powerOfTwoNear(size: number): number {
  return size > 1e-100 && size < 1e100 ? 2 ** Math.round(Math.log2(size)) : 1;
}

export function dividedBy(values: Vector, units: Vector): Vector {
  return values.map((value, j) => value / units[j]);
}

/** The same problem over the variables x / units. */
export function inUnits(model: Model, units: Vector): Model {
  const { residuals } = model;
  const original = (z: Vector): Vector => multiplyEntries(z, units);
  const byColumns = ({ pattern, values }: SparseMatrix): SparseMatrix => ({
    pattern,
    values: values.map((value, k) => value * units[pattern.columns[k]]),
  });
  return deriveModel(model, {
    start: dividedBy(model.start, units),
    lower: dividedBy(model.lower, units),
    upper: dividedBy(model.upper, units),
    objective: (z) => model.objective(original(z)),
    gradient: (z) => multiplyEntries(model.gradient(original(z)), units),
    constraints: (z) => model.constraints(original(z)),
    jacobian: (z) => byColumns(model.jacobian(original(z))),
    hessian(z, weight, multipliers) {
      const { pattern, values } = byColumns(model.hessian(original(z), weight, multipliers));
      units.forEach((unit, i) => {
        for (let k = pattern.rowStart[i]; k < pattern.rowStart[i + 1]; k++) values[k] *= unit;
      });
      return { pattern, values };
    },
    residuals: residuals && {
      count: residuals.count,
      values: (z) => residuals.values(original(z)),
      jacobian: (z) => byColumns(residuals.jacobian(original(z))),
    },
  });
}

/** An iterate of `inUnits(model, units)` as one of the model. */
export function iterateFromUnits<T extends Iterate>(iterate: T, units: Vector): T {
  const { x, boundMultipliers } = iterate;
  return {
    ...iterate,
    x: multiplyEntries(x, units),
    boundMultipliers: boundMultipliers && dividedBy(boundMultipliers, units),
  };
}
