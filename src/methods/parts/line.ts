import { addScaled, dot, type Vector } from '../../linalg/vector.ts';
import type { Step } from '../algorithm.ts';
import { backtrack, shortestLength, type Backtracking } from './backtrack.ts';
import type { Box } from './quadratic.ts';
import { roundingIn } from './radius.ts';
import { stalled, type Notes, type Point, type Trial, type Walk } from './walk.ts';
import type { Profile } from './wolfe.ts';

/** The objective along x + t direction from a walk's iterate. */
export interface Line extends Profile {
  /** How many lengths were evaluated. */
  trials(): number;
  /** The point at t, if it can be an iterate. */
  point(t: number | undefined): Point | undefined;
  /**
   * The records of the search: its first undefined trial, if it had one, and the move to t. It returns
   * the new iterate, or undefined without a t. `curvature` is the model's, along the direction.
   */
  finish(t: number | undefined, notes: Notes, curvature?: number): Generator<Step, Point | undefined>;
}

export const searchFailed = stalled('The line search found no step that lowers the objective.');

/** `known` is the trial at t = 1, where it has been made. With a `box`, the line bends to stay inside. */
export function lineFrom(walk: Walk, direction: Vector, { known, box }: { known?: Trial; box?: Box } = {}): Line {
  const from = walk.at;
  const start = { value: from.f, slope: dot(from.g, direction) };
  type Sample = { t: number; trial: Trial };
  let first: Sample | undefined = known && { t: 1, trial: known };
  let latest = first;
  let invalid: Sample | undefined;
  let count = known ? 1 : 0;
  let shortest: number | undefined;

  const trialAt = (t: number, withGradient: boolean): Trial => {
    if (first?.t === t) latest = first;
    if (latest?.t !== t) {
      const x = addScaled(from.x, t, direction);
      if (box) for (let i = 0; i < x.length; i++) x[i] = Math.min(Math.max(x[i], box.lower[i]), box.upper[i]);
      latest = { t, trial: walk.evaluate(x) };
      first ??= latest;
      count++;
    }
    if (withGradient) walk.reaches(latest.trial);
    if (Number.isNaN(latest.trial.f)) invalid ??= latest;
    return latest.trial;
  };
  const point = (t: number | undefined): Point | undefined => {
    const trial = t === undefined ? undefined : trialAt(t, true);
    return trial && walk.reaches(trial) ? trial : undefined;
  };

  return {
    start,
    shortest: () => (shortest ??= shortestLength(from.x, direction)),
    trials: () => count,
    value: (t) => trialAt(t, false).f,
    slope(t) {
      const reached = point(t);
      if (!reached) return NaN;
      return box ? slopeInside(reached, direction, box) : dot(reached.g, direction);
    },
    point,
    *finish(t, notes, curvature = 0) {
      const next = point(t);
      const notesFor = (stepLength: number, tried: number, trial?: Vector): Notes => ({
        details: Object.assign({}, notes.details, { stepLength }),
        region: notes.region,
        prediction: { slope: tried * start.slope, curvature: tried * tried * curvature },
        trial,
      });
      const refused = invalid ?? (next ? undefined : first);
      if (refused) yield walk.stay(refused.trial, notesFor(refused.t, refused.t));
      if (!next || t === undefined) return undefined;
      const shortened = first && t < first.t ? first : undefined;
      yield walk.move(next, notesFor(t, shortened?.t ?? t, shortened?.trial.x));
      return next;
    },
  };
}

/** Entries that have reached the box no longer move. */
function slopeInside({ x, g }: Point, direction: Vector, { lower, upper }: Box): number {
  let slope = 0;
  for (let i = 0; i < x.length; i++)
    if (direction[i] > 0 ? x[i] < upper[i] : x[i] > lower[i]) slope += g[i] * direction[i];
  return slope;
}

/** The first length, shrinking from `first`, with f ≤ reference + sufficient t gᵀd to rounding, and a defined gradient. */
export function armijo(
  line: Line,
  reference: number,
  sufficient: number,
  lengths: Pick<Backtracking, 'first' | 'shrink'> = {},
): number | undefined {
  const ceiling = (t: number): number => reference + sufficient * t * line.start.slope + roundingIn(line.start.value);
  const value = (t: number): number => (line.value(t) <= ceiling(t) && !line.point(t) ? NaN : line.value(t));
  return backtrack({ value, ceiling, shortest: line.shortest(), ...lengths })?.t;
}

/** Gives the search direction at each iterate in turn, with its trace columns. */
export type Directions = (at: Point, previous?: Point) => { direction: Vector; details: Notes['details'] };
