import { violationOf } from '../../protocol/rows.ts';
import type { SolveState } from '../../api/host.ts';
import { addScaled, clamp, dot, subtract } from '../../linalg/vector.ts';
import type { Vector } from '../../linalg/vector.ts';
import type { NamedModel } from '../../model/model.ts';
import type { Query, StepProfile } from '../../protocol/inspector.ts';
import { evaluate } from '../surface.ts';
import { coarseFirst } from '../../protocol/thin.ts';
import { moved } from '../trace.ts';
import { recordAt, recordBefore, Refusal } from './iterate.ts';

/** Samples from the iterate to the trial point, and beyond it. */
const toTrial = 64;
const beyond = 12;
const milliseconds = 500;

export function answerStep(state: SolveState, { iteration }: Query<'step'>): StepProfile {
  const { model } = state;
  const record = recordAt(state, iteration);
  if (record.outcome === 'start') throw new Refusal('This is a start point. Select a later step.');
  const before = recordBefore(state, record);
  if (!before)
    throw new Refusal(
      'The point that this step began from was dropped to save memory. Use debug() to pause on the step.',
    );
  const from = before.vectors.x;
  const direction = subtract(record.vectors.trial ?? record.vectors.x, from);
  const squaredLength = dot(direction, direction);
  if (!(squaredLength > 0 && squaredLength < Infinity))
    throw new Refusal('This step did not move the variables by a finite amount.');
  const taken = moved(record) ? dot(subtract(record.vectors.x, from), direction) / squaredLength : 0;

  const deadline = performance.now() + milliseconds;
  const samples = new Map<number, { objective: number; violation: number }>();
  const grid = coarseFirst(toTrial + beyond + 1).map((k) => k / toTrial);
  for (const t of [0, 1, taken, taken / 2, ...grid]) {
    if (samples.size >= 3 && performance.now() > deadline) break;
    if (!samples.has(t)) samples.set(t, sampleAlong(model, from, direction, t));
  }

  const {
    slope,
    curvature,
    horizon = 0,
  } = record.prediction ?? { slope: dot(model.gradient(from), direction), curvature: 0 };
  const fraction = [...samples.keys()].sort((a, b) => a - b);
  return {
    fraction,
    objective: fraction.map((t) => samples.get(t)!.objective),
    model: fraction.map((t) => {
      const u = horizon * t < 1 ? t / (1 - horizon * t) : NaN;
      return before.objective + model.sense * (slope * u + 0.5 * curvature * u * u);
    }),
    tangent: !record.prediction,
    violation: model.rowCount > 0 ? fraction.map((t) => samples.get(t)!.violation) : undefined,
    taken,
  };
}

/** Undefined outside the bounds, where nothing is evaluated. */
function sampleAlong(
  model: NamedModel,
  from: Vector,
  direction: Vector,
  t: number,
): { objective: number; violation: number } {
  const reached = addScaled(from, t, direction);
  const x = clamp(reached, model.lower, model.upper);
  const rounding = (j: number): number => 4 * Number.EPSILON * (Math.abs(from[j]) + Math.abs(direction[j]));
  if (x.some((value, j) => Math.abs(value - reached[j]) > rounding(j))) return { objective: NaN, violation: NaN };
  const { objective, rows } = evaluate(model, x);
  const worst = (largest: number, value: number, i: number): number =>
    Math.max(largest, violationOf(value, model.rowLower[i], model.rowUpper[i]));
  return { objective, violation: rows?.reduce(worst, 0) ?? NaN };
}
