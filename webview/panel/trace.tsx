import type { JSX } from 'preact';
import { useContext } from 'preact/hooks';
import { encode } from '../../src/protocol/encoding.ts';
import type { RunOutput } from '../../src/protocol/outputs.ts';
import { Icon } from '../components/icon.tsx';
import { residualKeys, traceColumns, TraceTable } from '../components/run-tables.tsx';
import { Editor } from '../editor.ts';
import { save, saveCsv } from '../exports.ts';
import type { Selection } from './selection.ts';

/** Each step has the fields of `Iteration`, less the point. */
function traceJson({ problem, method, verdict, trace }: RunOutput): string {
  const steps = trace.index.map((index, k) => ({
    index,
    outcome: trace.outcome[k],
    objective: trace.objective[k],
    kkt: Object.fromEntries(residualKeys.map((key) => [key, trace[key][k]])),
    stepNorm: trace.stepNorm[k],
    details: Object.fromEntries(trace.details.map(({ name, values }) => [name, values[k] ?? undefined])),
  }));
  const exported = {
    problem: problem.name,
    method,
    status: verdict?.status,
    stop: verdict?.stop,
    steps: trace.total,
    trace: steps,
  };
  return `${JSON.stringify(encode(exported), null, 2)}\n`;
}

export function TraceView({ run, position, onSelect }: Selection): JSX.Element {
  const send = useContext(Editor)!;
  const { trace } = run;
  const title = `${run.problem.name} trace${trace.index.length < trace.total ? ' thinned' : ''}`;
  return (
    <>
      <TraceTable trace={trace} visibleRows={16} selected={position} onSelect={onSelect} />
      <div class="k-bar">
        <button
          class="k-button k-link"
          onClick={() => saveCsv(send, title, traceColumns(trace), [...trace.index.keys()])}
        >
          <Icon name="save" />
          Export trace as CSV
        </button>
        <button class="k-button k-link" onClick={() => save(send, title, 'json', traceJson(run))}>
          <Icon name="save" />
          Export trace as JSON
        </button>
      </div>
    </>
  );
}
