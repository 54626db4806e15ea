import { refused } from '../../src/protocol/outcomes.ts';
import type { JSX } from 'preact';
import { useMemo } from 'preact/hooks';
import type { BreakdownRow } from '../../src/protocol/inspector.ts';
import type { RunOutput, SolutionTable, Trace } from '../../src/protocol/outputs.ts';
import { violationOf } from '../../src/protocol/rows.ts';
import { formatNumber, hasShadowPrices } from '../../src/protocol/wording.ts';
import { Thinning } from './controls.tsx';
import type { GridColumn } from './columns.ts';
import { field } from './columns.ts';
import { Table } from './table.tsx';

export const residualNames = {
  stationarity: 'stationarity',
  feasibility: 'feasibility',
  complementarity: 'complementarity',
  dualSign: 'dual sign',
} as const;
export const residualKeys = Object.keys(residualNames) as (keyof typeof residualNames)[];

export type Family = 'variables' | 'constraints';
export const families: Family[] = ['variables', 'constraints'];

/** Its rows are positions in the trace's columns. */
export function traceColumns(trace: Trace): GridColumn<number>[] {
  const restarts = (k: number): boolean => k > 0 && trace.outcome[k] === 'start';
  return [
    { key: 'index', title: 'step', cell: (k) => trace.index[k] },
    {
      key: 'outcome',
      title: 'outcome',
      kind: 'text',
      cell: (k) => trace.outcome[k],
      text: (k) => (restarts(k) ? 'restart' : undefined),
      tone: (k) => (refused(trace.outcome[k]) ? 'error' : restarts(k) ? 'info' : 'muted'),
    },
    { key: 'objective', title: 'objective', cell: (k) => trace.objective[k] },
    ...residualKeys.map((key) => ({ key, title: residualNames[key], digits: 3, cell: (k: number) => trace[key][k] })),
    { key: 'stepNorm', title: 'step norm', digits: 3, cell: (k) => trace.stepNorm[k] },
    ...trace.details.map(({ name, values }, column): GridColumn<number> => ({
      key: `detail ${column}`,
      title: name,
      kind: values.some((value) => typeof value === 'string') ? 'text' : 'number',
      digits: 3,
      cell: (k) => values[k],
    })),
  ];
}

interface TraceTableProps {
  trace: Trace;
  visibleRows?: number;
  /** A position in the trace's columns. */
  selected?: number;
  onSelect?(step: number): void;
}

export function TraceTable({ trace, onSelect, ...rest }: TraceTableProps): JSX.Element {
  const [rows, columns] = useMemo(() => {
    const silent = (key: string): boolean =>
      residualKeys.some((name) => name === key && key !== 'stationarity' && trace[name].every((value) => value === 0));
    return [trace.index.map((_, k) => k), traceColumns(trace).filter(({ key }) => !silent(key))];
  }, [trace]);
  return (
    <Table
      label="iterations"
      rows={rows}
      columns={columns}
      onPick={onSelect && ((k: number) => onSelect(trace.index[k]))}
      {...rest}
    />
  );
}

export type SolutionRow = Pick<
  BreakdownRow,
  'label' | 'value' | 'lower' | 'upper' | 'active' | 'multiplier' | 'standardError'
>;

export function nameColumn<R extends SolutionRow>(family: Family): GridColumn<R> {
  return field<R>('label', family === 'variables' ? 'variable' : 'constraint', { kind: 'name' });
}

export function solutionColumns(run: RunOutput, family: Family): GridColumn<SolutionRow>[] {
  const violation = ({ value, lower, upper }: SolutionRow): number => violationOf(value, lower, upper);
  const violated = (row: SolutionRow): boolean =>
    run.verdict?.status !== 'optimal' && violation(row) > run.tolerance * Math.max(1, Math.abs(row.value));
  const limit = (key: 'lower' | 'upper'): GridColumn<SolutionRow> =>
    field(key, key, { tone: (row) => !Number.isFinite(row[key]) && 'muted' });
  const hasErrors = family === 'variables' && run.solution?.variables.standardError;
  return [
    nameColumn(family),
    field('value', 'value', { tone: (row) => (violated(row) || Number.isNaN(row.value)) && 'error' }),
    ...(hasErrors ? [field<SolutionRow>('standardError', 'standard error', { digits: 4 })] : []),
    limit('lower'),
    limit('upper'),
    field('active', 'active', {
      kind: 'text',
      text: (row) => (violated(row) ? `violated by ${formatNumber(violation(row), 3)}` : undefined),
      tone: (row) => (violated(row) ? 'error' : 'info'),
    }),
    ...(hasShadowPrices(run)
      ? [
          field<SolutionRow>('multiplier', 'shadow price', {
            digits: 6,
            tone: (row) => row.multiplier === 0 && 'muted',
          }),
        ]
      : []),
  ];
}

export function SavedSolution({
  run,
  family,
  table,
  hint,
}: {
  run: RunOutput;
  family: Family;
  table: SolutionTable;
  hint: string;
}): JSX.Element | null {
  const rows = useMemo(() => {
    const { value, lower, upper, active, multiplier, standardError } = table;
    return table.label.map((label, k) => ({
      label,
      value: value[k],
      lower: lower[k],
      upper: upper[k],
      active: active[k],
      multiplier: multiplier[k],
      standardError: standardError?.[k],
    }));
  }, [table]);
  if (table.total === 0) return null;
  return (
    <>
      <Table label={family} rows={rows} columns={solutionColumns(run, family)} />
      <Thinning shown={rows.length} total={table.total} what={`${family}, violated and active ones first`}>
        {hint}
      </Thinning>
    </>
  );
}
