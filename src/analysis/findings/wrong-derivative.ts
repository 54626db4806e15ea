import { seededRandom } from '../../linalg/random.ts';
import { magnitudesOf } from '../../linalg/sparse.ts';
import { allFinite, equal, scale, type Vector } from '../../linalg/vector.ts';
import type { Evaluated } from '../../model/evaluated.ts';
import type { NamedModel } from '../../model/model.ts';
import { nearbyPoint, sizesAt } from '../../model/sizes.ts';
import type { Finding } from '../../protocol/results.ts';
import { counted, formatNumber } from '../../protocol/wording.ts';
import { OutOfTime, type Inquiry } from './support/inquiry.ts';
import { measureSlopes, type MeasuredSlopes } from './support/measured-slopes.ts';
import {
  indicesWhere,
  locateOutput,
  outputLabels,
  outputsAt,
  outputSlopes,
  variableLabels,
} from './support/outputs.ts';
import { listOf, short } from './support/wording.ts';

interface WrongEntry {
  output: number;
  variable: number;
  supplied: number;
  measured: number;
  where: string;
}

/** Relative to the variables' sizes. The first is used for groups; all three must agree to convict an entry. */
const steps = [1e-4, 1e-2, 1e-6];

/** Compares `gradient` and `jacobian` with differences of the values. A mistake may vanish at a round start. */
export function* wrongDerivative(inquiry: Inquiry): Generator<Finding> {
  const { model, x, start, typical, run } = inquiry;
  if (!model.supplied || inquiry.has('not-deterministic')) return;
  const outputs = [...(model.supplied.gradient ? [0] : []), ...model.supplied.rows.map((i) => i + 1)];
  const places: [Vector, string][] = [
    [start, run ? 'at the start' : 'at this point'],
    [nearbyPoint(model, start, sizesAt(start, typical), 0.1, 1), run ? 'near the start' : 'near this point'],
  ];
  if (!equal(x, start) && run?.stop.reason !== 'diverging') places.push([x, 'at the last point']);
  const wrong = new Map<number, WrongEntry>();
  try {
    for (const [at, where] of places) {
      for (const entry of wrongEntries(inquiry, at, outputs)) {
        const key = entry.output * x.length + entry.variable;
        if (!wrong.has(key)) wrong.set(key, { ...entry, where });
      }
    }
  } catch (error) {
    if (error instanceof OutOfTime) yield* report(model, [...wrong.values()], ' Time ran out, so there may be more.');
    throw error;
  }
  yield* report(model, [...wrong.values()], '');
}

/** Tests many entries at once along a seeded direction, and halves a group that fails. */
function* wrongEntries(inquiry: Inquiry, x: Vector, outputs: number[]): Generator<Omit<WrongEntry, 'where'>> {
  const { model } = inquiry;
  const { lower, upper } = model;
  const values = outputsAt(model, x);
  const given = { gradient: model.gradient(x), jacobian: model.jacobian(x) };
  const usable = outputs.filter((output) => Number.isFinite(values[output]));
  if (usable.length === 0 || !allFinite(given.gradient) || !allFinite(given.jacobian.values)) return;
  const terms = outputSlopes(model, absolute(given), x.map(Math.abs));
  const centre = { x, values, rounding: values.map((value, i) => 4e-16 * (Math.abs(value) + Math.abs(terms[i]))) };
  const random = seededRandom(5);
  const moves = sizesAt(x, inquiry.typical).map((size, j) => {
    const [above, below] = [upper[j] - x[j], x[j] - lower[j]];
    const goesUp = Math.min(above, below) >= size ? random() < 0.5 : above >= below;
    return (goesUp ? 1 : -1) * Math.min(size, goesUp ? above : below) * (0.5 + 0.5 * random());
  });

  function* search(group: number[], suspects: number[]): Generator<Omit<WrongEntry, 'where'>> {
    const direction = new Float64Array(x.length);
    for (const j of group) direction[j] = moves[j];
    const supplied = outputSlopes(model, given, direction);
    const first = measureSlopes(model, centre, direction, steps[0]);
    // A group is cleared only by close agreement, so that a large entry or a poor measurement hides nothing.
    const allowed = (i: number): number =>
      Math.min(2 * first.errors[i], 1e-4 * (Math.abs(supplied[i]) + first.bends[i]));
    const failing = suspects.filter((i) => !(Math.abs(first.slopes[i] - supplied[i]) <= allowed(i)));
    if (failing.length === 0) return;
    if (group.length > 1) {
      yield* search(group.slice(0, group.length >> 1), failing);
      yield* search(group.slice(group.length >> 1), failing);
      return;
    }
    const [j] = group;
    const ahead = [first, ...steps.slice(1).map((step) => measureSlopes(model, centre, direction, step))];
    const room = (moves[j] > 0 ? x[j] - lower[j] : upper[j] - x[j]) / Math.abs(moves[j]);
    let behind: MeasuredSlopes | undefined;
    for (const output of failing) {
      const measured = contradiction(ahead, output, supplied[output]);
      if (measured === undefined) continue;
      // At a kink, any slope between those of its two sides is right.
      if (room >= steps[0]) behind ??= measureSlopes(model, centre, scale(-1, direction), steps[0]);
      const [gap, otherGap] = [measured - supplied[output], -(behind?.slopes[output] ?? NaN) - supplied[output]];
      if (otherGap / gap < 0.01) continue;
      yield { output, variable: j, supplied: supplied[output] / moves[j], measured: measured / moves[j] };
    }
  }
  const free = indicesWhere(x.length, (j) => moves[j] !== 0);
  if (free.length > 0) yield* search(free, usable);
}

