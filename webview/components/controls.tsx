import type { ComponentChildren, JSX } from 'preact';
import { useState } from 'preact/hooks';
import { formatCount } from '../../src/protocol/wording.ts';

let lastId = 0;

/** Preact's `useId` repeats between roots, and each output is a root. */
export function useUniqueId(): string {
  return useState(() => `karush-${++lastId}`)[0];
}

/** Keeps a key that we handled from also moving the notebook's focus. */
export function consume(event: Event): void {
  event.preventDefault();
  event.stopPropagation();
}

/** Choices outlive an output's element, which the editor may replace during a live update. */
const remembered = new Map<string, string>();

export interface Tab {
  name: string;
  content(): ComponentChildren;
}

interface TabsProps {
  label: string;
  tabs: (Tab | false | undefined)[];
  /** The name under which the choice is remembered. */
  memory?: string;
  /** A control at the far end of the row. */
  action?: ComponentChildren;
}

export function Tabs({ label, tabs: offered, memory, action }: TabsProps): JSX.Element {
  const id = useUniqueId();
  const [chosen, setChosen] = useState(memory && remembered.get(memory));
  const tabs = offered.filter((tab) => !!tab);
  const current = Math.max(
    0,
    tabs.findIndex(({ name }) => name === chosen),
  );
  const choose = (k: number): void => {
    setChosen(tabs[k].name);
    if (memory) remembered.set(memory, tabs[k].name);
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    const target = { ArrowLeft: current - 1, ArrowRight: current + 1, Home: 0, End: -1 }[event.key];
    if (target === undefined) return;
    consume(event);
    const k = (target + tabs.length) % tabs.length;
    choose(k);
    document.getElementById(`${id}-${k}`)?.focus();
  };
  return (
    <>
      <div class="k-tab-row">
        <div class="k-tabs" role="tablist" aria-label={label} onKeyDown={onKeyDown}>
          {tabs.map(({ name }, k) => (
            <button
              key={name}
              id={`${id}-${k}`}
              role="tab"
              aria-selected={k === current}
              aria-controls={id}
              tabIndex={k === current ? 0 : -1}
              onClick={() => choose(k)}
            >
              {name}
            </button>
          ))}
        </div>
        {action}
      </div>
      <div key={tabs[current].name} id={id} class="k-stack" role="tabpanel" aria-labelledby={`${id}-${current}`}>
        {tabs[current].content()}
      </div>
    </>
  );
}

interface ChoiceProps<T extends string> {
  label: string;
  options: Record<NoInfer<T>, string>;
  value: T;
  onChange(value: NoInfer<T>): void;
}

export function Choice<T extends string>({ label, options, value, onChange }: ChoiceProps<T>): JSX.Element {
  return (
    <span class="k-choice" role="group" aria-label={label}>
      {(Object.keys(options) as T[]).map((option) => (
        <button key={option} class="k-button" aria-pressed={option === value} onClick={() => onChange(option)}>
          {options[option]}
        </button>
      ))}
    </span>
  );
}

export function Progress({ done, planned }: { done: number; planned: number }): JSX.Element {
  return (
    <div
      class="k-progress"
      role="progressbar"
      aria-label="Solves finished"
      aria-valuemin={0}
      aria-valuemax={planned}
      aria-valuenow={done}
    >
      <div style={{ width: `${(100 * done) / planned}%` }} />
    </div>
  );
}

/** Says that a list was thinned, if it was. */
export function Thinning({
  shown,
  total,
  what,
  children,
}: {
  shown: number;
  total: number;
  what: string;
  children?: ComponentChildren;
}): JSX.Element | null {
  if (shown >= total) return null;
  return (
    <p class="k-note">
      Thinned to {formatCount(shown)} of {formatCount(total)} {what}. {children}
    </p>
  );
}

export function Values({
  entries,
  class: style = 'k-values',
}: {
  entries: [string, string][];
  class?: string;
}): JSX.Element {
  return (
    <dl class={style}>
      {entries.map(([name, value], k) => (
        <div key={k}>
          <dt>{name}</dt>
          <dd>{value}</dd>
        </div>
      ))}
    </dl>
  );
}

export function Empty({ children }: { children: ComponentChildren }): JSX.Element {
  return (
    <div class="k-empty" role="status">
      {children}
    </div>
  );
}
