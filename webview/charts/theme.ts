import { useEffect, useState } from 'preact/hooks';

/** The editor's colours as plain values, which Plotly and exported images need. */
export interface Theme {
  font: string;
  codeFont: string;
  text: string;
  muted: string;
  grid: string;
  background: string;
  hover: string;
  red: string;
  yellow: string;
  /** Blue first. */
  series: string[];
}

let pen: CanvasRenderingContext2D | undefined;

function channels(color: string): number[] {
  pen ??= document.createElement('canvas').getContext('2d')!;
  pen.fillStyle = '#888888';
  pen.fillStyle = color;
  const hex = /^#(..)(..)(..)$/.exec(pen.fillStyle);
  return hex ? hex.slice(1).map((part) => parseInt(part, 16)) : pen.fillStyle.match(/[\d.]+/g)!.map(Number);
}

/** Any CSS colour as rgba(), its opacity multiplied by `opacity`. */
export function fade(color: string, opacity = 1): string {
  const [red, green, blue, alpha = 1] = channels(color);
  return `rgba(${red},${green},${blue},${(alpha * opacity).toFixed(3)})`;
}

/** An opaque blend, for filled contours, which Plotly paints one over another. */
export function mix(color: string, background: string, share: number): string {
  const [front, back] = [channels(color), channels(background)];
  return `rgb(${[0, 1, 2].map((k) => Math.round(share * front[k] + (1 - share) * back[k])).join(',')})`;
}

function readTheme(): Theme {
  const style = getComputedStyle(document.documentElement);
  const read = (name: string): string => style.getPropertyValue(`--vscode-${name}`).trim();
  const color = (name: string): string => fade(read(name) || read('foreground'));
  const series = [
    'charts-blue',
    'charts-yellow',
    'charts-green',
    'charts-purple',
    'terminal-ansiCyan',
    'charts-red',
    'terminal-ansiMagenta',
    'foreground',
  ];
  return {
    font: read('font-family') || 'sans-serif',
    codeFont: read('editor-font-family') || 'monospace',
    text: color('foreground'),
    muted: color('descriptionForeground'),
    grid: fade(read('foreground'), read('contrastBorder') ? 0.3 : 0.1),
    background: color('editor-background'),
    hover: color(read('editorHoverWidget-background') ? 'editorHoverWidget-background' : 'editor-background'),
    red: color('charts-red'),
    yellow: color('charts-yellow'),
    series: series.map(color),
  };
}

let current: Theme | undefined;
const listeners = new Set<(theme: Theme) => void>();

/** The editor writes a new theme into the root element's style. */
function watchTheme(): Theme {
  new MutationObserver(() => {
    const theme = readTheme();
    if (JSON.stringify(theme) === JSON.stringify(current)) return;
    current = theme;
    for (const listener of listeners) listener(theme);
  }).observe(document.documentElement, { attributeFilter: ['style'] });
  return readTheme();
}

export function useTheme(): Theme {
  const [theme, setTheme] = useState(() => (current ??= watchTheme()));
  useEffect(() => {
    setTheme(current!);
    listeners.add(setTheme);
    return () => listeners.delete(setTheme);
  }, []);
  return theme;
}
