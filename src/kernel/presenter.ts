import { exhibits, isUnderWay, solveStates, type SolveState } from '../api/host.ts';
import type { NotebookOutput } from '../protocol/notebook.ts';
import type { MimeBundle } from '../protocol/outputs.ts';
import type { Finding } from '../protocol/results.ts';
import { counted } from '../protocol/wording.ts';
import { areFindings, createBatch, renderSolve, renderValue, type Phase } from '../views/index.ts';
import type { Canvas, Drawing } from './canvas.ts';

/** Past these counts a cell's output is folded. */
export const fullSolves = 10;
const fullValues = 30;
/** A solve that ends sooner is drawn only once. */
const liveAfterMilliseconds = 150;
/** A start that took this long is drawn at once, since the next step may take as long. */
const slowStartSeconds = 1;
const mostFindings = 100;

/** Turns what one run of a cell solves and shows into a bounded number of outputs. */
export class Presenter {
  /** The output of each solve or object that has one to itself. */
  private readonly keys = new WeakMap<object, number>();
  /** Solves that have moved in this cell and not ended, with when they first did. */
  private readonly unfinished = new Map<SolveState, number>();
  /** Comparisons and multistarts that this cell has shown, and that have solves to come. */
  private readonly unfinishedSeries = new Set<object>();
  private readonly batch = createBatch();
  private readonly found = new Map<string, Finding>();
  private readonly counts = { solves: 0, values: 0 };
  private solveFold?: { summary: number; latest: number; state: WeakRef<SolveState> };
  private valueFold?: { note: number; latest: number; subject?: object };

  constructor(private readonly canvas: Canvas) {}

  get findings(): Finding[] {
    return [...this.found.values()];
  }

  get hasUnfinished(): boolean {
    return this.unfinished.size > 0;
  }

  stepped(state: SolveState): void {
    const now = performance.now();
    const began = this.unfinished.get(state);
    if (began === undefined) this.unfinished.set(state, now);
    const isSlow =
      began === undefined ? state.records[0].seconds > slowStartSeconds : now - began > liveAfterMilliseconds;
    if (isSlow) this.drawSolve(state, 'running');
  }

  ended(state: SolveState): void {
    this.unfinished.delete(state);
    this.batch.add(state);
    this.note(state.run?.findings ?? []);
    // An error at the very start says all that there is to say.
    if (state.run || state.records.length > 0) this.drawSolve(state, 'failed');
  }

  /** A finished solve is drawn as such, whatever the phase. */
  drawSolve(state: SolveState, phase: Phase): void {
    const drawing: Drawing = () => display(renderSolve(state, phase));
    const key = this.keys.get(state);
    if (key !== undefined)
      return phase === 'running' ? this.canvas.redraw(key, drawing) : this.canvas.draw(key, drawing);
    if (this.counts.solves < fullSolves) {
      this.counts.solves++;
      this.keys.set(state, this.canvas.add(drawing));
      return;
    }
    const summary: Drawing = () => display(this.batch.render());
    if (this.solveFold) {
      this.solveFold.state = new WeakRef(state);
      this.canvas.redraw(this.solveFold.summary, summary);
      this.canvas.redraw(this.solveFold.latest, drawing);
    } else {
      this.canvas.add(() =>
        plain(`Only the first ${fullSolves} solves and the latest are shown in full. This sums up all:`),
      );
      this.solveFold = {
        summary: this.canvas.add(summary),
        latest: this.canvas.add(drawing),
        state: new WeakRef(state),
      };
    }
  }

  show(value: unknown): void {
    const subject = subjectOf(value);
    if (subject && isUnderWay(exhibits.get(subject))) this.unfinishedSeries.add(subject);
    else if (subject) this.unfinishedSeries.delete(subject);
    const drawing: Drawing = () => display(renderValue(value));
    const key = this.keyOf(subject);
    this.note(findingsOf(value));
    if (key !== undefined) return this.canvas.redraw(key, drawing);
    if (++this.counts.values <= fullValues) {
      const added = this.canvas.add(drawing);
      if (subject) this.keys.set(subject, added);
      return;
    }
    const omitted = this.counts.values - fullValues - 1;
    const note: Drawing = () => plain(omitted > 0 ? `… ${counted(omitted, 'output')} left out …` : '');
    if (this.valueFold) {
      this.valueFold.subject = subject;
      this.canvas.redraw(this.valueFold.note, note);
      this.canvas.redraw(this.valueFold.latest, drawing);
    } else {
      this.valueFold = { note: this.canvas.add(note), latest: this.canvas.add(drawing), subject };
    }
  }

  /** Draws the solves that the cell leaves unfinished. Each is tried once, since drawing it may itself be stopped. */
  settle(phase: Phase): void {
    for (const state of this.unfinished.keys()) {
      this.unfinished.delete(state);
      this.drawSolve(state, phase);
    }
    this.canvas.flush();
  }

  /** Nothing that a stopped cell began goes on, so its comparisons and multistarts end where they are. */
  stopSeries(): void {
    for (const series of this.unfinishedSeries) {
      const exhibit = exhibits.get(series);
      if (isUnderWay(exhibit)) exhibit.cutOff = 'stopped';
      if (this.keyOf(series) !== undefined) this.show(series);
    }
    this.unfinishedSeries.clear();
  }

  /** Shows the cell's value, unless it is on show already. */
  result(value: unknown, executionCount: number): void {
    this.note(findingsOf(value));
    const subject = subjectOf(value);
    if (value === undefined || (subject && subject === this.solveFold?.state.deref())) return;
    const key = this.keyOf(subject);
    if (key === undefined) {
      const fields = { output_type: 'execute_result', metadata: {}, execution_count: executionCount } as const;
      this.canvas.add(() => ({ ...fields, data: renderValue(value) }));
    } else if (subject === value) {
      this.canvas.draw(key, () => display(renderValue(value)));
    }
  }

  private keyOf(subject: object | undefined): number | undefined {
    return subject && (subject === this.valueFold?.subject ? this.valueFold.latest : this.keys.get(subject));
  }

  private note(findings: readonly Finding[]): void {
    for (const finding of findings) {
      // A sweep repeats a finding with other numbers in its message.
      const identity = JSON.stringify([finding.code, finding.location, finding.involves.slice(0, 10)]);
      if (this.found.size < mostFindings && !this.found.has(identity)) {
        const { code, severity, message, advice, involves, location } = finding;
        this.found.set(identity, { code, severity, message, advice, involves: involves.slice(0, 100), location });
      }
    }
  }
}

/** What an output is of: for a run or a stepper, the solve behind it. */
function subjectOf(value: unknown): object | undefined {
  return typeof value === 'object' && value !== null ? (solveStates.get(value) ?? value) : undefined;
}

function findingsOf(value: unknown): readonly Finding[] {
  return areFindings(value) ? value : (solveStates.get(value as object)?.run?.findings ?? []);
}

function display(data: MimeBundle): NotebookOutput {
  return { output_type: 'display_data', data, metadata: {} };
}

function plain(text: string): NotebookOutput {
  return display({ 'text/plain': text });
}
