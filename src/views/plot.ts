import type { PlotOptions, PlotSeries } from '../api/host.ts';
import type { MimeBundle } from '../protocol/outputs.ts';
import { counted } from '../protocol/wording.ts';
import { bundle, clip, firstOf } from './bundle.ts';
import { outline } from '../protocol/thin.ts';

const keptSeries = 50;
const keptPoints = 10_000;

export function renderPlot(series: PlotSeries[], { title, xLabel, yLabel, logX, logY }: PlotOptions): MimeBundle {
  const pointsEach = keptPoints / Math.min(series.length, keptSeries);
  const points = series.reduce((total, { y }) => total + y.length, 0);
  return bundle(
    'plot',
    (room) => ({
      title: title && clip(title),
      xLabel: xLabel && clip(xLabel),
      yLabel: yLabel && clip(yLabel),
      logX,
      logY,
      series: firstOf(series, keptSeries, ({ x, y, name, style = 'line' }) => {
        const kept = outline(y, room(pointsEach));
        return {
          name: name && clip(name),
          style,
          total: y.length,
          x: kept.map((k) => (x ? x[k] : k)),
          y: kept.map((k) => y[k]),
        };
      }),
    }),
    (output) =>
      `Plot${output.title ? ` "${output.title}"` : ''}: ${counted(series.length, 'series', 'series')}, ${counted(points, 'point')}`,
  );
}
