import type { Vector } from '../../linalg/vector.ts';
import { nearbyPoint } from '../../model/sizes.ts';
import type { Finding } from '../../protocol/results.ts';
import { formatNumber } from '../../protocol/wording.ts';
import type { Inquiry } from './support/inquiry.ts';
import {
  describeOutputs,
  indicesWhere,
  locateOutput,
  outputLabels,
  outputsAt,
  variableLabels,
} from './support/outputs.ts';
import { listOf, short } from './support/wording.ts';

const code = 'not-deterministic';
const advice =
  'Make the function depend on the variables alone. Draw random numbers once, outside it, and use the same ones in ' +
  'every call; reset any counter, total or array that it changes; and do not read the clock.';

/** Calls a black box again at the same point. Traced code that varies fails its check, and so is a black box by now. */
export function* notDeterministic(inquiry: Inquiry): Generator<Finding> {
  const { model, x, sizes, succeeded } = inquiry;
  if (model.exactHessian) return;
  // A call elsewhere in between empties a cache of the latest result, and stirs any state that the code keeps.
  const elsewhere = nearbyPoint(model, x, sizes, 1e-3, 1);
  const repeats = succeeded ? 1 : 8;
  const values = differences((at) => outputsAt(model, at), x, elsewhere, repeats);
  if (values) {
    const { indices: outputs, first, again, isRounding } = values;
    yield {
      ...{ code, advice, severity: isRounding ? 'note' : succeeded ? 'warning' : 'error' },
      message:
        `Two calls at the same point gave different values for ${describeOutputs(model, outputs)}: ` +
        `${pair(first, again)}. A solver cannot tell such changes from the effect of its own steps.`,
      involves: outputLabels(model, outputs),
      // The place where the trace was lost, if there is just one, is the call that varies.
      location: (model.notes.length === 1 && model.notes[0].location) || locateOutput(model, outputs[0]),
    };
    return;
  }
  const slopes = model.supplied?.gradient && differences(model.gradient, x, elsewhere, repeats);
  if (!slopes || slopes.isRounding) return;
  const involves = variableLabels(model, slopes.indices);
  yield {
    ...{ code, advice, involves, severity: succeeded ? 'warning' : 'error', location: model.objectiveLocation },
    message:
      `Two calls of \`gradient\` at the same point gave different entries for ${listOf(involves)}: ` +
      `${pair(model.sense * slopes.first, model.sense * slopes.again)}.`,
  };
}

function pair(first: number, again: number): string {
  return `${formatNumber(first, 12)}, then ${formatNumber(again, 12)} (${short(Math.abs(again - first))} apart)`;
}

/** The entries that ever differ, with the two values of the first. */
function differences(
  evaluate: (x: Vector) => Vector,
  x: Vector,
  elsewhere: Vector,
  repeats: number,
): { indices: number[]; first: number; again: number; isRounding: boolean } | undefined {
  const first = evaluate(x.slice()).slice();
  const other = first.slice();
  const isSame = (a: number, b: number): boolean => a === b || Object.is(a, b);
  for (let round = 0; round < repeats; round++) {
    evaluate(elsewhere);
    evaluate(x.slice()).forEach((value, i) => isSame(value, first[i]) || (other[i] = value));
  }
  const indices = indicesWhere(first.length, (i) => !isSame(first[i], other[i]));
  if (indices.length === 0) return undefined;
  const isRounding = indices.every((i) => Math.abs(other[i] - first[i]) <= 1e-14 * Math.abs(first[i]));
  return { indices, first: first[indices[0]], again: other[indices[0]], isRounding };
}
