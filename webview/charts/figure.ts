import type { Data, Layout, LayoutAxis, ScatterData, Shape } from 'plotly.js';
import { plain } from './plotly.ts';
import type { Theme } from './theme.ts';

/** Every text in it that came from the user has been through `plain`. */
export interface Figure {
  data: Data[];
  layout: Partial<Layout>;
}

export type Series = Partial<ScatterData>;

export function axis(title: string, log = false, more: Partial<LayoutAxis> = {}): Partial<LayoutAxis> {
  return { title: { text: plain(title) }, type: log ? 'log' : 'linear', ...more };
}

/** Steps are whole numbers, however few there are. */
export function countAxis(title: string, last: number): Partial<LayoutAxis> {
  const few = { ...(last <= 5 && { dtick: 1 }), ...(last === 0 && { range: [-0.1, 1.1] }) };
  return axis(title, false, { showgrid: false, ...few, hoverformat: 'd' });
}

/** What an axis cannot show becomes a gap. */
export function drawable(values: readonly unknown[], log = false): (number | null)[] {
  return values.map((value) =>
    typeof value === 'number' && Number.isFinite(value) && (!log || value > 0) ? value : null,
  );
}

/** Whether the values are never negative and span more than three decades. */
export function suitsLog(values: readonly unknown[]): boolean {
  let [low, high] = [Infinity, 0];
  for (const value of values) {
    if (typeof value !== 'number' || !Number.isFinite(value) || value === 0) continue;
    low = Math.min(low, value);
    high = Math.max(high, value);
  }
  return low > 0 && high > 1e3 * low;
}

const dashes = ['solid', 'dash', 'dot'] as const;

/**
 * The k-th curve of a plot. Dashes tell curves apart once the colours run out.
 *
 * @param points Decides whether there are markers, so that curves of different lengths can look alike.
 */
export function curve(
  theme: Theme,
  k: number,
  name: string,
  x: readonly number[],
  y: (number | null)[],
  more: Series = {},
  points = y.length,
): Series {
  const color = theme.series[k % theme.series.length];
  const dash = dashes[Math.floor(k / theme.series.length) % dashes.length];
  const hasLonePoint = y.some(
    (value, i) => value !== null && (y[i - 1] ?? null) === null && (y[i + 1] ?? null) === null,
  );
  return {
    type: 'scatter',
    mode: points <= 40 || hasLonePoint ? 'lines+markers' : 'lines',
    name: plain(name),
    x: drawable(x),
    y,
    marker: { color, size: points <= 40 ? 4.5 : 2.5 },
    ...more,
    line: { color, dash, width: 1.5, ...more.line },
  };
}

export function marks(
  name: string,
  x: readonly number[],
  y: (number | null)[],
  marker: Series['marker'],
  more: Series = {},
): Series {
  return { type: 'scatter', mode: 'markers', name, x: drawable(x), y, marker, ...more };
}

export function crosses(color: string): Series['marker'] {
  return { symbol: 'x-thin', size: 6, line: { color, width: 1.4 } };
}

export function verticalLine(x: number, color: string, dash: 'solid' | 'dot' = 'solid'): Partial<Shape> {
  return { type: 'line', x0: x, x1: x, yref: 'paper', y0: 0, y1: 1, line: { color, width: 1, dash } };
}

const newerThanTheTypes = { minorloglabels: 'complete', ticklabelstandoff: 4 };

export function themedLayout({ layout }: Figure, theme: Theme): Partial<Layout> {
  const themed = (given: Partial<LayoutAxis> = {}): Partial<LayoutAxis> => ({
    gridcolor: theme.grid,
    linecolor: theme.grid,
    zeroline: false,
    automargin: true,
    exponentformat: 'e',
    ...newerThanTheTypes,
    minexponent: given.type === 'log' ? 3 : 5,
    ticks: '',
    nticks: given.type === 'log' ? 5 : 7,
    hoverformat: '.6~g',
    spikecolor: theme.muted,
    spikethickness: -1,
    spikedash: 'dot',
    ...given,
    title: { ...given.title, standoff: 6, font: { size: 11 } },
  });
  return {
    font: { family: theme.font, size: 11, color: theme.muted },
    paper_bgcolor: 'rgba(0,0,0,0)',
    plot_bgcolor: 'rgba(0,0,0,0)',
    // No thousands separator, as in the tables. By default 3,360.5 would stand beside 3360.
    separators: '.',
    hovermode: 'x unified',
    hoverlabel: {
      bgcolor: theme.hover,
      bordercolor: theme.grid,
      font: { family: theme.font, size: 11, color: theme.text },
      namelength: -1,
    },
    // The user's zoom lasts until an axis comes to mean something else.
    uirevision: JSON.stringify([layout.xaxis, layout.yaxis].map((given) => [given?.title, given?.type, given?.range])),
    ...layout,
    margin: { l: 36, r: 8, t: 6, b: 34 },
    xaxis: themed({ showline: true, ...layout.xaxis }),
    yaxis: themed(layout.yaxis),
  };
}
