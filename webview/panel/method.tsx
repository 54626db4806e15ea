import type { JSX } from 'preact';
import { useMemo } from 'preact/hooks';
import type { Column, RunOutput, Trace } from '../../src/protocol/outputs.ts';
import { evenly } from '../../src/protocol/thin.ts';
import { Chart } from '../charts/chart.tsx';
import { refusalMarks, stepFigure, traceCurve } from '../charts/convergence.tsx';
import { marks, suitsLog } from '../charts/figure.ts';
import type { Figure } from '../charts/figure.ts';
import type { Theme } from '../charts/theme.ts';
import { describeOrder, orderEstimates } from './order.ts';
import type { OrderEstimate } from './order.ts';
import type { Selection } from './selection.ts';

const titles = new Map([
  ['radius', 'Trust-region radius'],
  ['ratio', 'Actual over predicted reduction'],
  ['penalty', 'Penalty parameter'],
  ['barrier', 'Barrier parameter'],
  ['reference', 'Nonmonotone reference'],
  ['stepLength', 'Step length'],
]);

/** `dualStepLength` becomes `Dual step length`. */
function titleOf(name: string): string {
  const words = name.replace(/(?<=[a-z])[A-Z](?=[a-z])/g, (capital) => ` ${capital.toLowerCase()}`);
  return titles.get(name) ?? words.replace(/^[a-z](?=[a-z])/, (first) => first.toUpperCase());
}

function columnFigure(theme: Theme, { trace, problem }: RunOutput, { name, values }: Column): Figure {
  const isRatio = name === 'ratio';
  // A ratio matters between 0 and 1, and a rejected step's can be hugely negative.
  const shown = isRatio
    ? values.map((value) => (typeof value === 'number' ? Math.max(-1, Math.min(value, 2)) : value))
    : values;
  const log = !isRatio && suitsLog(values);
  const data = [traceCurve(theme, 0, name, trace, shown, log), ...refusalMarks(theme, trace, shown, log)];
  // With constraints the reference is that of a merit function, and under maximize that of the negated objective.
  const boundsObjective = name === 'reference' && problem.constraints === 0 && problem.goal !== 'maximize';
  if (boundsObjective) data.push(traceCurve(theme, 1, 'objective', trace, trace.objective, log));
  return stepFigure(trace, data, log, boundsObjective);
}

function orderFigure(theme: Theme, trace: Trace, estimates: OrderEstimate[]): Figure {
  const kept = evenly(estimates.length, 1000).map((k) => estimates[k]);
  const points = marks(
    'order',
    kept.map(({ step }) => step),
    kept.map(({ order }) => Math.min(order, 3)),
    { color: theme.series[0], size: kept.length > 100 ? 3 : 5 },
  );
  const { data, layout } = stepFigure(trace, [points], false);
  return {
    data,
    layout: {
      ...layout,
      xaxis: { ...layout.xaxis, range: [-0.04 * trace.total, 1.04 * trace.total - 1] },
      yaxis: { ...layout.yaxis, range: [0, 3.2], dtick: 1 },
    },
  };
}

function varies({ values }: Column): boolean {
  return new Set(values.filter((value) => value !== null)).size > 1;
}

export function MethodView({ run, step, onSelect }: Selection): JSX.Element {
  const { trace } = run;
  const estimates = useMemo(() => orderEstimates(trace), [trace]);
  const numeric = trace.details.filter(({ values }) => values.some((value) => typeof value === 'number'));
  const columns = [
    ...numeric.filter(({ name }) => titles.has(name)),
    { name: 'Step norm', values: trace.stepNorm },
    ...numeric.filter((column) => !titles.has(column.name) && varies(column)),
  ];
  const shared = { height: 150, inputs: [trace], step, onSelect };
  return (
    <>
      <p>{describeOrder(estimates, step)}</p>
      <div class="k-charts">
        <Chart
          title="Order of convergence"
          aside="estimated, cut at 3"
          figure={(theme) => orderFigure(theme, trace, estimates)}
          {...shared}
        />
        {columns.map((column) => (
          <Chart
            key={column.name}
            title={titleOf(column.name)}
            aside={column.name === 'ratio' ? 'cut to -1…2' : undefined}
            figure={(theme) => columnFigure(theme, run, column)}
            {...shared}
          />
        ))}
      </div>
    </>
  );
}
