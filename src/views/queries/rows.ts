import type { SolveState } from '../../api/host.ts';
import type { Iterate } from '../../model/model.ts';
import type { BreakdownRow, Queries, Query } from '../../protocol/inspector.ts';
import type { Limits } from '../../protocol/outputs.ts';
import { breakdownRow, orderRows } from '../../protocol/rows.ts';
import { positions } from '../../protocol/thin.ts';
import { breakdownAt, familyOf, limitsOf, standingOf } from '../breakdown.ts';
import type { Family } from '../breakdown.ts';
import { activityOfRow, standardErrorsOf } from '../solution.ts';
import { recordAt, Refusal } from './iterate.ts';

const largestPage = 1000;

interface Listing {
  limits: Limits;
  iterate: Iterate;
  rowAt(position: number): BreakdownRow;
  ordered?: { by: string; order: number[] };
}

/** Scrolling asks for page after page of one listing, so those of the latest solve are kept. */
let latest = new WeakMap<SolveState, Partial<Record<Family, Listing>>>();

export function answerRows(state: SolveState, query: Query<'rows'>): Queries['rows']['result'] {
  const { table, iteration, filter, sort, offset, count } = query;
  const iterate = iteration === undefined ? state.solution : recordAt(state, iteration).vectors;
  if (!iterate) throw new Refusal('The solve has not finished.');
  const listings = latest.get(state) ?? {};
  latest = new WeakMap([[state, listings]]);
  if (listings[table]?.iterate !== iterate) listings[table] = listingAt(state, iterate, table, listings[table]?.limits);

  const listing = listings[table];
  const { limits, rowAt } = listing;
  const by = JSON.stringify([filter, sort]);
  if (listing.ordered?.by !== by) {
    const text = (k: number): string => `${limits.label[k]} ${rowAt(k).active}`;
    listing.ordered = {
      by,
      order: orderRows(limits.total, query, text, (k, column) => rowAt(k)[column as keyof BreakdownRow]),
    };
  }
  const { order } = listing.ordered;
  return { matching: order.length, rows: order.slice(offset, offset + Math.min(count, largestPage)).map(rowAt) };
}

function listingAt(state: SolveState, iterate: Iterate, family: Family, known?: Limits): Listing {
  const { model, run } = state;
  const limits = known ?? limitsOf(model, family, positions(familyOf(model, family).lower.length));
  const standing = standingOf(breakdownAt(model, iterate)[family], limits, model.sense);
  const isFinal = run !== undefined && iterate === state.solution;
  if (isFinal) standing.active = limits.position.map(state.finalRows![family]).map(activityOfRow);
  const errors = isFinal && family === 'variables' ? standardErrorsOf(state, run) : undefined;
  const rowAt = (k: number): BreakdownRow =>
    errors ? { ...breakdownRow(limits, standing, k), standardError: errors[k] } : breakdownRow(limits, standing, k);
  return { limits, iterate, rowAt };
}
