import type { ComponentChildren, JSX } from 'preact';
import { useContext, useState } from 'preact/hooks';
import type { RunOutput, Thinned } from '../../src/protocol/outputs.ts';
import { placeName } from '../../src/protocol/places.ts';
import { unfinishedName, type SeriesState } from '../../src/protocol/progress.ts';
import type { Finding, SourceLocation } from '../../src/protocol/results.ts';
import { counted, headline } from '../../src/protocol/wording.ts';
import { Editor } from '../editor.ts';
import { Thinning } from './controls.tsx';
import { Icon } from './icon.tsx';
import type { IconName } from './icon.tsx';

export function toneOf(status: string): 'good' | 'warning' | 'error' {
  return status === 'optimal' ? 'good' : ['feasible', 'saddle', 'stopped'].includes(status) ? 'warning' : 'error';
}

interface HeadlineProps {
  icon?: IconName;
  title: string;
  facts: string[];
  action?: ComponentChildren;
  children?: ComponentChildren;
}

/** The first line of every output. */
export function Headline({ icon, title, facts, action, children }: HeadlineProps): JSX.Element {
  return (
    <header class="k-item">
      {icon && <Icon name={icon} tone={icon === 'running' || icon === 'paused' ? 'info' : icon} />}
      <div>
        <p class="k-headline">
          <strong>{title}</strong>
          {facts.map((fact, k) => (
            <span key={k} class="k-fact">
              {fact}
            </span>
          ))}
        </p>
        {children}
      </div>
      {action}
    </header>
  );
}

/** For work that was under way when its notebook was saved. */
export function SavedUnfinished({ work }: { work: string }): JSX.Element {
  return <p class="k-muted">The {work} had not finished when the notebook was saved. Run the cell again.</p>;
}

/** How a comparison or a multistart that ended early is headed. Undefined if it runs or has finished. */
export function earlyEnd(
  state: SeriesState,
  work: string,
): { icon: IconName; title: string; note?: JSX.Element } | undefined {
  if (state === 'running' || state === 'finished') return undefined;
  const note = state === 'abandoned' ? <SavedUnfinished work={work} /> : undefined;
  return { icon: state === 'failed' ? 'error' : 'warning', title: unfinishedName(state), note };
}

interface VerdictProps {
  run: RunOutput;
  /** Whether a kernel still has the solve. */
  live: boolean;
  children: ComponentChildren;
}

export function Verdict({ run, live, children }: VerdictProps): JSX.Element {
  const { verdict, facts } = headline(run);
  const isCutOff = run.state === 'running' && !live;
  const icon = run.state === 'running' || run.state === 'paused' ? run.state : toneOf(run.verdict?.status ?? run.state);
  const skipped = run.verdict?.skippedChecks ?? [];
  return (
    <Headline icon={isCutOff ? 'warning' : icon} title={isCutOff ? 'Not finished' : verdict} facts={facts}>
      {run.verdict && <p class="k-muted">{run.verdict.stop.message}</p>}
      {skipped.length > 0 && <p class="k-muted">Not checked, for lack of time: {skipped.join(', ')}.</p>}
      {children}
    </Headline>
  );
}

/** Messages are also read as plain text, so they put the names of fields between backticks. */
export function withCode(text: string): ComponentChildren {
  return text.split(/`([\w.]+)`/).map((piece, k) => (k % 2 === 1 ? <code key={k}>{piece}</code> : piece));
}

const unfoldedFindings = 4;

export function Findings({ findings: { items, total } }: { findings: Thinned<Finding> }): JSX.Element | null {
  const [unfolded, setUnfolded] = useState(false);
  if (total === 0) return null;
  const folds = items.length > unfoldedFindings + 1;
  return (
    <>
      <ul class="k-findings" aria-label="Findings">
        {(folds && !unfolded ? items.slice(0, unfoldedFindings) : items).map(
          ({ code, severity, message, advice, location }, k) => {
            const icon = severity === 'error' || severity === 'warning' ? severity : 'info';
            return (
              <li key={k} class="k-item" data-code={code}>
                <Icon name={icon} tone={icon} label={severity} />
                <div>
                  <p>{withCode(message)}</p>
                  <p class="k-muted">{withCode(advice)}</p>
                </div>
                {location && <SourceLink location={location} />}
              </li>
            );
          },
        )}
      </ul>
      {folds && (
        <p>
          <button class="k-button k-link" aria-expanded={unfolded} onClick={() => setUnfolded(!unfolded)}>
            {unfolded ? 'Show fewer' : `Show ${counted(items.length - unfoldedFindings, 'more finding')}`}
          </button>
        </p>
      )}
      <Thinning shown={items.length} total={total} what="findings" />
    </>
  );
}

function SourceLink({ location }: { location: SourceLocation }): JSX.Element | null {
  const send = useContext(Editor);
  const text = placeName(location)?.replace(/^line /, 'Line ');
  if (!text) return null;
  if (!send) return <span class="k-muted">{text}</span>;
  return (
    <button class="k-button k-link" title="Go to the source" onClick={() => send({ type: 'reveal-source', location })}>
      {text}
    </button>
  );
}
