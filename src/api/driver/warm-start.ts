import type { Context } from '../../methods/algorithm.ts';
import type { Variables } from '../../model/definition.ts';
import type { Group, NamedModel } from '../../model/model.ts';
import type { Row } from '../../protocol/results.ts';
import type { Run, SolveOptions } from '../types.ts';

export function isRun(start: SolveOptions<Variables>['start']): start is Run {
  // No variable's value is a string, so this cannot be a point.
  return typeof start?.status === 'string' && typeof start.x === 'object';
}

/** The multipliers of an earlier run, matched by name. A constraint that is new, or has changed size, starts from zero. */
export function warmMultipliers(model: NamedModel, run: Run): Context['warm'] {
  if (run.status !== 'optimal') return undefined;
  const collect = (size: number, groups: readonly Group[], rows: Record<string, Row[]> = {}): Float64Array => {
    const multipliers = new Float64Array(size);
    for (const group of groups) {
      if (!Object.hasOwn(rows, group.name) || rows[group.name].length !== group.size) continue;
      rows[group.name].forEach((row, i) => (multipliers[group.offset + i] = -model.sense * row.multiplier || 0));
    }
    return multipliers;
  };
  return {
    multipliers: collect(model.rowCount, model.rowGroups, run.constraints),
    boundMultipliers: collect(model.variableCount, model.variableGroups, run.bounds),
  };
}
