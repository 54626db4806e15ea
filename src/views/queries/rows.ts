import type { SolveState } from '../../api/host.ts';
import type { Iterate } from '../../model/model.ts';
import type { BreakdownRow, Queries, Query } from '../../protocol/inspector.ts';
import { breakdownRow, orderRows } from '../../protocol/rows.ts';
import { breakdownAt, limitsOf, standingOf } from '../breakdown.ts';
import type { Family } from '../breakdown.ts';
import { activityOfRow, finalRows, standardErrorsOf } from '../solution.ts';
import { positions } from '../../protocol/thin.ts';
import { recordAt, Refusal } from './iterate.ts';

const largestPage = 1000;

interface Listing {
  iterate: Iterate;
  rows: BreakdownRow[];
  ordering?: string;
  order: number[];
}

/** Scrolling asks for page after page of one listing. */
let latest: WeakMap<SolveState, Partial<Record<Family, Listing>>> | undefined;

export function answerRows(state: SolveState, query: Query<'rows'>): Queries['rows']['result'] {
  const { table, iteration, filter, sort, offset, count } = query;
  const iterate = iteration === undefined ? state.solution : recordAt(state, iteration).vectors;
  if (!iterate) throw new Refusal('The solve has not finished.');
  const listings = latest?.get(state) ?? {};
  latest = new WeakMap([[state, listings]]);
  if (listings[table]?.iterate !== iterate)
    listings[table] = { iterate, rows: allRows(state, iterate, table), order: [] };

  const listing = listings[table];
  const { rows } = listing;
  const ordering = JSON.stringify([filter, sort]);
  if (listing.ordering !== ordering) {
    listing.ordering = ordering;
    listing.order = orderRows(
      rows.length,
      query,
      (k) => `${rows[k].label} ${rows[k].active}`,
      (k, column) => rows[k][column as keyof BreakdownRow],
    );
  }
  return {
    matching: listing.order.length,
    rows: listing.order.slice(offset, offset + Math.min(count, largestPage)).map((k) => rows[k]),
  };
}

function allRows(state: SolveState, iterate: Iterate, family: Family): BreakdownRow[] {
  const { model, run } = state;
  const at = breakdownAt(model, iterate)[family];
  const limits = limitsOf(model, family, positions(at.values.length));
  const standing = standingOf(at, limits, model.sense);
  if (!run || iterate !== state.solution) return limits.position.map((k) => breakdownRow(limits, standing, k));
  standing.active = finalRows(state, run, family).map(activityOfRow);
  const errors = family === 'variables' ? standardErrorsOf(state, run) : undefined;
  return limits.position.map((k) => ({ ...breakdownRow(limits, standing, k), standardError: errors?.[k] }));
}
