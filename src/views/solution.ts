import type { RowEntry } from '../api/driver/report.ts';
import type { SolveState } from '../api/host.ts';
import type { Run } from '../api/types.ts';
import type { Activity, RunOutput, SolutionTable } from '../protocol/outputs.ts';
import { activityName, breakdownAt, familyOf, limitsOf, standingOf } from './breakdown.ts';
import type { Family } from './breakdown.ts';
import { highest, outline } from '../protocol/thin.ts';

export function activityOfRow({ active, value, lower, upper }: RowEntry): Activity {
  return activityName(!active ? 0 : value - lower <= upper - value ? -1 : 1, lower, upper);
}

export function standardErrorsOf({ model }: SolveState, { standardErrors }: Run): number[] | undefined {
  const flatten = (value: unknown): number[] => (Array.isArray(value) ? value.flatMap(flatten) : [Number(value)]);
  return standardErrors && model.variableGroups.flatMap(({ name }) => flatten(standardErrors[name]));
}

const belowOne = (size: number): number => 1 - 1 / (1 + size);

/** The rows that findings name come first, then each name's first entries, the violated, and the highest shadow prices. */
function finalTable(state: SolveState, run: Run, family: Family, limit: number): SolutionTable {
  const entryAt = state.finalRows![family];
  const { lower, label } = familyOf(state.model, family);
  const named = new Set(run.findings.flatMap(({ involves }) => involves.slice(0, 20)));
  const groups = family === 'variables' ? state.model.variableGroups : state.model.rowGroups;
  const leading = Math.floor(limit / 4 / groups.length);
  const first = new Set(
    groups.flatMap(({ offset, size }) => Array.from({ length: Math.min(size, leading) }, (_, k) => offset + k)),
  );
  const position = highest(lower.length, limit, (k) => {
    if (named.size > 0 && named.has(label(k))) return Infinity;
    if (first.has(k)) return 4;
    const { violation, active, multiplier } = entryAt(k);
    if (!(violation <= state.tolerance)) return 3 + belowOne(violation);
    return active ? 1 + belowOne(Math.abs(multiplier)) : 0;
  });
  const kept = position.map(entryAt);
  const errors = family === 'variables' ? standardErrorsOf(state, run) : undefined;
  return {
    ...limitsOf(state.model, family, position),
    value: kept.map((row) => row.value),
    active: kept.map(activityOfRow),
    multiplier: kept.map((row) => row.multiplier),
    standardError: errors && position.map((k) => errors[k]),
  };
}

export function finalSolution(state: SolveState, run: Run, limit: number): RunOutput['solution'] {
  return {
    variables: finalTable(state, run, 'variables', limit),
    constraints: finalTable(state, run, 'constraints', limit),
  };
}

/** Where a paused solve stands. */
export function currentSolution({ model, records }: SolveState, limit: number): RunOutput['solution'] {
  const vectors = records.at(-1)?.vectors;
  if (!vectors) return undefined;
  const at = breakdownAt(model, vectors);
  const [variables, constraints] = (['variables', 'constraints'] as const).map((family) => {
    const { feasibility, stationarity } = at[family];
    const limits = limitsOf(
      model,
      family,
      highest(feasibility.length, limit, (k) => feasibility[k] + (stationarity?.[k] ?? 0)),
    );
    const { value, active, multiplier } = standingOf(at[family], limits, model.sense);
    return { ...limits, value, active, multiplier };
  });
  return { variables, constraints };
}

export function fitResiduals({ model, solution }: SolveState, limit: number): RunOutput['residuals'] {
  if (!model.residuals || !solution) return undefined;
  const values = model.residuals.values(solution.x);
  const position = outline(values, limit);
  return { total: values.length, position, value: position.map((k) => values[k]) };
}
