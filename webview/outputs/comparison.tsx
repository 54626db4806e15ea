import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { ComparisonOutput, Cost, Curve, Profile, Surface } from '../../src/protocol/outputs.ts';
import { seriesState } from '../../src/protocol/progress.ts';
import { counted, formatCount, successName } from '../../src/protocol/wording.ts';
import { Chart } from '../charts/chart.tsx';
import { axis, curve, drawable, suitsLog } from '../charts/figure.ts';
import type { Figure } from '../charts/figure.ts';
import { sliceNote, surfaceFigure } from '../charts/surface.ts';
import type { Theme } from '../charts/theme.ts';
import { Choice, Progress, Tabs } from '../components/controls.tsx';
import { field } from '../components/columns.ts';
import { Table } from '../components/table.tsx';
import { earlyEnd, Headline } from '../components/verdict.tsx';
import { SolveTable, summaryColumns } from './solves.tsx';

const costNames: Record<Cost, string> = { iterations: 'Iterations', evaluations: 'Evaluations', seconds: 'Time' };

function curvesFigure(theme: Theme, curves: Curve[], cost: Cost, quantity: 'error' | 'objective'): Figure {
  const log = quantity === 'error' || suitsLog(curves.flatMap(({ objective }) => objective));
  const ends = curves.map((one) => one[cost].at(-1) ?? 0).filter((end) => end > 0);
  // One slow method would squeeze the others against the axis.
  const logX = Math.max(...ends) > 30 * Math.min(...ends);
  const longest = Math.max(...curves.map(({ iterations }) => iterations.length));
  const data = curves.map((one, k) =>
    curve(theme, k, one.method, one[cost], drawable(one[quantity], log), {}, longest),
  );
  return {
    data,
    layout: {
      xaxis: axis(cost, logX, { showgrid: false }),
      yaxis: axis('', log),
      hovermode: 'closest',
      showlegend: true,
    },
  };
}

function Curves({ curves }: { curves: Curve[] }): JSX.Element {
  const [cost, setCost] = useState<Cost>('iterations');
  const [quantity, setQuantity] = useState<'error' | 'objective'>('error');
  return (
    <>
      <div class="k-bar">
        <Choice
          label="Quantity"
          options={{ error: 'KKT residual', objective: 'Objective' }}
          value={quantity}
          onChange={setQuantity}
        />
        <span class="k-bar">
          <span class="k-muted">against</span>
          <Choice label="Cost" options={costNames} value={cost} onChange={setCost} />
        </span>
      </div>
      <Chart
        title={quantity === 'error' ? 'Largest KKT residual' : 'Objective'}
        height={260}
        figure={(theme) => curvesFigure(theme, curves, cost, quantity)}
        inputs={[curves, cost, quantity]}
      />
    </>
  );
}

function pathsFigure(theme: Theme, surface: Surface, curves: Curve[]): Figure {
  const { data, layout } = surfaceFigure(theme, surface);
  const paths = curves.flatMap(({ method, path }, k) =>
    path ? [curve(theme, k, method, path.x, drawable(path.y))] : [],
  );
  return { data: [...data, ...paths], layout };
}

function profileFigure(theme: Theme, { methods }: Profile): Figure {
  const last = 1.25 * Math.max(2, ...methods.map(({ ratio }) => ratio.at(-1) ?? 1));
  const data = methods.map(({ method, ratio, share }, k) => {
    const [x, y] =
      ratio[0] === 1
        ? [ratio, share]
        : [
            [1, ...ratio],
            [0, ...share],
          ];
    return curve(theme, k, method, [...x, last], [...y, y[y.length - 1]], { mode: 'lines', line: { shape: 'hv' } });
  });
  const doublings = Math.ceil(Math.log2(last) / 8);
  const tickvals = Array.from({ length: 9 }, (_, k) => 2 ** (k * doublings));
  return {
    data,
    layout: {
      xaxis: axis('within this factor of the best method', true, { tickvals, showgrid: false }),
      yaxis: axis('problems solved', false, { range: [-0.02, 1.03], tickformat: '.0%', hoverformat: '.0%' }),
      hovermode: 'closest',
      showlegend: true,
    },
  };
}

function Profiles({ profiles }: { profiles: Profile[] }): JSX.Element {
  const [cost, setCost] = useState<Cost>('evaluations');
  const profile = profiles.find((one) => one.cost === cost) ?? profiles[0];
  return (
    <>
      <Choice label="Cost" options={costNames} value={cost} onChange={setCost} />
      <Chart
        title="Performance profile"
        aside={`by ${costNames[cost].toLowerCase()}`}
        height={260}
        figure={(theme) => profileFigure(theme, profile)}
        inputs={[profile]}
      />
      <p class="k-note">
        Higher is better. A problem counts as solved at any locally optimal point, or any feasible one if it has no
        objective; a run that was skipped or not made counts as unsolved.
      </p>
    </>
  );
}

export function ComparisonView({ comparison, live }: { comparison: ComparisonOutput; live: boolean }): JSX.Element {
  const { planned, problems, methods, solves, curves, surface, profiles } = comparison;
  const state = seriesState(comparison, live);
  const [solved, attempted] = (['solved', 'attempted'] as const).map((key) =>
    methods.reduce((total, method) => total + method[key], 0),
  );
  const facts = [`${formatCount(solved)} of ${counted(attempted, 'run')} ${successName(comparison)}`];
  if (solves.total > attempted) facts.push(`${formatCount(solves.total - attempted)} skipped`);
  if (solves.total < planned)
    facts.push(`${formatCount(planned - solves.total)} not run${state === 'running' ? ' yet' : ''}`);
  const subject = problems === 1 ? solves.items[0].problem : counted(problems, 'problem');
  const methodColumns = [
    field<(typeof methods)[number]>('method', 'method', { kind: 'text' }),
    field<(typeof methods)[number]>('solved', successName(comparison), { meter: (row) => row.solved / problems }),
    field<(typeof methods)[number]>('attempted', 'attempted'),
  ];
  const early = earlyEnd(state, 'comparison');
  const scope = `${counted(methods.length, 'method')} on ${subject}`;
  const heading = (
    <>
      {state === 'finished' ? (
        <Headline title={scope} facts={facts} />
      ) : (
        <Headline
          icon={early?.icon ?? 'running'}
          title={early?.title ?? 'Comparing'}
          facts={solves.total > 0 ? [scope, ...facts] : [`0 of ${counted(planned, 'run')} done`]}
        >
          {early?.note}
        </Headline>
      )}
      {state === 'running' && <Progress done={solves.total} planned={planned} />}
    </>
  );
  if (solves.total === 0) return heading;
  return (
    <>
      {heading}
      <Tabs
        label="Views of the comparison"
        tabs={[
          curves && { name: 'Convergence', content: () => <Curves curves={curves} /> },
          profiles && { name: 'Profiles', content: () => <Profiles profiles={profiles} /> },
          profiles && {
            name: 'Methods',
            content: () => <Table label="methods" rows={methods} columns={methodColumns} />,
          },
          {
            name: 'Runs',
            content: () => (
              <SolveTable
                label="runs"
                solves={solves}
                columns={summaryColumns(solves.items, 'Skipped')}
                kept="failures first"
              />
            ),
          },
          surface &&
            curves && {
              name: 'Paths',
              content: () => (
                <>
                  <Chart
                    title="Paths"
                    height={360}
                    figure={(theme) => pathsFigure(theme, surface, curves)}
                    inputs={[surface]}
                  />
                  <p class="k-note">{sliceNote(surface, 'the best solution')}</p>
                </>
              ),
            },
        ]}
      />
    </>
  );
}
