import type { Config, PlotlyHTMLElement } from 'plotly.js';
import type { JSX, RefObject } from 'preact';
import { useContext, useEffect, useMemo, useRef, useState } from 'preact/hooks';
import { Editor } from '../editor.ts';
import type { Send } from '../editor.ts';
import { save } from '../exports.ts';
import { themedLayout, verticalLine } from './figure.ts';
import type { Figure, Series } from './figure.ts';
import { zoomByKey } from './keyboard-zoom.ts';
import { Legend, legendKey } from './legend.tsx';
import { loadPlotly, plain } from './plotly.ts';
import { fade, useTheme } from './theme.ts';
import type { Theme } from './theme.ts';

export interface ChartProps {
  title: string;
  /** A few words after the title. */
  aside?: string;
  /** Called again when `inputs` or the theme change. */
  figure(theme: Theme): Figure;
  inputs: unknown[];
  /** @default 190 */
  height?: number;
  /** The selected step, on a chart whose x axis is steps. */
  step?: number;
  /** Called with the `customdata` of a clicked point, or with its x on a chart of steps. */
  onSelect?(step: number): void;
}

const config: Partial<Config> = { displayModeBar: false, showTips: false, showAxisRangeEntryBoxes: false };

/** Charts draw one at a time, with the page free to respond in between. */
let queue = Promise.resolve();

export function Chart({ title, aside, figure: build, inputs, height = 190, step, onSelect }: ChartProps): JSX.Element {
  const send = useContext(Editor);
  const theme = useTheme();
  const plot = useRef<HTMLDivElement>(null);
  const width = useWidthInView(plot);
  const [failure, setFailure] = useState<string>();
  const [hidden, setHidden] = useState<string[]>([]);
  const whole = useMemo(() => build(theme), [theme, ...inputs]);
  const figure = useMemo(
    () => ({ ...whole, data: whole.data.filter((series) => !hidden.includes(legendKey(series as Series))) }),
    [whole, hidden],
  );
  const latest = useRef({ step, onSelect });
  latest.current = { step, onSelect };

  useEffect(() => {
    if (width === 0) return;
    let wanted = true;
    const element = plot.current!;
    const draw = async (): Promise<void> => {
      const Plotly = await loadPlotly();
      if (!wanted) return;
      const layout = themedLayout(figure, theme);
      const shapes = [
        ...(layout.shapes ?? []),
        ...(step === undefined ? [] : [verticalLine(step, fade(theme.text, 0.6))]),
      ];
      const isNew = !element.classList.contains('js-plotly-plot');
      const drawn: PlotlyHTMLElement = await Plotly.react(
        element,
        figure.data,
        { ...layout, shapes, width, height, showlegend: false },
        config,
      );
      if (isNew) {
        drawn.on('plotly_click', ({ points: [point] }) => {
          const picked = latest.current.step === undefined ? point?.customdata : point?.x;
          if (typeof picked === 'number') latest.current.onSelect?.(Math.round(picked));
        });
      }
      setFailure(undefined);
      await new Promise((resolve) => setTimeout(resolve));
    };
    queue = queue.then(draw).catch((error: unknown) => setFailure(String(error)));
    return () => (wanted = false);
  }, [figure, width, height, step]);

  useEffect(() => {
    const element = plot.current!;
    return () => {
      queue = queue.then(async () => {
        if (element.classList.contains('js-plotly-plot')) (await loadPlotly()).purge(element);
      });
    };
  }, []);

  return (
    <figure class="k-chart" aria-label={title}>
      <figcaption>
        <span>
          {title}
          {aside && <small>{aside}</small>}
        </span>
        <span class="k-exports">
          {send &&
            (['svg', 'png'] as const).map((format) => (
              <button
                key={format}
                class="k-button"
                aria-label={`Save ${title} as ${format.toUpperCase()}`}
                onClick={() =>
                  saveImage(send, title, figure, theme, format).catch((error: unknown) => setFailure(String(error)))
                }
              >
                {format.toUpperCase()}
              </button>
            ))}
        </span>
      </figcaption>
      {failure && <p class="k-note">This plot could not be drawn. {failure}</p>}
      <div
        ref={plot}
        class="k-plot"
        role="img"
        tabIndex={0}
        onKeyDown={zoomByKey}
        aria-label={`Plot: ${title}`}
        style={{ height: `${height}px` }}
      />
      <Legend figure={whole} hidden={hidden} onChange={setHidden} />
    </figure>
  );
}

/** Zero while the element is out of view, so that a long notebook draws only what is seen. */
function useWidthInView(target: RefObject<HTMLElement>): number {
  const [width, setWidth] = useState(0);
  const [inView, setInView] = useState(false);
  useEffect(() => {
    const observers = [
      new ResizeObserver((entries) => setWidth(Math.floor(entries.at(-1)!.contentRect.width))),
      new IntersectionObserver((entries) => setInView(entries.at(-1)!.isIntersecting), { rootMargin: '300px' }),
    ];
    for (const observer of observers) observer.observe(target.current!);
    return () => observers.forEach((observer) => observer.disconnect());
  }, []);
  return inView ? width : 0;
}

async function saveImage(
  send: Send,
  title: string,
  figure: Figure,
  theme: Theme,
  format: 'svg' | 'png',
): Promise<void> {
  const Plotly = await loadPlotly();
  const layout = {
    ...themedLayout(figure, theme),
    title: { text: plain(title, 100), x: 0.02, y: 0.97, font: { size: 14, color: theme.text } },
    margin: { l: 64, r: 24, t: 48, b: 52 },
    paper_bgcolor: theme.background,
  };
  const url = await Plotly.toImage(
    { data: figure.data, layout },
    { format, width: 800, height: 500, scale: format === 'png' ? 2 : 1 },
  );
  const content = url.slice(url.indexOf(',') + 1);
  if (format === 'png') save(send, title, format, content, 'base64');
  else save(send, title, format, decodeURIComponent(content));
}
