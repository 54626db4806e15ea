import { solveStates } from '../api/host.ts';
import type { Exhibit } from '../api/host.ts';
import type { Run } from '../api/types.ts';
import type { MimeBundle, MultistartOutput } from '../protocol/outputs.ts';
import { counted, missedStarts, objectiveOf, statusName, unboundedStart } from '../protocol/wording.ts';
import { summarize } from './batch.ts';
import { bundle, clip, firstOf } from './bundle.ts';
import { textTable } from './text.ts';

const keptVariables = 8;

function firstVariables(run: Run): { label: string; value: number }[] {
  return Object.values(run.bounds)
    .flatMap((rows) => rows.slice(0, keptVariables))
    .slice(0, keptVariables);
}

/** `outcome` is the multistart's `best`, which need not be among the optima. */
export function renderMultistart(
  { total, finished, optima }: Extract<Exhibit, { kind: 'multistart' }>,
  outcome?: Run,
): MimeBundle {
  const best = optima.at(0)?.run;
  const name = (best && solveStates.get(best)?.model.name) ?? '';
  return bundle(
    'multistart',
    (room) => ({
      planned: total,
      finished,
      labels: {
        total: Object.values(best?.bounds ?? {}).reduce((count, rows) => count + rows.length, 0),
        items: best ? firstVariables(best).map(({ label }) => clip(label)) : [],
      },
      optima: firstOf(optima, room(500), ({ run, hits }) => ({
        ...summarize(name, run.method, run, true),
        hits,
        x: firstVariables(run).map(({ value }) => value),
      })),
      unbounded: outcome?.status === 'unbounded' || undefined,
    }),
    multistartText,
  );
}

function multistartText(output: MultistartOutput): string {
  const { finished, labels, optima, unbounded } = output;
  const rows = optima.items.map((optimum) => [
    objectiveOf(optimum) ?? null,
    statusName(optimum.result?.status ?? 'failed', optimum.goal),
    optimum.hits,
    ...optimum.x,
  ]);
  const table = textTable(['objective', 'verdict', 'hits', ...labels.items], rows, optima.total);
  const title = `${counted(optima.total, 'distinct solution')} from ${counted(finished, 'start')}`;
  const facts = [title, ...missedStarts(output)].join(' · ');
  const lines = unbounded ? [`${statusName('unbounded')} · ${facts}`, unboundedStart] : [facts];
  return [...lines, ...(optima.total > 0 ? [table] : [])].join('\n');
}
