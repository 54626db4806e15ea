import type { Data } from 'plotly.js';
import type { JSX } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import type { Activity, History } from '../../src/protocol/outputs.ts';
import { violationOf } from '../../src/protocol/rows.ts';
import { highest } from '../../src/protocol/thin.ts';
import { Chart } from '../charts/chart.tsx';
import { axis, countAxis, curve, drawable, marks } from '../charts/figure.ts';
import type { Figure } from '../charts/figure.ts';
import { plain } from '../charts/plotly.ts';
import { fade } from '../charts/theme.ts';
import type { Theme } from '../charts/theme.ts';
import { Empty, Thinning } from '../components/controls.tsx';
import { families } from '../components/run-tables.tsx';
import type { Family } from '../components/run-tables.tsx';
import { Answered, useQuery } from './kernel.tsx';
import type { Selection } from './selection.ts';

/** One variable or constraint over the steps of a history. */
interface Track {
  family: Family;
  label: string;
  lower: number;
  upper: number;
  value: number[];
  multiplier: number[];
  active: Activity[];
}

const shownCurves = 8;
const shownTimelines = 30;

function tracksOf(history: History, filter: string): Track[] {
  const tracks = families.flatMap((family) => {
    const { label, lower, upper } = history[family];
    const over = <K extends 'value' | 'multiplier' | 'active'>(key: K, k: number): Track[K] =>
      history.steps.map((step) => step[family][key][k]) as Track[K];
    return label.map((name, k) => ({
      family,
      label: name,
      lower: lower[k],
      upper: upper[k],
      value: over('value', k),
      multiplier: over('multiplier', k),
      active: over('active', k),
    }));
  });
  return tracks.filter(({ label }) => label.toLowerCase().includes(filter.trim().toLowerCase()));
}

function most(tracks: Track[], limit: number, score: (track: Track) => number): Track[] {
  return highest(tracks.length, limit, (k) => score(tracks[k])).map((k) => tracks[k]);
}

const changes = ({ active }: Track): number => active.filter((side, k) => side !== (active[k - 1] ?? '')).length;

function curvesFigure(theme: Theme, steps: number[], tracks: Track[], key: 'value' | 'multiplier'): Figure {
  const data = tracks.map((track, k) =>
    curve(theme, k, track.label, steps, drawable(track[key]), { legendgroup: String(k) }),
  );
  const drawn = tracks.flatMap(({ value }) => value).filter(Number.isFinite);
  const [low, high] = [Math.min(...drawn), Math.max(...drawn)];
  // A distant bound would flatten the curves.
  const near = (bound: number): boolean => Math.max(low - bound, bound - high) <= 2 * (high - low);
  const ends = [steps[0], steps[steps.length - 1]];
  const bounds = (key === 'value' ? tracks : []).flatMap(({ lower, upper }, k) =>
    [lower, upper].filter(near).map((bound) =>
      curve(theme, k, 'bound', ends, [bound, bound], {
        mode: 'lines',
        line: { dash: 'dot', width: 1 },
        legendgroup: String(k),
        showlegend: false,
        hoverinfo: 'skip',
      }),
    ),
  );
  return {
    data: [...bounds, ...data],
    layout: { xaxis: countAxis('step', ends[1]), yaxis: axis(''), showlegend: true },
  };
}

const standings = ['inactive', 'at lower limit', 'at upper limit', 'equality holds', 'violated'];

