import type { Data, LayoutAxis } from 'plotly.js';
import type { JSX } from 'preact';
import type { Sparsity, Structure } from '../../src/protocol/outputs.ts';
import { counted, formatCount, formatNumber } from '../../src/protocol/wording.ts';
import { Chart } from './chart.tsx';
import { axis } from './figure.ts';
import type { Figure } from './figure.ts';
import { plain } from './plotly.ts';
import { fade } from './theme.ts';
import type { Theme } from './theme.ts';

const labelledSide = 16;

function sparsityFigure(
  theme: Theme,
  { rows, columns, bin, counts, rowLabels, columnLabels }: Sparsity,
  rowName: string,
): Figure {
  const width = Math.ceil(columns / bin);
  const grid = <T,>(at: (count: number, row: number, column: number) => T): T[][] =>
    Array.from({ length: Math.ceil(rows / bin) }, (_, row) =>
      counts.slice(row * width, (row + 1) * width).map((count, column) => at(count, row, column)),
    );
  const span = (k: number, size: number): string =>
    `${formatCount(k * bin)}–${formatCount(Math.min((k + 1) * bin, size) - 1)}`;
  const describe = (count: number, row: number, column: number): string =>
    rowLabels && columnLabels
      ? `${plain(rowLabels[row])}, ${plain(columnLabels[column])}`
      : `${counted(count, 'entry', 'entries')} in rows ${span(row, rows)}, columns ${span(column, columns)}`;
  const side = (title: string, size: number, labels?: string[]): Partial<LayoutAxis> => {
    const ticks =
      labels && size <= labelledSide
        ? { tickvals: labels.map((_, k) => k), ticktext: labels.map((label) => plain(label, 14)) }
        : {};
    return axis('tickvals' in ticks ? '' : title, false, {
      showgrid: false,
      showline: true,
      mirror: true,
      constrain: 'domain',
      nticks: 5,
      exponentformat: 'SI',
      ...ticks,
    });
  };
  const gap = Math.max(rows, columns) <= 30 ? 2 : 0;
  const heatmap = {
    type: 'heatmap',
    z: grid((count) => (count > 0 ? Math.log(count) : null)),
    text: grid((count, row, column) => (count > 0 ? describe(count, row, column) : '')),
    x0: (bin - 1) / 2,
    y0: (bin - 1) / 2,
    dx: bin,
    dy: bin,
    xgap: gap,
    ygap: gap,
    zmin: bin > 1 ? 0 : -1,
    zmax: Math.log(counts.reduce((most, count) => Math.max(most, count), bin > 1 ? 2 : 1)),
    colorscale: [
      [0, fade(theme.series[0], 0.4)],
      [1, fade(theme.series[0], 0.9)],
    ],
    showscale: false,
    hoverongaps: false,
    hovertemplate: '%{text}<extra></extra>',
  };
  const nearlySquare = Math.max(rows, columns) <= 4 * Math.min(rows, columns);
  const yaxis = {
    ...side(rowName, rows, rowLabels),
    autorange: 'reversed',
    scaleanchor: nearlySquare ? 'x' : undefined,
  } as const;
  return {
    data: [heatmap as unknown as Data],
    layout: { xaxis: side('variable', columns, columnLabels), yaxis, hovermode: 'closest' },
  };
}

export function SparsityCharts({ structure, height }: { structure: Structure; height: number }): JSX.Element {
  const chart = (title: string, rowName: string, matrix?: Sparsity): JSX.Element | undefined => {
    if (!matrix || matrix.counts.length === 0) return undefined;
    const { rows, columns, entries, bin } = matrix;
    const density = `${formatNumber((100 * entries) / (rows * columns), 2)}%`;
    const aside = `${counted(entries, 'entry', 'entries')}, ${density}${bin > 1 ? `, in bins of ${formatCount(bin)}` : ''}`;
    return (
      <Chart
        title={title}
        aside={aside}
        height={height}
        figure={(theme) => sparsityFigure(theme, matrix, rowName)}
        inputs={[matrix]}
      />
    );
  };
  return (
    <div class="k-charts">
      {chart('Jacobian', 'constraint', structure.jacobian)}
      {chart('Hessian', 'variable', structure.hessian)}
    </div>
  );
}
