import type { JSX } from 'preact';
import { useContext, useState } from 'preact/hooks';
import type { BatchOutput, MultistartOutput, SolveSummary, Thinned } from '../../src/protocol/outputs.ts';
import { seriesState } from '../../src/protocol/progress.ts';
import {
  counted,
  formatCount,
  formatNumber,
  formatSeconds,
  leastBadStart,
  missedStarts,
  objectiveOf,
  statusName,
  unboundedStart,
} from '../../src/protocol/wording.ts';
import { Progress, Thinning } from '../components/controls.tsx';
import type { GridColumn } from '../components/columns.ts';
import { field } from '../components/columns.ts';
import { Table } from '../components/table.tsx';
import { earlyEnd, Headline, toneOf } from '../components/verdict.tsx';
import { Editor } from '../editor.ts';

type SummaryColumn = GridColumn<SolveSummary>;

const verdictColumn = (withoutResult: string): SummaryColumn => ({
  key: 'verdict',
  title: 'verdict',
  kind: 'text',
  cell: ({ result, goal }) => (result ? statusName(result.status, goal) : withoutResult),
  tone: ({ result }) => (result ? toneOf(result.status) : 'muted'),
});

function objectiveColumns(solves: SolveSummary[]): SummaryColumn[] {
  const hasAny = solves.some((solve) => objectiveOf(solve) !== undefined);
  return hasAny ? [{ key: 'objective', title: 'objective', cell: objectiveOf }] : [];
}

/** The problem, the objective and the note are left out where they say nothing. */
export function summaryColumns(solves: SolveSummary[], withoutResult = 'No result'): SummaryColumn[] {
  const columns: (SummaryColumn | false)[] = [
    solves.some(({ problem }) => problem !== solves[0].problem) && field('problem', 'problem', { kind: 'text' }),
    field('method', 'method', { kind: 'text' }),
    verdictColumn(withoutResult),
    ...objectiveColumns(solves),
    { key: 'iterations', title: 'iterations', cell: ({ result }) => result?.iterations },
    { key: 'evaluations', title: 'evaluations', cell: ({ result }) => result?.evaluations },
    { key: 'seconds', title: 'seconds', digits: 2, cell: ({ result }) => result?.seconds },
    solves.some(({ message }) => message) && field('message', 'note', { kind: 'text', tone: () => 'muted' }),
  ];
  return columns.filter((column) => !!column);
}

export function SolveTable<R extends SolveSummary>({
  label,
  solves,
  columns,
  kept,
}: {
  label: string;
  solves: Thinned<R>;
  columns: GridColumn<R>[];
  kept: string;
}): JSX.Element {
  const send = useContext(Editor);
  const inspectable = send && solves.items.some(({ solve }) => solve);
  const inspect = ({ solve }: R): void => (solve ? send?.({ type: 'open-inspector', solve }) : undefined);
  return (
    <>
      <Table label={label} rows={solves.items} columns={columns} onPick={inspectable ? inspect : undefined} />
      <Thinning shown={solves.items.length} total={solves.total} what={`${label}, ${kept}`} />
    </>
  );
}

export function BatchView({ batch: { counts, seconds, solves } }: { batch: BatchOutput }): JSX.Element {
  const [open, setOpen] = useState(false);
  const facts = counts.map(({ status, goal, count }) => `${statusName(status, goal)}: ${formatCount(count)}`);
  const toggle = (
    <button class="k-button k-link" aria-expanded={open} onClick={() => setOpen(!open)}>
      {open ? 'Hide the list' : 'List them'}
    </button>
  );
  return (
    <>
      <Headline
        icon={counts.every(({ status }) => status === 'optimal') ? 'good' : 'warning'}
        title={counted(solves.total, 'solve')}
        facts={[...facts, formatSeconds(seconds)]}
        action={toggle}
      />
      {open && (
        <SolveTable
          label="solves"
          solves={solves}
          columns={[field<SolveSummary & { number: number }>('number', 'solve'), ...summaryColumns(solves.items)]}
          kept="failures first"
        />
      )}
    </>
  );
}

export function MultistartView({ multistart, live }: { multistart: MultistartOutput; live: boolean }): JSX.Element {
  const { planned, finished, labels, optima, unbounded, leastBad } = multistart;
  const state = seriesState(multistart, live);
  const early = earlyEnd(state, 'multistart');
  const best = optima.items.at(0)?.result;
  const isFeasibility = optima.items.at(0)?.goal === 'feasibility';
  const starts =
    finished < planned ? `${formatCount(finished)} of ${counted(planned, 'start')}` : counted(finished, 'start');
  const found = counted(optima.total, isFeasibility ? 'distinct feasible point' : 'distinct local solution');
  const nothing = state === 'running' ? 'No solution yet' : 'No solution found';
  const tone = toneOf(unbounded ? 'unbounded' : (best?.status ?? 'failed'));
  const bestName = state === 'finished' ? 'best objective' : 'best so far';
  const mostHits = Math.max(...optima.items.map(({ hits }) => hits));
  const columns: GridColumn<MultistartOutput['optima']['items'][number]>[] = [
    ...objectiveColumns(optima.items),
    field('hits', 'times reached', { meter: ({ hits }) => hits / mostHits }),
    ...labels.items.map((title, k) => ({ key: `x ${k}`, title, digits: 6, cell: ({ x }: { x: number[] }) => x[k] })),
  ];
  return (
    <>
      <Headline
        icon={state === 'running' ? 'running' : early && !unbounded ? early.icon : tone}
        title={unbounded ? statusName('unbounded') : (early?.title ?? (best ? found : nothing))}
        facts={[
          ...(unbounded || early ? [found] : []),
          ...(best && !unbounded && !isFeasibility ? [`${bestName} ${formatNumber(best.objective)}`] : []),
          starts,
          ...missedStarts(multistart),
        ]}
      >
        {unbounded && <p class="k-muted">{unboundedStart}</p>}
        {leastBad && <p class="k-muted">{leastBadStart(leastBad)}</p>}
        {early?.note}
      </Headline>
      {state === 'running' && <Progress done={finished} planned={planned} />}
      {optima.total > 0 && <SolveTable label="solutions" solves={optima} columns={columns} kept="best first" />}
      <Thinning shown={labels.items.length} total={labels.total} what="variables" />
    </>
  );
}