function timelineFigure(theme: Theme, steps: number[], tracks: Track[], tolerance: number): Figure {
  const colors = [theme.grid, ...[0, 3, 2].map((k) => fade(theme.series[k], 0.85)), fade(theme.red, 0.6)];
  const z = tracks.map(({ value, lower, upper, active }) =>
    value.map((at, k) =>
      violationOf(at, lower, upper) > Math.max(tolerance, 1e-6) * Math.max(1, Math.abs(at))
        ? 4
        : ['', 'lower', 'upper', 'equal'].indexOf(active[k]),
    ),
  );
  const heatmap = {
    type: 'heatmap',
    x: steps,
    z,
    text: z.map((row, k) => row.map((standing) => `${plain(tracks[k].label)}: ${standings[standing]}`)),
    zmin: -0.5,
    zmax: colors.length - 0.5,
    colorscale: colors.flatMap((color, k) => [
      [k / colors.length, color],
      [(k + 1) / colors.length, color],
    ]),
    xgap: steps.length <= 60 ? 1 : 0,
    ygap: 3,
    showscale: false,
    hovertemplate: 'step %{x}<br>%{text}<extra></extra>',
  };
  const key = standings.flatMap((name, k) =>
    z.some((row) => row.includes(k))
      ? [marks(name, [NaN], [null], { color: colors[k], symbol: 'square', size: 10 }, { hoverinfo: 'none' })]
      : [],
  );
  const ticks = { tickvals: tracks.map((_, k) => k), ticktext: tracks.map(({ label }) => plain(label, 20)) };
  const yaxis = axis('', false, { ...ticks, range: [tracks.length - 0.5, -0.5], showgrid: false });
  return {
    data: [heatmap as unknown as Data, ...key],
    layout: { xaxis: countAxis('step', steps[steps.length - 1]), yaxis, hovermode: 'closest', showlegend: true },
  };
}

function HistoryCharts({
  history,
  filter,
  run,
  step,
  onSelect,
}: Selection & { history: History; filter: string }): JSX.Element {
  const tracks = useMemo(() => tracksOf(history, filter), [history, filter]);
  if (tracks.length === 0) return <Empty>No variable or constraint has such a name.</Empty>;
  const steps = history.steps.map(({ index }) => index);
  const shared = { inputs: [tracks], step, onSelect };
  const variables = most(
    tracks.filter(({ family }) => family === 'variables'),
    shownCurves,
    changes,
  );
  const priced = most(
    tracks.filter(({ multiplier }) => multiplier.some((price) => price !== 0)),
    shownCurves,
    ({ multiplier }) => Math.abs(multiplier[multiplier.length - 1]),
  );
  const limited = most(
    tracks.filter(({ lower, upper }) => lower > -Infinity || upper < Infinity),
    shownTimelines,
    changes,
  );
  const curves = (title: string, aside: string, chosen: Track[], key: 'value' | 'multiplier'): JSX.Element | false =>
    chosen.length > 0 && (
      <Chart
        title={title}
        aside={aside}
        height={200}
        figure={(theme) => curvesFigure(theme, steps, chosen, key)}
        {...shared}
      />
    );
  return (
    <>
      <div class="k-charts">
        {curves('Variables', 'bounds are dotted', variables, 'value')}
        {curves('Multipliers', 'as shadow prices', priced, 'multiplier')}
      </div>
      {limited.length > 0 && (
        <Chart
          title="Active set"
          height={44 + 18 * limited.length}
          figure={(theme) => timelineFigure(theme, steps, limited, run.tolerance)}
          {...shared}
        />
      )}
      <Thinning shown={steps.length} total={run.trace.total} what="steps" />
    </>
  );
}

export function LimitsView(selection: Selection): JSX.Element {
  const { history, problem, trace } = selection.run;
  const [filter, setFilter] = useState('');
  const asked = useQuery({ kind: 'history', filter }, trace.total);
  return (
    <>
      {problem.variables + problem.constraints > shownCurves && (
        <div class="k-bar">
          <input
            type="search"
            placeholder="Filter by name"
            aria-label="Filter by name"
            value={filter}
            onInput={({ currentTarget }) => setFilter(currentTarget.value)}
          />
          <span class="k-note">Each plot shows the few that change most.</span>
        </div>
      )}
      <Answered asked={asked} saved={history && <HistoryCharts {...selection} history={history} filter={filter} />}>
        {(result) => <HistoryCharts {...selection} history={result} filter={filter} />}
      </Answered>
    </>
  );
}
