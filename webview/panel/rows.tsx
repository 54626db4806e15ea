import type { ComponentChildren, JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { BreakdownRow, Ordering } from '../../src/protocol/inspector.ts';
import { breakdownRow } from '../../src/protocol/rows.ts';
import { formatNumber } from '../../src/protocol/wording.ts';
import { FitResiduals } from '../charts/convergence.tsx';
import { Empty, Values } from '../components/controls.tsx';
import { Grid } from '../components/grid.tsx';
import type { GridColumn } from '../components/columns.ts';
import {
  families,
  nameColumn,
  residualKeys,
  residualNames,
  SavedSolution,
  solutionColumns,
} from '../components/run-tables.tsx';
import type { Family } from '../components/run-tables.tsx';
import { field } from '../components/columns.ts';
import { Table, TableFrame } from '../components/table.tsx';
import { Answered, useQuery } from './kernel.tsx';
import { nearest } from './selection.ts';
import type { Selection } from './selection.ts';

const page = 100;

interface KernelTableProps {
  family: Family;
  total: number;
  iteration?: number;
  columns: GridColumn<BreakdownRow>[];
  initialSort?: Ordering['sort'];
  saved?: ComponentChildren;
}

/** The kernel sorts and filters, and sends only the pages around the rows in view. */
function KernelTable({ family, total, iteration, columns, initialSort, saved }: KernelTableProps): JSX.Element {
  const [filter, setFilter] = useState('');
  const [sort, setSort] = useState(initialSort);
  const [firstRow, setFirstRow] = useState(0);
  const offset = Math.max(0, Math.floor(firstRow / page) - 1) * page;
  const asked = useQuery({ kind: 'rows', table: family, iteration, filter, sort, offset, count: 4 * page });
  return (
    <Answered asked={asked} saved={saved}>
      {({ matching, rows }, answered) => (
        <TableFrame label={family} total={total} matching={matching} filter={filter} onFilter={setFilter}>
          <Grid
            label={family}
            columns={columns}
            count={matching}
            rowAt={(k) => rows[k - answered.offset]}
            sort={sort}
            onSort={setSort}
            onScroll={setFirstRow}
          />
        </TableFrame>
      )}
    </Answered>
  );
}

export function KktView({ run, step, position }: Selection): JSX.Element {
  const { trace, history, problem, tolerance } = run;
  const largest = Math.max(10 * tolerance, ...residualKeys.map((key) => trace[key][position]).filter(Number.isFinite));
  const share = (key: (typeof residualKeys)[number]): GridColumn<BreakdownRow> =>
    field(key, residualNames[key], {
      digits: 3,
      meter: (row) => Math.min(1, Math.log((row[key] ?? 0) / tolerance) / Math.log(largest / tolerance)),
      tone: (row) => (Number.isNaN(row[key]) ? 'error' : (row[key] ?? 0) <= tolerance && 'muted'),
    });
  const snapshot =
    history?.steps[
      nearest(
        history.steps.map(({ index }) => index),
        step,
      )
    ];

  const table = (family: Family): JSX.Element => {
    const keys = residualKeys.filter((key) => family === 'variables' || key !== 'stationarity');
    const columns = [
      nameColumn<BreakdownRow>(family),
      ...keys.map(share),
      field<BreakdownRow>('value', 'value', { digits: 6 }),
      field<BreakdownRow>('multiplier', 'shadow price', { digits: 3 }),
    ];
    const initialSort = problem[family] > 10 ? { column: keys[0], descending: true } : undefined;
    const saved = history && snapshot && (
      <>
        {snapshot.index !== step && (
          <p class="k-note">
            Step {step} was not saved. These are the {family} at step {snapshot.index}.
          </p>
        )}
        <Table
          label={family}
          columns={columns}
          initialSort={initialSort}
          rows={history[family].label.map((_, k) => breakdownRow(history[family], snapshot[family], k))}
        />
      </>
    );
    return (
      <KernelTable
        key={family}
        family={family}
        total={problem[family]}
        iteration={step}
        columns={columns}
        initialSort={initialSort}
        saved={saved}
      />
    );
  };
  return (
    <>
      <Values
        class="k-tiles"
        entries={residualKeys.map((key) => [residualNames[key], formatNumber(trace[key][position], 3)])}
      />
      {families.filter((family) => problem[family] > 0).map(table)}
    </>
  );
}

export function SolutionView({ run }: Selection): JSX.Element {
  const { solution, problem, residuals } = run;
  if (run.state !== 'finished')
    return <Empty>The solve has not finished. The KKT view has the values at each step.</Empty>;
  return (
    <>
      {families
        .filter((family) => problem[family] > 0)
        .map((family) => (
          <KernelTable
            key={family}
            family={family}
            total={problem[family]}
            columns={solutionColumns(run, family)}
            saved={
              solution && (
                <SavedSolution run={run} family={family} table={solution[family]} hint="The rest need the kernel." />
              )
            }
          />
        ))}
      {residuals && <FitResiduals residuals={residuals} />}
    </>
  );
}
