import type { JSX } from 'preact';

const ring = 'M8 1.5a6.5 6.5 0 1 0 0 13a6.5 6.5 0 0 0 0-13z';

const paths = {
  good: `${ring}M5 8.2l2.1 2.1L11 6`,
  error: `${ring}M5.7 5.7l4.6 4.6m0-4.6l-4.6 4.6`,
  info: `${ring}M8 7.5V11M8 5v.2`,
  warning: 'M8 2l6.5 11.5h-13zM8 6.5v3.2M8 11.6v.1',
  running: `${ring}M6.7 5.5L10.5 8l-3.8 2.5z`,
  paused: `${ring}M6.5 5.5v5m3-5v5`,
  inspector: 'M1.5 2.5h13v11h-13zM9.5 2.5v11',
  previous: 'M10 3.5L5.5 8l4.5 4.5',
  next: 'M6 3.5L10.5 8 6 12.5',
  save: 'M8 2.5V10M5 7l3 3 3-3M3 13.5h10',
};

export type IconName = keyof typeof paths;

/** Without a `label` it is decoration. */
export function Icon({ name, tone = '', label }: { name: IconName; tone?: string; label?: string }): JSX.Element {
  return (
    <svg
      class={`k-icon ${tone && `k-${tone}`}`}
      viewBox="0 0 16 16"
      role={label ? 'img' : undefined}
      aria-label={label}
      aria-hidden={!label}
    >
      <path d={paths[name]} />
    </svg>
  );
}
