import type { JSX } from 'preact';
import { useContext, useEffect, useState } from 'preact/hooks';
import type { InspectorTarget } from '../../src/protocol/inspector.ts';
import { mimeTypes } from '../../src/protocol/outputs.ts';
import type { RunOutput } from '../../src/protocol/outputs.ts';
import { Convergence } from '../charts/convergence.tsx';
import { Empty, Tabs, Thinning } from '../components/controls.tsx';
import { Findings, Verdict } from '../components/verdict.tsx';
import { readOutput } from '../outputs/read.ts';
import { CurvatureView, SparsityView } from './curvature.tsx';
import { Kernel } from './kernel.tsx';
import { LandscapeView } from './landscape.tsx';
import { LimitsView } from './limits.tsx';
import { MethodView } from './method.tsx';
import { KktView, SolutionView } from './rows.tsx';
import { nearest, SelectStep } from './selection.ts';
import type { Selection } from './selection.ts';
import { StepView } from './step.tsx';
import { Stepper } from './stepper.tsx';
import { TraceView } from './trace.tsx';

const pollMilliseconds = 500;

/** The saved run at first, then the kernel's fuller one, kept fresh until the solve ends. */
function useRun(target: InspectorTarget): { run?: RunOutput; gone: boolean } {
  const ask = useContext(Kernel);
  const [gone, setGone] = useState(false);
  const [run, setRun] = useState(() => {
    const saved = target.run === undefined ? undefined : readOutput(mimeTypes.run, () => target.run!);
    return saved?.kind === 'run' ? saved.output : undefined;
  });
  useEffect(() => {
    let wanted = true;
    const follow = async (): Promise<void> => {
      let latest: RunOutput | undefined;
      while (wanted) {
        const answer = await ask<'run'>({
          kind: 'run',
          known: latest && { steps: latest.trace.total, state: latest.state },
        });
        if (!wanted) return;
        setGone(!('result' in answer));
        if (!('result' in answer)) return;
        if (answer.result) setRun((latest = answer.result));
        if (latest?.state !== 'running' && latest?.state !== 'paused') return;
        await new Promise((resolve) => setTimeout(resolve, pollMilliseconds));
      }
    };
    void follow();
    return () => (wanted = false);
  }, [target]);
  return { run, gone };
}

export function Inspector({ target }: { target: InspectorTarget }): JSX.Element {
  const { run, gone } = useRun(target);
  const [chosen, setChosen] = useState(target.iteration);
  useEffect(() => setChosen(target.iteration), [target]);
  if (!run)
    return (
      <Empty>{gone ? 'The kernel no longer has this solve. Run the cell again.' : 'Waiting for the kernel…'}</Empty>
    );

  const { index, total } = run.trace;
  const position = nearest(index, chosen ?? Infinity);
  // Selecting the latest step follows the solve from there.
  const onSelect = (step: number): void => setChosen(step >= total - 1 ? undefined : step);
  return (
    <>
      <Verdict run={run} live={!gone}>
        {gone && <p class="k-muted">Showing saved data. Run the cell again for the views that need a kernel.</p>}
      </Verdict>
      <Findings findings={run.findings} />
      {position < 0 ? (
        <Empty>The solve has taken no steps.</Empty>
      ) : (
        <Views run={run} step={index[position]} position={position} onSelect={onSelect} />
      )}
    </>
  );
}

function Views(selection: Selection): JSX.Element {
  const { run, step, onSelect } = selection;
  const views = {
    KKT: KktView,
    Landscape: LandscapeView,
    Step: StepView,
    Limits: LimitsView,
    Method: MethodView,
    Curvature: CurvatureView,
    Sparsity: SparsityView,
    Iterations: TraceView,
    Solution: SolutionView,
  };
  return (
    <SelectStep.Provider value={onSelect}>
      <Stepper {...selection} />
      <Convergence run={run} height={140} step={step} onSelect={onSelect} />
      <Thinning shown={run.trace.index.length} total={run.trace.total} what="steps" />
      <Tabs
        label="Views of the selected step"
        memory="inspector"
        tabs={Object.entries(views).map(([name, View]) => ({ name, content: () => <View {...selection} /> }))}
      />
    </SelectStep.Provider>
  );
}
