import type { TraceRecord } from '../analysis/history.ts';
import { refused } from '../protocol/outcomes.ts';
import type { Column, Trace } from '../protocol/outputs.ts';
import type { KktResiduals } from '../protocol/results.ts';
import { clip } from './bundle.ts';
import { notable } from '../protocol/thin.ts';

const detailColumns = 24;

export function largestResidual({ stationarity, feasibility, complementarity, dualSign }: KktResiduals): number {
  return Math.max(stationarity, feasibility, complementarity, dualSign);
}

export function moved({ outcome }: TraceRecord): boolean {
  return !refused(outcome);
}

/** A restart or a change of phase matters most, then an undefined trial, then the size of the residuals. */
function importance(record: TraceRecord, before: TraceRecord): number {
  if (record.outcome === 'start' || record.details.phase !== before.details.phase) return 3000;
  if (record.outcome === 'invalid') return 2000;
  const size = Math.log10(largestResidual(record.kkt));
  return Number.isNaN(size) ? 1000 : size;
}

export function traceColumns(records: readonly TraceRecord[], limit: number): Trace {
  const kept = notable(records.length, limit, (k) => importance(records[k], records[k - 1])).map((k) => records[k]);
  return {
    total: records.length,
    index: kept.map((record) => record.index),
    outcome: kept.map((record) => record.outcome),
    objective: kept.map((record) => record.objective),
    stationarity: kept.map((record) => record.kkt.stationarity),
    feasibility: kept.map((record) => record.kkt.feasibility),
    complementarity: kept.map((record) => record.kkt.complementarity),
    dualSign: kept.map((record) => record.kkt.dualSign),
    stepNorm: kept.map((record) => record.stepNorm),
    details: methodColumns(kept),
  };
}

function methodColumns(records: TraceRecord[]): Column[] {
  const names = new Set<string>();
  for (const { details } of records) for (const name in details) if (names.size < detailColumns) names.add(name);
  return [...names].map((name) => ({
    name: clip(name),
    values: records.map(({ details }) => {
      const value = Object.hasOwn(details, name) ? details[name] : undefined;
      return value === undefined ? null : typeof value === 'number' ? value : clip(String(value));
    }),
  }));
}
