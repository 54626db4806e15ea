import type { Verdict } from '../../analysis/evidence.ts';
import type { TraceRecord } from '../../analysis/history.ts';
import { describePoint } from '../../api/driver/report.ts';
import type { NamedModel } from '../../model/model.ts';
import { once } from '../../protocol/once.ts';
import type { Row } from '../../protocol/results.ts';
import { breakdownAt } from '../../views/breakdown.ts';

/** An `Iteration`, and more that is worked out only when it is read. Signs are the user's, as in a `Run`. */
export type IterationView = Record<string, unknown>;

export function viewOf(model: NamedModel, record: TraceRecord): IterationView {
  const { index, outcome, objective, kkt, stepNorm, details, evaluations, seconds } = record;
  const vectors = record.vectors!;
  const breakdown = once(() => breakdownAt(model, vectors));
  const rows = once(() => {
    const { variables, constraints } = breakdown();
    const verdict: Partial<Verdict> = {
      x: vectors.x,
      constraints: constraints.values,
      multipliers: constraints.multipliers,
      boundMultipliers: variables.multipliers,
      activeRows: constraints.active,
      activeBounds: variables.active,
    };
    return describePoint(model, verdict as Verdict);
  });
  const lazy: Record<string, () => unknown> = {
    x: () => model.toPoint(vectors.x),
    trial: () => vectors.trial && model.toPoint(vectors.trial),
    gradient: () => model.toPoint(breakdown().point.gradient.map((entry) => model.sense * entry + 0)),
    constraints: () => rows().constraints,
    bounds: () => rows().bounds,
    multipliers: () => ({ constraints: shadowPrices(rows().constraints), bounds: shadowPrices(rows().bounds) }),
    stationarity: () => model.toPoint(breakdown().variables.stationarity!),
    residuals: () => model.residuals && Array.from(model.residuals.values(vectors.x)),
  };
  const view = { index, outcome, objective, kkt, stepNorm, details, evaluations, seconds };
  for (const [name, compute] of Object.entries(lazy))
    Object.defineProperty(view, name, { get: once(compute), enumerable: true });
  return view;
}

function shadowPrices(groups: Record<string, Row[]>): Record<string, number | number[]> {
  const prices = (rows: Row[]): number | number[] =>
    rows.length === 1 ? rows[0].multiplier : rows.map((row) => row.multiplier);
  return Object.fromEntries(Object.entries(groups).map(([name, rows]) => [name, prices(rows)]));
}
