import { solveStates } from '../api/host.ts';
import type { Exhibit } from '../api/host.ts';
import type { Run } from '../api/types.ts';
import type { MimeBundle, MultistartOutput } from '../protocol/outputs.ts';
import { counted, leastBadStart, missedStarts, objectiveOf, statusName, unboundedStart } from '../protocol/wording.ts';
import { summarize } from './batch.ts';
import { bundle, clip, firstOf } from './bundle.ts';
import { textTable, unfinishedText } from './text.ts';

const keptVariables = 8;

/** Not from `run.bounds`, which would build a row for every variable of every solution. */
function firstValues(run: Run): number[] {
  return Array.from(solveStates.get(run)!.solution!.x.slice(0, keptVariables));
}

/** `outcome` is the multistart's `best`, which need not be among the optima. */
export function renderMultistart(multistart: Extract<Exhibit, { kind: 'multistart' }>, outcome?: Run): MimeBundle {
  const { total, finished, optima, cutOff } = multistart;
  const best = optima.at(0)?.run;
  const model = best && solveStates.get(best)!.model;
  const leastBad = !best && finished > 0 && outcome?.status !== 'unbounded' ? outcome : undefined;
  return bundle(
    'multistart',
    (room) => ({
      planned: total,
      finished,
      cutOff,
      labels: {
        total: model?.variableCount ?? 0,
        items: model ? firstValues(best).map((_, j) => clip(model.variableLabel(j))) : [],
      },
      optima: firstOf(optima, room(500), ({ run, hits }) => ({
        ...summarize(model!.name, run.method, run, true),
        hits,
        x: firstValues(run),
      })),
      unbounded: outcome?.status === 'unbounded' || undefined,
      leastBad: leastBad && summarize(solveStates.get(leastBad)!.model.name, leastBad.method, leastBad, false),
    }),
    multistartText,
  );
}

function multistartText(output: MultistartOutput): string {
  const { finished, labels, optima, unbounded, leastBad } = output;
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
  if (leastBad) lines.push(leastBadStart(leastBad));
  return [...unfinishedText(output), ...lines, ...(optima.total > 0 ? [table] : [])].join('\n');
}
