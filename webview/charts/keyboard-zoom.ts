import type { Layout, PlotlyHTMLElement } from 'plotly.js';
import { loadPlotly } from './plotly.ts';

/** What each key does to the view: a factor on its size, and moves across and up as parts of it. */
const moves: Record<string, [factor: number, across: number, up: number]> = {
  '+': [0.5, 0, 0],
  '=': [0.5, 0, 0],
  '-': [2, 0, 0],
  ArrowLeft: [1, -0.25, 0],
  ArrowRight: [1, 0.25, 0],
  ArrowUp: [1, 0, 0.25],
  ArrowDown: [1, 0, -0.25],
};

/** + and − zoom a focused plot, Shift with an arrow pans it, and 0 shows all of it. Plain arrows select steps. */
export function zoomByKey(event: KeyboardEvent): void {
  const { key } = event;
  const plot = event.currentTarget as PlotlyHTMLElement;
  const isOurs = key === '0' || (Object.hasOwn(moves, key) && (event.shiftKey || !key.startsWith('Arrow')));
  if (!isOurs || event.ctrlKey || event.metaKey || event.altKey || !plot.layout) return;
  event.preventDefault();
  event.stopPropagation();
  const change: Record<string, unknown> = {};
  (['xaxis', 'yaxis'] as const).forEach((axis, k) => {
    const range = plot.layout[axis]?.range as number[] | undefined;
    if (key === '0') change[`${axis}.autorange`] = range && range[0] > range[1] ? 'reversed' : true;
    else if (range) {
      const span = range[1] - range[0];
      const centre = range[0] + span * (0.5 + moves[key][k + 1]);
      change[`${axis}.range`] = [-0.5, 0.5].map((side) => centre + side * span * moves[key][0]);
    }
  });
  void loadPlotly().then((Plotly) => Plotly.relayout(plot, change as Partial<Layout>));
}
