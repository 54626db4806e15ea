import { normInf, type Vector } from '../linalg/vector.ts';
import { evaluateAt, lagrangianGradient, type Evaluated } from '../model/evaluated.ts';
import type { Iterate, Model } from '../model/model.ts';
import type { KktResiduals } from '../protocol/results.ts';
import { violationOf } from '../protocol/rows.ts';

/** The residuals of one family of limits: the variables' bounds, or the rows. */
export interface LimitResiduals {
  values: Vector;
  /** Signed as in `Iterate`. */
  multipliers: Vector;
  feasibility: Vector;
  complementarity: Vector;
  dualSign: Vector;
}

export interface KktBreakdown {
  variables: LimitResiduals & { gradient: Vector; stationarity: Vector };
  rows: LimitResiduals;
  largest: KktResiduals;
}

/** The room left before the limit that a multiplier's sign points at; infinite if there is no such limit. */
export function slackOf(multiplier: number, value: number, lower: number, upper: number): number {
  return lower === upper ? 0 : Math.max(0, multiplier > 0 ? upper - value : value - lower);
}

/** A bound takes up the Lagrangian's gradient where that leaves a smaller residual; a fixed variable's always does. */
export function impliedBoundMultiplier(gradient: number, x: number, lower: number, upper: number): number {
  return gradient !== 0 && slackOf(-gradient, x, lower, upper) < 1 ? -gradient : 0;
}

/** The KKT residuals of every variable and row, in the problem's own units. */
export function kktBreakdown(
  model: Model,
  iterate: Iterate,
  point: Evaluated = evaluateAt(model, iterate.x),
): KktBreakdown {
  const { x } = iterate;
  const { lower, upper } = model;
  const multipliers = iterate.multipliers ?? new Float64Array(model.rowCount);
  const gradient = lagrangianGradient(point, multipliers);
  const boundMultipliers = new Float64Array(x.length);
  const stationarity = new Float64Array(x.length);
  for (let j = 0; j < x.length; j++) {
    const isFixed = lower[j] === upper[j];
    boundMultipliers[j] =
      iterate.boundMultipliers && !isFixed
        ? iterate.boundMultipliers[j]
        : impliedBoundMultiplier(gradient[j], x[j], lower[j], upper[j]);
    stationarity[j] = isFixed ? 0 : Math.abs(gradient[j] + boundMultipliers[j]);
  }
  const bounds = limitResiduals(x, lower, upper, boundMultipliers);
  const rows = limitResiduals(point.constraints, model.rowLower, model.rowUpper, multipliers);
  const worst = (kind: Exclude<keyof KktResiduals, 'stationarity'>): number =>
    Math.max(normInf(bounds[kind]), normInf(rows[kind]));
  return {
    variables: { ...bounds, gradient: point.gradient, stationarity },
    rows,
    largest: {
      stationarity: normInf(stationarity),
      feasibility: worst('feasibility'),
      complementarity: worst('complementarity'),
      dualSign: worst('dualSign'),
    },
  };
}

function limitResiduals(values: Vector, lower: Vector, upper: Vector, multipliers: Vector): LimitResiduals {
  const [feasibility, complementarity, dualSign] = [0, 1, 2].map(() => new Float64Array(values.length));
  for (let i = 0; i < values.length; i++) {
    feasibility[i] = violationOf(values[i], lower[i], upper[i]);
    if (multipliers[i] === 0) continue;
    const slack = slackOf(multipliers[i], values[i], lower[i], upper[i]);
    if (slack === Infinity) dualSign[i] = Math.abs(multipliers[i]);
    else if (slack !== 0) complementarity[i] = Math.abs(multipliers[i]) * slack;
  }
  return { values, multipliers, feasibility, complementarity, dualSign };
}
