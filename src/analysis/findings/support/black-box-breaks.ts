import { clamp, subtract, type Vector } from '../../../linalg/vector.ts';
import { nearbyPoint } from '../../../model/sizes.ts';
import type { Finding } from '../../../protocol/results.ts';
import { Op } from '../../../autodiff/operations.ts';
import { differ, slopeless, withEntries } from './effects.ts';
import type { Inquiry } from './inquiry.ts';
import { bindingOutputs, kinksAlong } from './kinks.ts';
import { describeOutputs, indicesWhere, locateOutput, outputLabels, outputsAt, variableLabels } from './outputs.ts';
import { reformulationOf, stepAdvice } from './switches.ts';
import { listOf, valuesOf } from './wording.ts';

const code = 'nonsmooth';

/** Steps and kinks in code that has no graph, found by moving its variables. */
export function* breaksInBlackBox(inquiry: Inquiry, subject: string): Generator<Finding> {
  const { model, x, sizes, failed, idle } = inquiry;
  if (!inquiry.isDefined) return;
  const values = outputsAt(model, x);
  const moved = (from: Vector, j: number, by: number): Vector =>
    clamp(from.with(j, from[j] + by * Math.max(sizes[j], 1)), model.lower, model.upper);
  const isLevel = (at: Vector, j: number): boolean =>
    [1e-5, -1e-5].every((by) => !differ(outputsAt(model, at), outputsAt(model, moved(at, j, by))));
  const isStaircase = (j: number): boolean => {
    const others = [0.37, -0.37, 1.13, -1.13, 2.71].map((by) => moved(x, j, by));
    return others.some((at) => differ(values, outputsAt(model, at))) && [x, ...others].every((at) => isLevel(at, j));
  };
  const stepped = slopeless(inquiry).filter((j) => !idle.has(j) && isStaircase(j));
  if (stepped.length > 0) {
    for (const j of stepped) idle.add(j);
    const involves = variableLabels(model, stepped);
    yield {
      ...{ code, involves, severity: 'warning', advice: stepAdvice, location: model.objectiveLocation },
      message: `The functions change in steps with ${listOf(involves)}: a small move changes nothing, and a large one does. The solver sees a slope of 0.`,
    };
  }

  const across = subtract(nearbyPoint(model, x, sizes, 1, 1), x).map((move, j) =>
    Math.min(x[j] - model.lower[j], model.upper[j] - x[j]) > 1e-3 * sizes[j] ? move : 0,
  );
  const outputs = kinksAlong(model, x, across, values, bindingOutputs(inquiry));
  if (outputs.length === 0) return;
  const axis = (j: number): Vector => withEntries(new Float64Array(x.length), [j], across);
  const variables = indicesWhere(x.length, (j) => kinksAlong(model, x, axis(j), values, outputs).length > 0);
  if (variables.length === 0) return;
  yield {
    ...{ code, severity: failed ? 'warning' : 'note', location: locateOutput(model, outputs[0]) },
    message:
      `${subject} on a kink of ${describeOutputs(model, outputs)}: the slope differs on ` +
      `the two sides of ${valuesOf(model, variables, x)}. The code is not traced, so the operation is not known.`,
    advice: `Look for Math.abs, Math.max, Math.min or a branch. ${reformulationOf(Op.abs)}`,
    involves: [...variableLabels(model, variables), ...outputLabels(model, outputs)],
  };
}
