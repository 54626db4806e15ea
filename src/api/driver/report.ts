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

/** The point, its rows and its shadow prices, in the user's names and signs. */
export function describePoint(
  model: NamedModel,
  verdict: Verdict,
): Pick<Run, 'x' | 'objective' | 'constraints' | 'bounds' | 'kkt'> {
  // Without a feasible, finite point a method's multipliers are no estimate of anything.
  const hasPrices = !['infeasible', 'unbounded', 'undefined'].includes(verdict.status);
  const rowsOf = (
    groups: readonly Group[],
    label: (index: number) => string,
    [values, lower, upper, multipliers]: Vector[],
    active: Int8Array,
  ): Record<string, Row[]> => {
    const rowAt = (i: number): Row => ({
      label: label(i),
      value: values[i],
      lower: lower[i],
      upper: upper[i],
      violation: violationOf(values[i], lower[i], upper[i]),
      active: active[i] !== 0,
      multiplier: hasPrices ? 0 - model.sense * multipliers[i] : 0,
    });
    const byName: Record<string, Row[]> = {};
    for (const { name, offset, size } of groups) {
      provide(byName, name, size, () => Array.from({ length: size }, (_, k) => rowAt(offset + k)));
    }
    return byName;
  };
  const rows = [verdict.constraints, model.rowLower, model.rowUpper, verdict.multipliers];
  const bounds = [verdict.x, model.lower, model.upper, verdict.boundMultipliers];
  return {
    x: model.toPoint(verdict.x),
    objective: model.sense * verdict.objective + 0,
    constraints: rowsOf(model.rowGroups, (i) => model.rowLabel(i), rows, verdict.activeRows),
    bounds: rowsOf(model.variableGroups, (j) => model.variableLabel(j), bounds, verdict.activeBounds),
    kkt: verdict.kkt,
  };
}
