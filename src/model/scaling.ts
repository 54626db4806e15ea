import type { SparseMatrix } from '../linalg/sparse.ts';
import { multiplyEntries, normInf, scale, type Vector } from '../linalg/vector.ts';
import type { Iterate, Model, Reformulation } from './model.ts';
import { deriveModel } from './derived.ts';
import { nearbyPoint, rowTermSizes, sizesAt, typicalSizes } from './sizes.ts';

/** Factors on the objective and on each row. Powers of two, so that scaling rounds nothing. */
export interface Scales {
  objective: number;
  rows: Vector;
}

export interface Scaling extends Reformulation {
  scales: Scales;
  fromOriginal(iterate: Iterate): Iterate;
}

const smallGradient = 1e-3;

/**
 * Brings each function's gradient at the start down to `largest` (Wächter and Biegler, section 3.8), and a tiny one up to 1.
 * A gradient may be tiny only because the start is stationary, so a nearby point must agree.
 */
export function gradientScales(model: Model, largest: number): Scales {
  const sizesOfGradients = (x: Vector): Vector => {
    const result = new Float64Array(model.rowCount + 1);
    result.set(rowTermSizes(model.jacobian(x)));
    result[model.rowCount] = normInf(model.gradient(x));
    return result;
  };
  const sizes = sizesOfGradients(model.start);
  if (sizes.some((size) => size < smallGradient)) {
    const variableSizes = sizesAt(model.start, typicalSizes(model));
    const nearby = sizesOfGradients(nearbyPoint(model, model.start, variableSizes, 0.3, 1));
    sizes.forEach((size, i) => {
      if (size < smallGradient && nearby[i] > size) sizes[i] = nearby[i] > 1e10 ? nearby[i] : Math.min(nearby[i], 1);
    });
  }
  const factors = sizes.map((size) => {
    if (!(size > 1e-100 && size < 1e100)) return 1;
    return 2 ** Math.round(Math.log2(size > largest ? largest / size : size < smallGradient ? 1 / size : 1));
  });
  return { objective: factors[model.rowCount], rows: factors.subarray(0, model.rowCount) };
}

export function scaled(model: Model, scales: Scales): Scaling {
  const { objective, rows } = scales;
  const rowsChange = rows.some((factor) => factor !== 1);
  const scaleRows = (values: Vector): Vector => (rowsChange ? multiplyEntries(values, rows) : values);
  const convert = ({ x, multipliers, boundMultipliers }: Iterate, rowFactors: Vector, factor: number): Iterate => ({
    x,
    multipliers: multipliers && multiplyEntries(multipliers, rowFactors),
    boundMultipliers: boundMultipliers && (factor === 1 ? boundMultipliers : scale(factor, boundMultipliers)),
  });
  const toOriginalRows = scale(1 / objective, rows);
  return {
    scales,
    toOriginal: (iterate) => convert(iterate, toOriginalRows, 1 / objective),
    fromOriginal: (iterate) =>
      convert(
        iterate,
        toOriginalRows.map((factor) => 1 / factor),
        objective,
      ),
    model: deriveModel(model, {
      rowLower: scaleRows(model.rowLower),
      rowUpper: scaleRows(model.rowUpper),
      residuals: undefined,
      objective: (x) => objective * model.objective(x),
      gradient: (x) => (objective === 1 ? model.gradient(x) : scale(objective, model.gradient(x))),
      constraints: (x) => scaleRows(model.constraints(x)),
      jacobian: (x) => (rowsChange ? withScaledRows(model.jacobian(x), rows) : model.jacobian(x)),
      hessian: (x, weight, multipliers) => model.hessian(x, weight * objective, scaleRows(multipliers)),
    }),
  };
}

function withScaledRows({ pattern, values }: SparseMatrix, factors: Vector): SparseMatrix {
  const result = new Float64Array(values.length);
  const { rowStart } = pattern;
  for (let i = 0; i < factors.length; i++) {
    for (let k = rowStart[i]; k < rowStart[i + 1]; k++) result[k] = factors[i] * values[k];
  }
  return { pattern, values: result };
}
