import { add, allFinite, distance, equal, norm2, type Vector } from '../../linalg/vector.ts';
import type { Model } from '../../model/model.ts';
import type { Details } from '../../protocol/results.ts';
import type { Ending, Step } from '../algorithm.ts';
import { shortestLength } from './backtrack.ts';
import { roundingIn } from './radius.ts';

/** A point that was tried. `f` is NaN where the objective or, once asked for, its gradient is undefined. */
export interface Trial {
  x: Vector;
  f: number;
  g?: Vector;
}

/** An iterate, with its objective and gradient. */
export type Point = Required<Trial>;

/** What a method adds to the record of a step. */
export type Notes = Pick<Step, 'details' | 'region' | 'prediction' | 'trial'>;

/** The iterates of a method without constraint rows: it evaluates trials, writes the records and notices a standstill. */
export interface Walk {
  readonly at: Point;
  start(details: Details): Step;
  evaluate(x: Vector): Trial;
  tryStep(step: Vector): Trial;
  /** Adds the gradient, and says whether the trial can be an iterate. */
  reaches(trial: Trial): trial is Point;
  /** The record of a refused trial. */
  stay(trial: Trial, notes: Notes): Step;
  /** The record of a move, which was backtracked if `notes` name another trial. */
  move(next: Point, notes: Notes): Step;
  /** Why it is no use to go on, with this step if one is given. */
  ending(step?: Vector): Ending | undefined;
}

export interface WalkOptions {
  paperTest?(at: Point, previous?: Point): Step['paperTest'];
  /** Moves in a row that may improve neither the best objective nor the best gradient. @default 200 */
  patience?: number;
  /** How far a point is from stationary. @default ‖g‖ */
  residual?(at: Point): number;
}

/** No walk that still makes progress refuses this many steps in a row. */
const mostRefusals = 1000;

export function stalled(message: string): Ending {
  return { reason: 'stalled', message };
}

/** The usual paper's test, ‖g‖ ≤ threshold. */
export function gradientTest(threshold: number): (at: Point) => Step['paperTest'] {
  return ({ g }) => ({ name: '‖g‖', value: norm2(g), threshold });
}

export function startWalk(
  model: Model,
  { paperTest, patience = 200, residual = ({ g }) => norm2(g) }: WalkOptions = {},
): Walk {
  let at: Point = { x: model.start, f: model.objective(model.start), g: model.gradient(model.start) };
  let test = paperTest?.(at);
  const best = { f: at.f, residual: residual(at) };
  let idleMoves = 0;
  let refusals = 0;

  const record = (outcome: Step['outcome'], stepNorm: number, notes: Notes, trial = notes.trial): Step => ({
    x: at.x,
    objective: at.f,
    outcome,
    stepNorm,
    paperTest: test,
    details: notes.details,
    region: notes.region,
    prediction: notes.prediction,
    trial,
  });
  const evaluate = (x: Vector): Trial => {
    const f = allFinite(x) ? model.objective(x) : NaN;
    return { x, f: Number.isFinite(f) ? f : NaN, g: undefined };
  };

  return {
    get at() {
      return at;
    },
    start: (details) => record('start', 0, { details }),
    evaluate,
    tryStep: (step) => evaluate(add(at.x, step)),
    reaches(trial): trial is Point {
      if (!trial.g && !Number.isNaN(trial.f)) {
        trial.g = model.gradient(trial.x);
        if (!allFinite(trial.g)) trial.f = NaN;
      }
      return !Number.isNaN(trial.f);
    },
    stay(trial, notes) {
      refusals++;
      return record(Number.isNaN(trial.f) ? 'invalid' : 'rejected', distance(trial.x, at.x), notes, trial.x);
    },
    move(next, notes) {
      const previous = at;
      at = next;
      test = paperTest?.(at, previous);
      const size = residual(at);
      // Gains add up until they count, so that only a creep at the pace of rounding is idle.
      const fell = at.f < best.f - 10 * patience * roundingIn(best.f);
      const flattened = size < 0.999 * best.residual;
      if (fell) best.f = at.f;
      if (flattened) best.residual = size;
      idleMoves = fell || flattened ? 0 : idleMoves + 1;
      refusals = 0;
      return record(notes.trial ? 'backtracked' : 'accepted', distance(at.x, previous.x), notes);
    },
    ending(step) {
      const state = (): string => `The gradient's norm is ${residual(at).toExponential(2)}.`;
      if (idleMoves >= patience)
        return stalled(`${patience} steps in a row improved neither the objective nor its gradient. ${state()}`);
      if (refusals >= mostRefusals) return stalled(`${mostRefusals} steps in a row were refused. ${state()}`);
      if (!step) return undefined;
      if (!allFinite(step)) return stalled(`The step overflowed. ${state()}`);
      if (refusals > 0 ? isLost(at.x, step) : equal(add(at.x, step), at.x)) {
        return stalled(
          `A step of length ${norm2(step).toExponential(2)} is lost in the rounding of the variables. ${state()}`,
        );
      }
      return undefined;
    },
  };
}

function isLost(x: Vector, step: Vector): boolean {
  return shortestLength(x, step) >= 1 || equal(add(x, step), x);
}
