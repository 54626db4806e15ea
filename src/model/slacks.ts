import type { Vector } from '../linalg/vector.ts';
import type { Model, Reformulation } from './model.ts';
import { rewriteRows, type Rewritten, type RewrittenRow, type Slack } from './slacks-rows.ts';

/**
 * Every row as an equality with zero on the right. An inequality gains a slack, measured from one of its limits so that
 * it can come as near to that limit as floating point allows. A row without limits is dropped.
 * A slack starts at the room that its row has at the start, and at least `margin` inside its own bounds.
 */
export function withSlacks(model: Model, margin = 0.1): Rewritten {
  const values = model.constraints(model.start);
  const rows: RewrittenRow[] = [];
  for (let row = 0; row < model.rowCount; row++) {
    const lower = model.rowLower[row];
    const upper = model.rowUpper[row];
    const width = upper - lower;
    const inset = Math.min(margin, width / 4);
    const slack = (coefficient: 1 | -1, room: number): Slack => ({
      coefficient,
      start: Math.min(room > inset ? room : inset, width - inset),
      upper: width,
    });
    if (lower === upper) rows.push({ row, sign: 1, limit: lower });
    else if (Math.abs(lower) <= Math.abs(upper) && lower > -Infinity)
      rows.push({ row, sign: 1, limit: lower, slack: slack(-1, values[row] - lower) });
    else if (upper < Infinity) rows.push({ row, sign: 1, limit: upper, slack: slack(1, upper - values[row]) });
  }
  return rewriteRows(model, rows);
}

/** For a model of equalities: a variable with two bounds keeps the lower, and the upper becomes x + slack = upper. */
export function withUpperBoundSlacks(model: Model): Rewritten {
  const rows = Array.from(model.rowLower, (limit, row): RewrittenRow => ({ row, sign: 1, limit }));
  const upper = model.upper.slice();
  model.upper.forEach((limit, variable) => {
    if (limit === Infinity || model.lower[variable] === -Infinity) return;
    const slack: Slack = { coefficient: 1, start: limit - model.start[variable], upper: Infinity };
    rows.push({ variable, sign: 1, limit, slack });
    upper[variable] = Infinity;
  });
  return rewriteRows(model, rows, { bounds: { lower: model.lower, upper } });
}

/** Every finite limit of a row or of a variable as a row h(x) ≤ 0 of its own, over free variables. */
export function asInequalities(model: Model): Reformulation {
  const sides = (lower: Vector, upper: Vector, index: number): { sign: 1 | -1; limit: number }[] =>
    [
      { sign: -1 as const, limit: lower[index] },
      { sign: 1 as const, limit: upper[index] },
    ].filter(({ limit }) => Number.isFinite(limit));
  const rows: RewrittenRow[] = [];
  for (let row = 0; row < model.rowCount; row++)
    for (const side of sides(model.rowLower, model.rowUpper, row)) rows.push({ row, ...side });
  for (let variable = 0; variable < model.variableCount; variable++)
    for (const side of sides(model.lower, model.upper, variable)) rows.push({ variable, ...side });
  const bounds = { lower: model.lower.map(() => -Infinity), upper: model.upper.map(() => Infinity) };
  return rewriteRows(model, rows, { bounds, rowLower: -Infinity });
}
