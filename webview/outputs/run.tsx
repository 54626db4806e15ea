import type { JSX } from 'preact';
import { useContext } from 'preact/hooks';
import type { Json } from '../../src/protocol/encoding.ts';
import type { RunOutput } from '../../src/protocol/outputs.ts';
import { formatNumber } from '../../src/protocol/wording.ts';
import { Convergence, FitResiduals } from '../charts/convergence.tsx';
import { Tabs, Thinning, Values } from '../components/controls.tsx';
import { Icon } from '../components/icon.tsx';
import { families, SavedSolution, TraceTable } from '../components/run-tables.tsx';
import { Findings, SavedUnfinished, Verdict } from '../components/verdict.tsx';
import { Editor } from '../editor.ts';

/** A solution this small is written out under the verdict. */
const inlineVariables = 8;
const hint = 'The inspector has them all while the kernel runs.';

export function RunView({ run, json, live }: { run: RunOutput; json: Json; live: boolean }): JSX.Element {
  const send = useContext(Editor);
  const { trace, solution, residuals } = run;
  const variables = solution && solution.variables.total <= inlineVariables ? solution.variables : undefined;
  const thinning = (
    <Thinning shown={trace.index.length} total={trace.total} what="steps">
      {hint}
    </Thinning>
  );
  const inspect = send && (
    <button
      class="k-button k-link"
      aria-label="Open Inspector"
      title="Open Inspector"
      onClick={() => send({ type: 'open-inspector', solve: run.solve, run: json })}
    >
      <Icon name="inspector" />
      <span class="k-wide-only">Open Inspector</span>
    </button>
  );
  return (
    <>
      <Verdict run={run} live={live}>
        {run.state === 'running' && !live && <SavedUnfinished work="solve" />}
        {variables && (
          <Values
            entries={variables.label.map((label, k) => {
              const error = variables.standardError ? ` ± ${formatNumber(variables.standardError[k], 2)}` : '';
              return [`${label} =`, formatNumber(variables.value[k], 6) + error];
            })}
          />
        )}
      </Verdict>
      <Findings findings={run.findings} />
      {(trace.total > 0 || run.state === 'running') && (
        <Tabs
          label="Views of the run"
          memory={run.solve}
          action={inspect}
          tabs={[
            {
              name: 'Convergence',
              content: () => (
                <>
                  <Convergence run={run} />
                  {thinning}
                </>
              ),
            },
            solution && {
              name: run.state === 'finished' ? 'Solution' : 'Current point',
              content: () =>
                families.map((family) => (
                  <SavedSolution key={family} run={run} family={family} table={solution[family]} hint={hint} />
                )),
            },
            {
              name: 'Iterations',
              content: () => (
                <>
                  <TraceTable trace={trace} />
                  {thinning}
                </>
              ),
            },
            residuals && {
              name: 'Fit residuals',
              content: () => (
                <>
                  <FitResiduals residuals={residuals} />
                  <Thinning
                    shown={residuals.value.length}
                    total={residuals.total}
                    what="residuals, keeping the extremes"
                  />
                </>
              ),
            },
          ]}
        />
      )}
    </>
  );
}
