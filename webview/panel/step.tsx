import type { JSX } from 'preact';
import type { StepProfile } from '../../src/protocol/inspector.ts';
import { formatNumber } from '../../src/protocol/wording.ts';
import { Chart } from '../charts/chart.tsx';
import { axis, curve, drawable, marks, verticalLine } from '../charts/figure.ts';
import type { Figure, Series } from '../charts/figure.ts';
import type { Theme } from '../charts/theme.ts';
import { Answered, useQuery } from './kernel.tsx';
import type { Selection } from './selection.ts';

function alongStep(theme: Theme, { fraction, taken }: StepProfile, values: number[], curves: Series[]): Figure {
  const at = (t: number, name: string, marker: Series['marker']): Series =>
    marks(name, [t], drawable([values[fraction.indexOf(t)]]), marker, { hoverinfo: 'skip' });
  const data = [...curves];
  if (Math.abs(taken - 1) > 1e-9) data.push(at(1, 'tried', { color: theme.red, size: 8, symbol: 'x' }));
  if (taken !== 0) data.push(at(taken, 'taken', { color: theme.series[2], size: 8 }));
  const xaxis = axis('fraction of the trial step', false, { showgrid: false, hoverformat: '.3~g' });
  return {
    data,
    layout: {
      xaxis,
      yaxis: axis('', false, { hoverformat: '.10~g' }),
      showlegend: true,
      shapes: [verticalLine(1, theme.muted, 'dot')],
    },
  };
}

function explain({ fraction, objective, model, tangent, violation, taken }: StepProfile): string {
  const end = fraction.indexOf(1);
  const change = (values: number[]): string => {
    const difference = values[end] - values[0];
    return difference === 0
      ? 'no change'
      : `a ${difference < 0 ? 'fall' : 'rise'} of ${formatNumber(Math.abs(difference), 3)}`;
  };
  const sentences = [
    Number.isFinite(objective[end])
      ? `At the trial point the ${tangent ? 'tangent' : 'model'} predicted ${change(model)}, and the objective had ${change(objective)}.`
      : 'The objective is undefined at the trial point, or that point is outside the bounds.',
    violation &&
      !Number.isNaN(violation[end]) &&
      violation[end] !== violation[0] &&
      `The largest violation went from ${formatNumber(violation[0], 3)} to ${formatNumber(violation[end], 3)}.`,
    taken === 0
      ? 'The step was refused.'
      : Math.abs(taken - 1) > 1e-9 && `The method took ${formatNumber(taken, 3)} of the step.`,
  ];
  return sentences.filter(Boolean).join(' ');
}

export function StepView({ step }: Selection): JSX.Element {
  return (
    <Answered asked={useQuery({ kind: 'step', iteration: step })}>
      {(profile, { iteration }) => {
        const { fraction, objective, model, tangent, violation } = profile;
        const line = (theme: Theme, k: number, name: string, values: number[], dash?: 'dash'): Series =>
          curve(theme, k, name, fraction, drawable(values), { mode: 'lines', line: { dash } });
        const againstModel = (theme: Theme): Figure =>
          alongStep(theme, profile, objective, [
            line(theme, 0, 'objective', objective),
            line(theme, 1, tangent ? 'tangent' : 'model', model, 'dash'),
          ]);
        return (
          <>
            <div class="k-charts">
              <Chart
                title="Along the step"
                aside={`step ${iteration}`}
                height={260}
                figure={againstModel}
                inputs={[profile]}
              />
              {violation && (
                <Chart
                  title="Largest violation"
                  height={260}
                  figure={(theme) => alongStep(theme, profile, violation, [line(theme, 3, 'violation', violation)])}
                  inputs={[profile]}
                />
              )}
            </div>
            <p>{explain(profile)}</p>
          </>
        );
      }}
    </Answered>
  );
}
