import type { Vector } from '../../../linalg/vector.ts';
import type { NamedModel } from '../../../model/model.ts';
import { isInLibrary } from '../../../protocol/places.ts';
import type { SourceLocation } from '../../../protocol/results.ts';
import { formatCount, formatNumber } from '../../../protocol/wording.ts';

export function short(value: number): string {
  return formatNumber(value, 4);
}

/** `a, b and c`, or the first few and a count of the rest. */
export function listOf<T>(items: readonly T[], text: (item: T) => string = String, most = 6): string {
  const shown = items.slice(0, items.length > most ? most - 1 : most).map((item) => text(item));
  if (items.length > most) shown.push(`${formatCount(items.length - shown.length)} more`);
  return shown.length > 1 ? `${shown.slice(0, -1).join(', ')} and ${shown.at(-1)}` : (shown[0] ?? '');
}

/** The form that agrees with a list. */
export function agreeing(items: readonly unknown[], one: string, several: string): string {
  return items.length === 1 ? one : several;
}

export function onLine(location: SourceLocation | undefined): string {
  return location && !isInLibrary(location.source) ? ` on line ${location.line}` : '';
}

/** `a = 1 and b = 2` */
export function valuesOf(model: NamedModel, variables: readonly number[], x: Vector): string {
  return listOf(variables, (j) => `${model.variableLabel(j)} = ${short(x[j])}`);
}

/** `a by +1 and b by -2`, in the variables' own units and relative to the first. */
export function movesOf(model: NamedModel, variables: readonly number[], direction: Vector): string {
  const unit = Math.abs(direction[variables[0]]);
  const move = (j: number): string => `${direction[j] > 0 ? '+' : ''}${formatNumber(direction[j] / unit, 3)}`;
  return listOf(variables, (j) => `${model.variableLabel(j)} by ${move(j)}`);
}
