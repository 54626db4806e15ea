import type * as PlotlyModule from 'plotly.js';
import { printable } from '../../src/protocol/wording.ts';

export type Plotly = typeof PlotlyModule;

let loading: Promise<Plotly> | undefined;

/** Loads Plotly from beside this script, once, and leaves alone any copy that another renderer has made global. */
export function loadPlotly(): Promise<Plotly> {
  const globals = window as { Plotly?: Plotly };
  const other = globals.Plotly;
  return (loading ??= import(new URL('plotly.js', import.meta.url).href).then(() => {
    const ours = globals.Plotly!;
    globals.Plotly = other;
    return ours;
  }));
}

/** Tells Plotly not to add style elements, which a strict content security policy would refuse. */
export function withholdPlotlyStyles(): void {
  const marker = document.createElement('meta');
  marker.id = 'plotly.js-style-global';
  marker.className = 'no-inline-styles';
  document.head.append(marker);
}

/** Users' text as Plotly must be given it, since it reads tags, TeX and %{templates} in labels. */
export function plain(text: string, length = 60): string {
  const letters = [...printable(text)];
  const shown =
    letters.length > length
      ? `${letters.slice(0, length - 7).join('')}…${letters.slice(-6).join('')}`
      : letters.join('');
  return shown.replace(/[&<>$%{}]/g, (character) => `&#${character.charCodeAt(0)};`);
}

export function fromPlain(label: string): string {
  return label.replace(/&#(\d+);/g, (_, code: string) => String.fromCharCode(Number(code)));
}
