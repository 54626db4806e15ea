import type { JSX } from 'preact';
import type { Spectrum } from '../../src/protocol/inspector.ts';
import { counted, formatNumber } from '../../src/protocol/wording.ts';
import { Chart } from '../charts/chart.tsx';
import { axis, countAxis, marks, suitsLog } from '../charts/figure.ts';
import type { Figure } from '../charts/figure.ts';
import { SparsityCharts } from '../charts/sparsity.tsx';
import type { Theme } from '../charts/theme.ts';
import { Empty, Values } from '../components/controls.tsx';
import { Answered, useQuery } from './kernel.tsx';
import type { Selection } from './selection.ts';

function spectrumFigure(theme: Theme, { eigenvalues, noise }: Spectrum): Figure {
  const kinds = [
    { name: 'negative', color: theme.red, holds: (value: number) => value < -noise },
    { name: 'zero, to rounding', color: theme.yellow, holds: (value: number) => Math.abs(value) <= noise },
    { name: 'positive', color: theme.series[0], holds: (value: number) => value > noise },
  ];
  const sizes = eigenvalues.map((value) => Math.max(Math.abs(value), noise));
  const data = kinds.flatMap(({ name, color, holds }) => {
    const kept = [...eigenvalues.keys()].filter((k) => holds(eigenvalues[k]));
    const hover = { text: kept.map((k) => formatNumber(eigenvalues[k], 6)), hovertemplate: '%{text}<extra></extra>' };
    return kept.length > 0
      ? [
          marks(
            name,
            kept.map((k) => k + 1),
            kept.map((k) => sizes[k]),
            { color, size: sizes.length > 60 ? 4 : 8 },
            hover,
          ),
        ]
      : [];
  });
  const yaxis = suitsLog(sizes)
    ? axis('size', true)
    : axis('size', false, { range: [-0.06, 1.06].map((share) => share * (Math.max(...sizes) || 1)) });
  return {
    data,
    layout: {
      xaxis: countAxis('eigenvalue, from the lowest', sizes.length),
      yaxis,
      hovermode: 'closest',
      showlegend: true,
    },
  };
}

function describe({ eigenvalues, noise, complete }: Spectrum): string {
  const [lowest] = eigenvalues;
  if (lowest < -noise) return 'A direction that keeps the active limits curves the wrong way.';
  if (!complete)
    return 'No direction among those tried curves the wrong way. These are Lanczos estimates, and the true spectrum may be wider.';
  return lowest <= noise
    ? 'A direction that keeps the active limits is flat.'
    : 'Every direction that keeps the active limits curves the right way.';
}

export function CurvatureView({ run, step }: Selection): JSX.Element {
  return (
    <Answered asked={useQuery({ kind: 'spectrum', iteration: step })}>
      {(spectrum, { iteration }) => {
        const { eigenvalues, noise, complete, active } = spectrum;
        if (eigenvalues.length === 0)
          return <Empty>The active limits leave no direction free, so the reduced Hessian is empty.</Empty>;
        const [lowest, highest] = [eigenvalues[0], eigenvalues[eigenvalues.length - 1]];
        const condition = lowest > noise ? `${complete ? '' : '≥ '}${formatNumber(highest / lowest, 3)}` : '–';
        const aside = `step ${iteration}, ${counted(active, 'active limit')}${run.problem.goal === 'maximize' ? ', objective negated' : ''}`;
        return (
          <>
            <Values
              class="k-tiles"
              entries={[
                [complete ? 'free directions' : 'directions tried', String(eigenvalues.length)],
                ['lowest', formatNumber(lowest, 4)],
                ['highest', formatNumber(highest, 4)],
                ['condition', condition],
              ]}
            />
            <Chart
              title="Spectrum of the reduced Hessian"
              aside={aside}
              height={240}
              figure={(theme) => spectrumFigure(theme, spectrum)}
              inputs={[spectrum]}
            />
            <p>{describe(spectrum)}</p>
          </>
        );
      }}
    </Answered>
  );
}

export function SparsityView({ step }: Selection): JSX.Element {
  return (
    <Answered asked={useQuery({ kind: 'structure', iteration: step })}>
      {(structure) =>
        structure.jacobian || structure.hessian ? (
          <SparsityCharts structure={structure} height={300} />
        ) : (
          <Empty>
            There is no sparsity to show: the functions were not traced, or the Hessian is too large to build.
          </Empty>
        )
      }
    </Answered>
  );
}
