import { sides } from '../analysis/activity.ts';
import { kktBreakdown } from '../analysis/kkt.ts';
import type { LimitResiduals } from '../analysis/kkt.ts';
import { multiplyEntries, normInf } from '../linalg/vector.ts';
import type { Vector } from '../linalg/vector.ts';
import { withUnmeasuredAsNaN } from '../model/differences.ts';
import { evaluateAt } from '../model/evaluated.ts';
import type { Evaluated } from '../model/evaluated.ts';
import type { Iterate, NamedModel } from '../model/model.ts';
import { rowTermSizes, sizesAt, typicalSizes } from '../model/sizes.ts';
import type { Activity, Limits, Shares, Standing } from '../protocol/outputs.ts';
import { clip } from './bundle.ts';

export type Family = 'variables' | 'constraints';

/** Activity is signed as in `Verdict`. */
export type FamilyBreakdown = LimitResiduals & { stationarity?: Vector; active: Int8Array };

export interface Breakdown extends Record<Family, FamilyBreakdown> {
  point: Evaluated;
  sizes: Vector;
}

export function breakdownAt(model: NamedModel, iterate: Iterate): Breakdown {
  const point = evaluateAt(model, iterate.x);
  const { variables, rows } = kktBreakdown(model, iterate, point);
  const sizes = sizesAt(iterate.x, typicalSizes(model));
  const rowSizes = rowTermSizes(point.jacobian, sizes);
  const scale = Math.max(
    normInf(multiplyEntries(point.gradient, sizes)),
    normInf(multiplyEntries(rows.multipliers, rowSizes)),
  );
  return {
    point,
    sizes,
    variables: {
      ...variables,
      multipliers: withUnmeasuredAsNaN(model, rows.multipliers, variables.multipliers),
      active: sides(iterate.x, model.lower, model.upper, sizes, (j) => variables.multipliers[j], scale),
    },
    constraints: {
      ...rows,
      active: sides(rows.values, model.rowLower, model.rowUpper, rowSizes, (i) => rows.multipliers[i], scale),
    },
  };
}

export function familyOf(
  model: NamedModel,
  family: Family,
): { lower: Vector; upper: Vector; label(k: number): string } {
  return family === 'variables'
    ? { lower: model.lower, upper: model.upper, label: (k) => model.variableLabel(k) }
    : { lower: model.rowLower, upper: model.rowUpper, label: (k) => model.rowLabel(k) };
}

export function limitsOf(model: NamedModel, family: Family, kept: number[]): Limits {
  const { lower, upper, label } = familyOf(model, family);
  return {
    total: lower.length,
    position: kept,
    label: kept.map((k) => clip(label(k))),
    lower: kept.map((k) => lower[k]),
    upper: kept.map((k) => upper[k]),
  };
}

export function activityName(side: number, lower: number, upper: number): Activity {
  return side === 0 ? '' : lower === upper ? 'equal' : side < 0 ? 'lower' : 'upper';
}

/** The entries that `limits` lists, with multipliers turned into shadow prices. */
export function standingOf(at: FamilyBreakdown, { position, lower, upper }: Limits, sense: number): Standing & Shares {
  const pick = (values: Vector): number[] => position.map((place) => values[place]);
  return {
    value: pick(at.values),
    active: position.map((place, k) => activityName(at.active[place], lower[k], upper[k])),
    multiplier: position.map((place) => 0 - sense * at.multipliers[place]),
    stationarity: at.stationarity && pick(at.stationarity),
    complementarity: pick(at.complementarity),
    dualSign: pick(at.dualSign),
  };
}
