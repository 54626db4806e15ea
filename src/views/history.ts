import type { SolveState } from '../api/host.ts';
import type { History } from '../protocol/outputs.ts';
import { breakdownAt, familyOf, limitsOf, standingOf } from './breakdown.ts';
import type { Breakdown, Family } from './breakdown.ts';
import { coarseFirst, evenly, highest, positions } from '../protocol/thin.ts';

export interface HistoryLimits {
  steps: number;
  /** Of each family. */
  entries: number;
  milliseconds: number;
  filter?: string;
}

export function historyOf({ model, records }: SolveState, limits: HistoryLimits): History {
  const deadline = performance.now() + limits.milliseconds;
  const complete = records.filter(({ vectors }) => vectors);
  const chosen = evenly(complete.length, limits.steps).map((k) => complete[k]);
  const steps: { index: number; at: Breakdown }[] = [];
  for (const k of coarseFirst(chosen.length)) {
    if (steps.length > 0 && performance.now() > deadline) break;
    steps.push({ index: chosen[k].index, at: breakdownAt(model, chosen[k].vectors!) });
  }
  steps.sort((a, b) => a.index - b.index);

  const wanted = limits.filter?.trim().toLowerCase();
  const [variables, constraints] = (['variables', 'constraints'] as const).map((family) => {
    const { lower, label } = familyOf(model, family);
    const matching = positions(lower.length).filter((k) => !wanted || label(k).toLowerCase().includes(wanted));
    const kept = highest(matching.length, limits.entries, (k) => eventfulness(steps, family, matching[k]));
    return limitsOf(
      model,
      family,
      kept.map((k) => matching[k]),
    );
  });
  return {
    variables,
    constraints,
    steps: steps.map(({ index, at }) => ({
      index,
      variables: standingOf(at.variables, variables, model.sense),
      constraints: standingOf(at.constraints, constraints, model.sense),
    })),
  };
}

/** How often an entry's activity changed, and between equals, how far it travelled. */
function eventfulness(steps: { at: Breakdown }[], family: Family, position: number): number {
  let changes = 0;
  let travel = 0;
  for (let k = 1; k < steps.length; k++) {
    const before = steps[k - 1].at[family];
    const after = steps[k].at[family];
    if (before.active[position] !== after.active[position]) changes++;
    travel += Math.abs(after.values[position] - before.values[position]);
  }
  return changes + travel / (1 + travel);
}
