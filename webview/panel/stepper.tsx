import { refused } from '../../src/protocol/outcomes.ts';
import type { JSX } from 'preact';
import { useLayoutEffect } from 'preact/hooks';
import { formatCount, formatNumber, objectiveName } from '../../src/protocol/wording.ts';
import { consume, Values } from '../components/controls.tsx';
import { Icon } from '../components/icon.tsx';
import type { Selection } from './selection.ts';

/** The slider, with the selected step's numbers under it. */
export function Stepper({ run, step, position, onSelect }: Selection): JSX.Element {
  const { trace } = run;
  const last = trace.index.length - 1;
  const moveTo = (target: number): void => onSelect(trace.index[Math.max(0, Math.min(target, last))]);

  // The arrow keys step from anywhere that has no use of its own for them.
  useLayoutEffect(() => {
    const onKeyDown = (event: KeyboardEvent): void => {
      const move = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
      if (
        !move ||
        event.altKey ||
        event.ctrlKey ||
        event.metaKey ||
        (event.target as Element).closest('input, [role=grid]')
      )
        return;
      consume(event);
      moveTo(position + move * (event.shiftKey ? 10 : 1));
    };
    document.addEventListener('keydown', onKeyDown);
    return () => document.removeEventListener('keydown', onKeyDown);
  });

  const outcome = trace.outcome[position];
  const place = `Step ${formatCount(step)} of ${formatCount(trace.total - 1)}`;
  const details = trace.details.flatMap(({ name, values }): [string, string][] => {
    const value = values[position] ?? null;
    return value === null ? [] : [[name, typeof value === 'number' ? formatNumber(value, 3) : value]];
  });
  return (
    <section class="k-stepper" aria-label="Selected step">
      <div class="k-bar">
        <button
          class="k-button"
          aria-label="Previous step"
          title="Previous step (←)"
          onClick={() => moveTo(position - 1)}
        >
          <Icon name="previous" />
        </button>
        <input
          type="range"
          min={0}
          max={last}
          value={position}
          aria-label="Iteration"
          aria-valuetext={`${place}, ${outcome}`}
          style={{ '--k-share': `${(100 * position) / (last || 1)}%` }}
          onInput={({ currentTarget }) => moveTo(currentTarget.valueAsNumber)}
        />
        <button class="k-button" aria-label="Next step" title="Next step (→)" onClick={() => moveTo(position + 1)}>
          <Icon name="next" />
        </button>
        <output aria-live={run.state === 'running' ? 'off' : 'polite'}>
          {place} · <span class={refused(outcome) ? 'k-error' : 'k-muted'}>{outcome}</span>
        </output>
      </div>
      <Values
        entries={[
          [objectiveName(run.problem.goal), formatNumber(trace.objective[position])],
          ['step norm', formatNumber(trace.stepNorm[position], 3)],
          ...details,
        ]}
      />
    </section>
  );
}