function absolute({
  gradient,
  jacobian,
}: Pick<Evaluated, 'gradient' | 'jacobian'>): Parameters<typeof outputSlopes>[1] {
  return { gradient: gradient.map(Math.abs), jacobian: magnitudesOf(jacobian) };
}

/** The best measured slope, if it is clearly not the supplied one and no other step size supports that. */
function contradiction(measurements: MeasuredSlopes[], i: number, supplied: number): number | undefined {
  const defined = measurements.filter(({ errors }) => errors[i] < Infinity);
  // A function that rounds its result does not move at all over a short step.
  const moving = defined.filter(({ slopes, bends }) => slopes[i] !== 0 || bends[i] !== 0);
  const [best] = (moving.length > 0 ? moving : defined).sort((a, b) => a.errors[i] - b.errors[i]);
  if (!best) return undefined;
  const gap = Math.abs(best.slopes[i] - supplied);
  if (gap <= 10 * best.errors[i] + 1e-5 * Math.abs(supplied) + 1e-6 * best.bends[i]) return undefined;
  if (defined.some(({ slopes }) => Math.abs(slopes[i] - supplied) < 0.1 * gap)) return undefined;
  return Math.abs(best.slopes[i]) <= best.errors[i] ? 0 : best.slopes[i];
}

/** One finding for the gradient, and one for each constraint. */
function* report(model: NamedModel, entries: WrongEntry[], caveat: string): Generator<Finding> {
  for (const { offset, size, name } of [{ offset: -1, size: 1, name: '' }, ...model.rowGroups]) {
    const own = entries.filter(({ output }) => output > offset && output <= offset + size);
    if (own.length === 0) continue;
    const describe = ({ output, variable, supplied, measured, where }: WrongEntry): string =>
      `for ${output > 0 ? `${model.rowLabel(output - 1)} by ` : ''}${model.variableLabel(variable)} it gives ` +
      `${formatNumber(supplied + 0, 6)} but ${formatNumber(measured + 0, 6)} is measured ${where}`;
    const subject = offset < 0 ? '`gradient`' : `The \`jacobian\` of ${name}`;
    yield {
      code: 'wrong-derivative',
      severity: 'error',
      message: `${subject} has ${counted(own.length, 'wrong entry', 'wrong entries')}: ${listOf(own, describe, 4)}.${caveat}`,
      advice:
        `${hint(model, own)}Correct the formula, or remove \`${offset < 0 ? 'gradient' : 'jacobian'}\` and let Karush ` +
        'work out the derivatives. Until then no result can be trusted, not even an optimal one.',
      involves: [
        ...variableLabels(model, new Set(own.map(({ variable }) => variable))),
        ...outputLabels(model, [...new Set(own.map(({ output }) => output))]),
      ],
      location: locateOutput(model, own[0].output),
    };
  }
}

function hint({ sense }: NamedModel, entries: WrongEntry[]): string {
  if (entries.every(({ supplied }) => supplied === 0)) return 'A term seems to be missing. ';
  const ratio = entries[0].measured / entries[0].supplied;
  if (!entries.every(({ measured, supplied }) => Math.abs(measured / supplied / ratio - 1) < 1e-3)) return '';
  if (Math.abs(ratio + 1) >= 1e-3) return entries.length > 1 ? `All are off by a factor of ${short(ratio)}. ` : '';
  const isMaximized = sense < 0 && entries[0].output === 0;
  return `The sign is reversed${isMaximized ? ': give the gradient of the function that you maximize, as written' : ''}. `;
}
