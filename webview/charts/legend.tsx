import type { JSX } from 'preact';
import type { Figure, Series } from './figure.ts';
import { fromPlain } from './plotly.ts';

/** Traces that share a `legendgroup` are shown and hidden together. */
export function legendKey(series: Series): string {
  return series.legendgroup ?? series.name ?? '';
}

function Swatch({ series: { mode, line, marker, fillcolor } }: { series: Series }): JSX.Element {
  const color = String(line?.color ?? marker?.color ?? marker?.line?.color);
  const symbol = String(marker?.symbol ?? '');
  const drawing = (): JSX.Element => {
    if (fillcolor) return <rect x="2" y="1" width="10" height="8" rx="1" fill={fillcolor} stroke={color} />;
    if (line && mode !== 'markers') {
      return (
        <path
          d="M0 5h14"
          stroke={color}
          stroke-width="2"
          stroke-dasharray={line.dash === 'dash' ? '5 4' : line.dash === 'dot' ? '2 2' : undefined}
        />
      );
    }
    if (symbol.startsWith('x')) return <path d="M4 2l6 6m0-6l-6 6" stroke={color} stroke-width="1.5" />;
    if (symbol === 'diamond-open') return <path d="M7 1l4 4-4 4-4-4z" stroke={color} fill="none" />;
    if (symbol === 'square') return <rect x="2.5" y="0.5" width="9" height="9" fill={color} />;
    return <circle cx="7" cy="5" r="3.5" stroke={color} fill={symbol.endsWith('open') ? 'none' : color} />;
  };
  return (
    <svg width="14" height="10" aria-hidden>
      {drawing()}
    </svg>
  );
}

interface LegendProps {
  figure: Figure;
  hidden: string[];
  onChange(hidden: string[]): void;
}

/** In place of Plotly's own legend, which the keyboard cannot reach and which crowds a small plot. */
export function Legend({ figure, hidden, onChange }: LegendProps): JSX.Element | null {
  const entries = (figure.data as Series[]).filter(
    ({ name, showlegend }) => name !== undefined && showlegend !== false,
  );
  if (!figure.layout.showlegend || entries.length === 0) return null;
  return (
    <div class="k-legend" role="group" aria-label="Legend">
      {entries.map((series, k) => {
        const key = legendKey(series);
        const shown = !hidden.includes(key);
        // An entry with no points of its own only explains a colour.
        const isKey = series.hoverinfo === 'none';
        return (
          <button
            key={k}
            aria-pressed={isKey ? undefined : shown}
            disabled={isKey}
            onClick={() => onChange(shown ? [...hidden, key] : hidden.filter((other) => other !== key))}
          >
            <Swatch series={series} />
            {fromPlain(series.name!)}
          </button>
        );
      })}
    </div>
  );
}
