import type { Verdict } from '../../analysis/evidence.ts';
import type { TraceRecord } from '../../analysis/history.ts';
import { violationOf } from '../../protocol/rows.ts';
import type { Vector } from '../../linalg/vector.ts';
import type { Group, NamedModel } from '../../model/model.ts';
import type { Row } from '../../protocol/results.ts';
import type { Iteration, Run } from '../types.ts';
import { provide } from './deferred.ts';

export function toIteration(model: NamedModel, record: TraceRecord): Iteration {
  const { index, outcome, objective, kkt, stepNorm, details, vectors } = record;
  const iteration: Iteration = { index, outcome, objective, kkt, stepNorm, details };
  if (vectors) provide(iteration, 'x', vectors.x.length, () => model.toPoint(vectors.x));
  return iteration;
}

export type RowEntry = Omit<Row, 'label'>;
export type FinalRows = Record<'variables' | 'constraints', (position: number) => RowEntry>;

/** Reads the rows and shadow prices of a verdict, in the user's signs. */
export function finalRowsOf(model: NamedModel, verdict: Verdict): FinalRows {
  // Without a feasible, finite point a method's multipliers are no estimate of anything.
  const hasPrices = !['infeasible', 'unbounded', 'undefined'].includes(verdict.status);
  const reader =
    ([values, lower, upper, multipliers]: Vector[], active: Int8Array) =>
    (i: number): RowEntry => ({
      value: values[i],
      lower: lower[i],
      upper: upper[i],
      violation: violationOf(values[i], lower[i], upper[i]),
      active: active[i] !== 0,
      multiplier: hasPrices ? 0 - model.sense * multipliers[i] : 0,
    });
  return {
    variables: reader([verdict.x, model.lower, model.upper, verdict.boundMultipliers], verdict.activeBounds),
    constraints: reader([verdict.constraints, model.rowLower, model.rowUpper, verdict.multipliers], verdict.activeRows),
  };
}

/** The point and its rows, in the user's names. */
export function describePoint(
  model: NamedModel,
  verdict: Verdict,
): Pick<Run, 'x' | 'objective' | 'constraints' | 'bounds' | 'kkt'> {
  const rows = finalRowsOf(model, verdict);
  return {
    x: model.toPoint(verdict.x),
    objective: model.sense * verdict.objective + 0,
    constraints: byName(model.rowGroups, (i) => ({ label: model.rowLabel(i), ...rows.constraints(i) })),
    bounds: byName(model.variableGroups, (j) => ({ label: model.variableLabel(j), ...rows.variables(j) })),
    kkt: verdict.kkt,
  };
}

function byName(groups: readonly Group[], rowAt: (position: number) => Row): Record<string, Row[]> {
  const rows: Record<string, Row[]> = {};
  for (const { name, offset, size } of groups) {
    provide(rows, name, size, () => Array.from({ length: size }, (_, k) => rowAt(offset + k)));
  }
  return rows;
}
