import type { JSX } from 'preact';
import type { Cell, RunOutput, Trace } from '../../src/protocol/outputs.ts';
import { evenly, outline } from '../../src/protocol/thin.ts';
import { residualKeys, residualNames } from '../components/run-tables.tsx';
import { Chart } from './chart.tsx';
import type { ChartProps } from './chart.tsx';
import { axis, countAxis, crosses, curve, drawable, marks, suitsLog } from './figure.ts';
import type { Figure, Series } from './figure.ts';
import { plain } from './plotly.ts';
import type { Theme } from './theme.ts';

const drawnPoints = 1500;

/** One column of the trace against its steps. */
export function traceCurve(
  theme: Theme,
  k: number,
  name: string,
  trace: Trace,
  values: Cell[],
  log: boolean,
  more?: Series,
): Series {
  const y = drawable(values, log);
  const kept = outline(
    y.map((value) => value ?? NaN),
    drawnPoints,
  );
  return curve(
    theme,
    k,
    name,
    kept.map((i) => trace.index[i]),
    kept.map((i) => y[i]),
    more,
  );
}

export function refusalMarks(theme: Theme, trace: Trace, values: Cell[], log: boolean, showlegend = false): Series[] {
  return (['rejected', 'invalid'] as const).flatMap((outcome) => {
    const all = trace.outcome.flatMap((other, k) => (other === outcome ? [k] : []));
    const kept = evenly(all.length, 200).map((k) => all[k]);
    if (kept.length === 0) return [];
    const marker = outcome === 'rejected' ? crosses(theme.red) : { symbol: 'circle-open', size: 8, color: theme.red };
    const name = outcome === 'rejected' ? 'rejected' : 'undefined trial';
    const y = drawable(
      kept.map((k) => values[k]),
      log,
    );
    return [
      marks(
        name,
        kept.map((k) => trace.index[k]),
        y,
        marker as Series['marker'],
        { showlegend, hovertemplate: `${name}<extra></extra>` },
      ),
    ];
  });
}

/** Where the solve began again, with the reason on hover. */
function restartMarks(theme: Theme, trace: Trace, values: Cell[], log: boolean, showlegend = false): Series[] {
  const reasons = trace.details.find(({ name }) => name === 'restart')?.values ?? [];
  const kept = reasons.flatMap((reason, k) => (typeof reason === 'string' ? [k] : []));
  if (kept.length === 0) return [];
  const marker = { symbol: 'diamond-open', size: 9, color: theme.text } as const;
  const hover = { text: kept.map((k) => plain(String(reasons[k]))), hovertemplate: '%{text}<extra></extra>' };
  return [
    marks(
      'restart',
      kept.map((k) => trace.index[k]),
      drawable(
        kept.map((k) => values[k]),
        log,
      ),
      marker,
      { showlegend, ...hover },
    ),
  ];
}

export function stepFigure(trace: Trace, data: Series[], log: boolean, showlegend = false): Figure {
  return { data, layout: { xaxis: countAxis('step', trace.total - 1), yaxis: axis('', log), showlegend } };
}

function objectiveFigure(theme: Theme, trace: Trace): Figure {
  const log = suitsLog(trace.objective);
  const data = [
    traceCurve(theme, 0, 'objective', trace, trace.objective, log, { showlegend: false, yhoverformat: '.10~g' }),
    ...refusalMarks(theme, trace, trace.objective, log, true),
    ...restartMarks(theme, trace, trace.objective, log, true),
  ];
  return stepFigure(trace, data, log, true);
}

function residualFigure(theme: Theme, { trace, tolerance }: RunOutput): Figure {
  const curves = residualKeys.flatMap((key, k) =>
    trace[key].some((value) => value !== 0)
      ? [traceCurve(theme, k, residualNames[key], trace, trace[key], true, { yhoverformat: '.3~g' })]
      : [],
  );
  const figure = stepFigure(
    trace,
    [
      ...curves,
      ...refusalMarks(theme, trace, trace.stationarity, true),
      ...restartMarks(theme, trace, trace.stationarity, true),
    ],
    true,
    true,
  );
  // Unseen points keep the tolerance within the axis, and give an empty plot a scale.
  const isEmpty = !residualKeys.some((key) => trace[key].some((value) => value > 0 && value < Infinity));
  const reach = [tolerance / 3, isEmpty ? 1 : tolerance];
  figure.data.push(marks('tolerance', [0, 0], reach, { opacity: 0 }, { showlegend: false, hoverinfo: 'skip' }));
  const label = {
    text: 'tolerance',
    textposition: 'start',
    yanchor: 'bottom',
    font: { size: 10, color: theme.muted },
  } as const;
  figure.layout.shapes = [
    {
      type: 'line',
      xref: 'paper',
      x0: 0,
      x1: 1,
      y0: tolerance,
      y1: tolerance,
      line: { color: theme.muted, width: 1, dash: 'dot' },
      label,
    },
  ];
  return figure;
}

export function Convergence({
  run,
  ...shared
}: { run: RunOutput } & Pick<ChartProps, 'height' | 'step' | 'onSelect'>): JSX.Element {
  const { trace, problem } = run;
  const zero = residualKeys.filter((key) => trace[key].every((value) => value === 0)).map((key) => residualNames[key]);
  const zeros = zero.length > 0 ? [`${zero.length > 1 && zero.length < 4 ? 'the others' : zero.join(', ')}: 0`] : [];
  const unknown = trace.stationarity.every(Number.isNaN) ? ['stationarity: unknown'] : [];
  return (
    <div class="k-charts">
      {problem.goal !== 'feasibility' && (
        <Chart
          title={problem.goal === 'least-squares' ? 'Sum of squares' : 'Objective'}
          figure={(theme) => objectiveFigure(theme, trace)}
          inputs={[trace]}
          {...shared}
        />
      )}
      <Chart
        title="KKT residuals"
        aside={(trace.total > 0 && [...unknown, ...zeros].join('; ')) || undefined}
        figure={(theme) => residualFigure(theme, run)}
        inputs={[trace]}
        {...shared}
      />
    </div>
  );
}

export function FitResiduals({ residuals }: { residuals: NonNullable<RunOutput['residuals']> }): JSX.Element {
  const figure = (theme: Theme): Figure => ({
    data: [
      marks('residual', residuals.position, drawable(residuals.value), {
        color: theme.series[0],
        size: residuals.value.length > 300 ? 3 : 5,
      }),
    ],
    layout: {
      xaxis: countAxis('position', residuals.total - 1),
      yaxis: axis('', false, { zeroline: true, zerolinecolor: theme.muted }),
      showlegend: false,
    },
  });
  return <Chart title="Residuals at the solution" figure={figure} inputs={[residuals]} />;
}
