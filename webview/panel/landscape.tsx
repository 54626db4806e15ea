import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { Landscape } from '../../src/protocol/inspector.ts';
import { Chart } from '../charts/chart.tsx';
import { crosses, curve, drawable, marks } from '../charts/figure.ts';
import type { Figure, Series } from '../charts/figure.ts';
import { sliceNote, surfaceFigure } from '../charts/surface.ts';
import { fade } from '../charts/theme.ts';
import type { Theme } from '../charts/theme.ts';
import { Choice, useUniqueId } from '../components/controls.tsx';
import { Answered, useQuery } from './kernel.tsx';
import type { Selection } from './selection.ts';

function landscapeFigure(theme: Theme, { surface, path, rejected, step, region }: Landscape, selected: number): Figure {
  const { data, layout } = surfaceFigure(theme, surface);
  const { at, from, trial } = step;
  const hovertemplate = 'step %{customdata}<br>%{x}, %{y}<extra></extra>';
  const part = (keep: (index: number) => boolean, color: string, more: Series): Series => {
    const kept = path.index.flatMap((index, k) => (keep(index) ? [k] : []));
    const [x, y, customdata] = [path.x, path.y, path.index].map((values) => kept.map((k) => values[k]));
    const marker = { color, size: path.index.length > 100 ? 3 : 5 };
    return curve(theme, 0, 'path', x, drawable(y), {
      mode: surface.y ? 'lines+markers' : 'markers',
      customdata,
      hovertemplate,
      marker,
      line: { color },
      ...more,
    });
  };
  const reached = path.index.findLast((index) => index <= selected) ?? 0;
  data.push(
    part((index) => index >= reached, fade(theme.text, 0.4), { showlegend: false }),
    part((index) => index <= reached, theme.text, {}),
  );
  if (rejected.index.length > 0) {
    data.push(
      marks('refused trials', rejected.x, drawable(rejected.y), crosses(theme.red), {
        customdata: rejected.index,
        hovertemplate,
      }),
    );
  }
  const accent = (name: string, x: number[], y: number[], more: Series): Series =>
    curve(theme, 1, name, x, drawable(y), { mode: 'lines', hoverinfo: 'skip', showlegend: false, ...more });
  if (from && region) {
    const angles = Array.from({ length: 97 }, (_, k) => (k * Math.PI) / 48);
    const [x, y] = [Math.cos, Math.sin].map((wave, side) =>
      angles.map((angle) => from[side] + region[side] * wave(angle)),
    );
    data.push(
      accent('trust region', x, y, {
        showlegend: true,
        line: { width: 1 },
        fill: 'toself',
        fillcolor: fade(theme.yellow, 0.08),
      }),
    );
  }
  if (from && trial) data.push(accent('trial', [from[0], trial[0]], [from[1], trial[1]], { line: { dash: 'dot' } }));
  if (from && surface.y) data.push(accent('step', [from[0], at[0]], [from[1], at[1]], { line: { width: 2.5 } }));
  data.push(
    marks(
      'selected',
      [at[0]],
      drawable([at[1]]),
      { color: theme.yellow, size: 11, line: { color: theme.background, width: 2 } },
      { hoverinfo: 'skip', showlegend: false },
    ),
  );
  return { data, layout };
}

export function LandscapeView({ run, step, onSelect }: Selection): JSX.Element {
  const listId = useUniqueId();
  const [axes, setAxes] = useState<[string, string]>(['', '']);
  const [zoom, setZoom] = useState<'path' | 'step'>('path');
  const asked = useQuery({ kind: 'landscape', iteration: step, axes, zoom }, run.state);
  const shown = asked.answer && 'result' in asked.answer ? asked.answer.result.surface : undefined;
  const picker = (side: 0 | 1): JSX.Element => (
    <label>
      {side === 0 ? 'Across' : 'Up'}
      <input
        type="text"
        list={listId}
        spellcheck={false}
        placeholder={(side === 0 ? shown?.x : shown?.y)?.label}
        onChange={({ currentTarget }) => setAxes(axes.with(side, currentTarget.value) as [string, string])}
      />
    </label>
  );
  return (
    <>
      <div class="k-bar">
        {run.problem.variables > 2 && (
          <>
            {picker(0)}
            {picker(1)}
            <datalist id={listId}>
              {run.solution?.variables.label.map((label, k) => (
                <option key={k} value={label} />
              ))}
            </datalist>
          </>
        )}
        <Choice label="Zoom" options={{ path: 'Whole path', step: 'This step' }} value={zoom} onChange={setZoom} />
      </div>
      <Answered asked={asked}>
        {(landscape, { iteration }) => (
          <>
            <Chart
              title="Landscape"
              aside={`at step ${iteration}`}
              height={380}
              figure={(theme) => landscapeFigure(theme, landscape, iteration)}
              inputs={[landscape]}
              onSelect={onSelect}
            />
            <p class="k-note">{sliceNote(landscape.surface, 'the selected point')}</p>
          </>
        )}
      </Answered>
    </>
  );
}
