// The objective and the rows as one list: output 0 is the objective, with the user's sign, and output i + 1 is row i.
import { multiply } from '../../../linalg/sparse.ts';
import { dot, type Vector } from '../../../linalg/vector.ts';
import type { Evaluated } from '../../../model/evaluated.ts';
import type { NamedModel } from '../../../model/model.ts';
import type { SourceLocation } from '../../../protocol/results.ts';
import { listOf } from './wording.ts';

function stacked(first: number, rest: Vector): Vector {
  const whole = new Float64Array(rest.length + 1);
  whole[0] = first;
  whole.set(rest, 1);
  return whole;
}

export function outputsAt(model: NamedModel, x: Vector): Vector {
  return stacked(model.sense * model.objective(x), model.constraints(x));
}

export function outputSlopes(
  model: NamedModel,
  { gradient, jacobian }: Pick<Evaluated, 'gradient' | 'jacobian'>,
  direction: Vector,
): Vector {
  return stacked(model.sense * dot(gradient, direction), multiply(jacobian, direction));
}

export function indicesWhere(count: number, holds: (index: number) => boolean): number[] {
  const indices: number[] = [];
  for (let index = 0; index < count; index++) if (holds(index)) indices.push(index);
  return indices;
}

export function variableLabels(model: NamedModel, variables: Iterable<number>): string[] {
  return [...variables].sort((a, b) => a - b).map((j) => model.variableLabel(j));
}

/** The labels of the rows among the outputs. */
export function outputLabels(model: NamedModel, outputs: readonly number[]): string[] {
  return outputs.filter((output) => output > 0).map((output) => model.rowLabel(output - 1));
}

export function describeOutputs(model: NamedModel, outputs: readonly number[]): string {
  return listOf(outputs, (output) => (output === 0 ? 'the objective' : model.rowLabel(output - 1)));
}

export function locateOutput(model: NamedModel, output: number): SourceLocation | undefined {
  if (output === 0) return model.objectiveLocation;
  return model.rowGroups.find(({ offset, size }) => output <= offset + size)?.location;
}
