import type { Data, Shape } from 'plotly.js';
import type { Axis, Surface } from '../../src/protocol/outputs.ts';
import { counted, formatNumber } from '../../src/protocol/wording.ts';
import { axis, curve, drawable, verticalLine } from './figure.ts';
import type { Figure } from './figure.ts';
import { plain } from './plotly.ts';
import { fade, mix } from './theme.ts';
import type { Theme } from './theme.ts';

const levels = 14;

/**
 * Maps values to contour numbers, linearly near the best and logarithmically far from it, so that a narrow valley
 * shows as well as the steep walls around it. Quantiles set the scale, which a pole then cannot spoil.
 */
function contourNumbers(values: number[], maximize: boolean): (number | null)[] {
  const signed = values.map((value) => (maximize ? -value : value));
  const sorted = signed.filter(Number.isFinite).sort((a, b) => a - b);
  const [best, near, worst] = [0.001, 0.2, 0.99].map((share) => sorted[Math.floor(share * sorted.length)]);
  const squeezed = (value: number): number => Math.asinh((value - best) / (near - best || worst - best || 1));
  return signed.map((value) => (Number.isFinite(value) ? (levels * squeezed(value)) / (squeezed(worst) || 1) : null));
}

function inRows<T>(values: T[], width: number): T[][] {
  return Array.from({ length: values.length / width }, (_, row) => values.slice(row * width, (row + 1) * width));
}

/** A little past the grid, so that a bound at its edge can be seen. */
function rangeOf({ ticks, lower, upper }: Axis): [number, number] {
  const [low, high] = [ticks[0], ticks[ticks.length - 1]];
  const margin = 0.03 * (high - low);
  return [low === lower ? low - margin : low, high === upper ? high + margin : high];
}

function boundShapes(theme: Theme, along: Axis, name: 'x' | 'y'): Partial<Shape>[] {
  const [low, high] = rangeOf(along);
  const strips = [
    [low, along.lower],
    [along.upper, high],
  ].filter(([from, to]) => from < to);
  return strips.map(([from, to]) => band(theme, name, from, to));
}

function band(theme: Theme, name: 'x' | 'y', from: number, to: number): Partial<Shape> {
  const extent =
    name === 'x'
      ? ({ x0: from, x1: to, yref: 'paper', y0: 0, y1: 1 } as const)
      : ({ y0: from, y1: to, xref: 'paper', x0: 0, x1: 1 } as const);
  return { type: 'rect', ...extent, fillcolor: fade(theme.red, 0.18), line: { width: 0 }, layer: 'below' };
}

/** Contours of the objective over two variables, or its curve along one, with what is infeasible shaded. */
export function surfaceFigure(theme: Theme, surface: Surface): Figure {
  const { x, y } = surface;
  const xaxis = axis(x.label, false, { range: rangeOf(x), showgrid: false });
  if (!y) {
    const data = [curve(theme, 7, 'objective', x.ticks, drawable(surface.objective), { mode: 'lines' })];
    return {
      data,
      layout: {
        xaxis,
        yaxis: axis('objective'),
        hovermode: 'closest',
        showlegend: true,
        shapes: [...boundShapes(theme, x, 'x'), ...lineLimits(theme, surface)],
      },
    };
  }
  const yaxis = axis(y.label, false, { range: rangeOf(y), showgrid: false, showline: true });
  const shapes = [...boundShapes(theme, x, 'x'), ...boundShapes(theme, y, 'y')];
  return {
    data: contours(theme, surface, y),
    layout: { xaxis, yaxis, shapes, hovermode: 'closest', showlegend: true },
  };
}

function lineLimits(theme: Theme, { x: { ticks }, violation = [], equalities }: Surface): Partial<Shape>[] {
  const shapes: Partial<Shape>[] = [];
  for (let k = 0; k < violation.length; k++) {
    const first = k;
    while (violation[k] > 0) k++;
    if (k > first) shapes.push(band(theme, 'x', ticks[first], ticks[k - 1]));
  }
  for (const { values } of equalities) {
    const roots = ticks.filter((_, k) => values[k] === 0 || values[k] * values[k + 1] < 0).slice(0, 20);
    shapes.push(...roots.map((root) => verticalLine(root, theme.series[2], 'dot')));
  }
  return shapes;
}

function contours(theme: Theme, { x, objective, violation, equalities, maximize }: Surface, y: Axis): Data[] {
  const grid = <T>(values: T[]): T[][] => inRows(values, x.ticks.length);
  const shared = { type: 'contour', x: x.ticks, y: y.ticks, showscale: false, hoverinfo: 'skip' };
  const crossesZero = (values: number[]): boolean =>
    values.some((value) => value > 0) && values.some((value) => value < 0);
  const traces: object[] = [];
  if (objective.some(Number.isFinite)) {
    const shaded = {
      ...shared,
      z: grid(contourNumbers(objective, maximize)),
      contours: { start: 1, end: levels - 1, size: 1, coloring: 'fill' },
      colorscale: [
        [0, mix(theme.series[0], theme.background, 0.36)],
        [1, theme.background],
      ],
      line: { color: fade(theme.text, 0.22), width: 0.6 },
    };
    const text = grid(objective.map((value) => formatNumber(value, 6)));
    traces.push({
      ...shaded,
      text,
      hoverinfo: undefined,
      hovertemplate: 'objective %{text}<extra></extra>',
      showlegend: false,
    });
  }
  if (violation) {
    const region = { type: 'constraint', operation: '<=', value: 0 };
    traces.push({
      ...shared,
      name: 'infeasible',
      z: grid(drawable(violation)),
      contours: region,
      fillcolor: fade(theme.red, 0.18),
      line: { color: fade(theme.red, 0.7), width: 1 },
    });
  }
  for (const { label, values } of equalities.filter((equality) => crossesZero(equality.values))) {
    const level = { type: 'constraint', operation: '=', value: 0 };
    traces.push({
      ...shared,
      name: plain(label, 24),
      z: grid(drawable(values)),
      contours: level,
      line: { color: theme.series[2], width: 1.5, dash: 'dash' },
    });
  }
  return traces as Data[];
}

/** What a reader needs in order not to be misled by the picture. */
export function sliceNote({ y, held, objective }: Surface, through: string): string {
  const notes = [
    y && 'The objective is better where the colour is stronger.',
    held > 0 &&
      `A slice through ${through}, with ${counted(held, 'other variable')} held still; paths are projected onto it.`,
    objective.some((value) => !Number.isFinite(value)) && 'Blank parts are undefined.',
    objective.length < (y ? 1000 : 60) && 'The functions are slow to evaluate, so the grid is coarse.',
  ];
  return notes.filter(Boolean).join(' ');
}
