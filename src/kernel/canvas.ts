import { clearTimeout, setTimeout } from 'node:timers';
import type { NotebookOutput } from '../protocol/notebook.ts';
import { muted } from './streams.ts';

const redrawMilliseconds = 250;
/** After a redraw, this many times its duration passes before the next, so redrawing takes under 3% of the time. */
const restRatio = 40;

export type Drawing = () => NotebookOutput;

/** One execution's outputs, each known by a key, with redrawing kept to a small share of the time. */
export class Canvas {
  private keys = 0;
  private readonly waiting = new Map<number, Drawing>();
  private nextRedraw = 0;
  private timer?: NodeJS.Timeout;

  constructor(private readonly send: (key: number, output: NotebookOutput) => void) {}

  /** Appends an output, and returns its key. */
  add(drawing: Drawing): number {
    const key = this.keys++;
    this.draw(key, drawing);
    this.nextRedraw = Math.max(this.nextRedraw, performance.now() + redrawMilliseconds);
    return key;
  }

  draw(key: number, drawing: Drawing): void {
    this.waiting.delete(key);
    this.send(key, muted(drawing));
  }

  /** Draws now if a redraw is due, and otherwise later, unless a newer drawing has replaced this one by then. */
  redraw(key: number, drawing: Drawing): void {
    this.waiting.set(key, drawing);
    const wait = this.nextRedraw - performance.now();
    if (wait <= 0) this.flush();
    else this.timer ??= setTimeout(() => this.flush(), wait);
  }

  flush(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    const began = performance.now();
    for (const [key, drawing] of this.waiting) this.draw(key, drawing);
    const now = performance.now();
    this.nextRedraw = now + Math.max(redrawMilliseconds, restRatio * (now - began));
  }
}
