import type { Data } from 'plotly.js';
import type { JSX } from 'preact';
import { useMemo } from 'preact/hooks';
import type { FindingsOutput, PlotOutput, ProblemOutput, TableOutput } from '../../src/protocol/outputs.ts';
import { counted, describeProblem, formatCount } from '../../src/protocol/wording.ts';
import { Chart } from '../charts/chart.tsx';
import { axis, curve, drawable } from '../charts/figure.ts';
import type { Figure } from '../charts/figure.ts';
import { SparsityCharts } from '../charts/sparsity.tsx';
import type { Theme } from '../charts/theme.ts';
import { Tabs, Thinning } from '../components/controls.tsx';
import type { GridColumn } from '../components/columns.ts';
import { field } from '../components/columns.ts';
import { Table } from '../components/table.tsx';
import { Findings, Headline } from '../components/verdict.tsx';

function plotFigure(theme: Theme, { series: { items }, xLabel = '', yLabel = '', logX, logY }: PlotOutput): Figure {
  const data = items.map(({ name, style, x, y }, k) => {
    const mode =
      style === 'points' ? 'markers' : style === 'both' ? 'lines+markers' : y.length > 1 ? 'lines' : 'markers';
    const line = curve(theme, k, name ?? `series ${k + 1}`, x, drawable(y, logY), { mode });
    const color = line.line?.color;
    return (
      style === 'bars'
        ? {
            type: 'bar',
            name: line.name,
            x: line.x,
            y: line.y,
            marker: { color, symbol: 'square', line: { width: 0 } },
          }
        : { ...line, marker: { color, size: y.length > 500 ? 3 : 6 } }
    ) as Data;
  });
  const showlegend = items.length > 1 || items.some(({ name }) => name);
  return { data, layout: { xaxis: axis(xLabel, logX), yaxis: axis(yLabel, logY), hovermode: 'closest', showlegend } };
}

export function PlotView({ plot }: { plot: PlotOutput }): JSX.Element {
  const { items, total } = plot.series;
  const shown = items.reduce((count, { y }) => count + y.length, 0);
  return (
    <>
      <Chart title={plot.title ?? 'Plot'} height={300} figure={(theme) => plotFigure(theme, plot)} inputs={[plot]} />
      <Thinning
        shown={shown}
        total={items.reduce((count, one) => count + one.total, 0)}
        what="points, keeping the extremes"
      />
      <Thinning shown={items.length} total={total} what="series" />
    </>
  );
}

export function TableView({ table }: { table: TableOutput }): JSX.Element {
  const { items, total } = table.columns;
  const rows = useMemo(() => (items[0]?.values ?? []).map((_, row) => row), [table]);
  const columns: GridColumn<number>[] = [
    { key: 'index', title: '', cell: (row) => row, tone: () => 'muted' },
    ...items.map(({ name, values }, k): GridColumn<number> => ({
      key: String(k),
      title: name,
      kind: values.some((value) => typeof value === 'string') ? 'text' : 'number',
      cell: (row) => values[row],
    })),
  ];
  return (
    <>
      <Table label="table" rows={rows} columns={columns} visibleRows={12} />
      <Thinning shown={rows.length} total={table.rows} what="rows: the first" />
      <Thinning shown={items.length} total={total} what="columns: the first" />
    </>
  );
}

function problemClass({ problem, bounded, equalities }: ProblemOutput): string[] {
  const inequalities = problem.constraints - equalities;
  const limits = [
    equalities > 0 && counted(equalities, 'equality', 'equalities'),
    inequalities > 0 && counted(inequalities, 'inequality', 'inequalities'),
    bounded > 0 && `bounds on ${formatCount(bounded)}`,
  ].filter((part) => part !== false);
  return [limits.join(', ') || 'unconstrained', `${problem.derivatives} derivatives`];
}

export function ProblemView({ summary }: { summary: ProblemOutput }): JSX.Element {
  const { problem, groups, jacobian, hessian } = summary;
  const columns: GridColumn<(typeof groups.items)[number]>[] = [
    field('name', 'name', { kind: 'name' }),
    field('kind', 'kind', { kind: 'text', tone: () => 'muted' }),
    field('size', 'size'),
    field('limits', 'limits', { kind: 'text' }),
  ];
  return (
    <>
      <Headline title={problem.name} facts={[describeProblem(problem), ...problemClass(summary)]} />
      <Findings findings={summary.findings} />
      <Tabs
        label="Views of the problem"
        tabs={[
          {
            name: 'Names',
            content: () => (
              <>
                <Table label="names" rows={groups.items} columns={columns} />
                <Thinning shown={groups.items.length} total={groups.total} what="names" />
              </>
            ),
          },
          (jacobian ?? hessian) && {
            name: 'Sparsity',
            content: () => <SparsityCharts structure={summary} height={240} />,
          },
        ]}
      />
    </>
  );
}

export function FindingsView({ findings }: FindingsOutput): JSX.Element {
  return findings.total > 0 ? (
    <Findings findings={findings} />
  ) : (
    <Headline icon="good" title="No findings" facts={[]} />
  );
}
