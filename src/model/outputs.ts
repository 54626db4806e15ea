import { isCondition } from '../autodiff/tracer/logic.ts';
import { isScalar, type Scalar } from '../autodiff/tracer/values.ts';
import type { Vector } from '../linalg/vector.ts';
import { asyncError, readLimits } from './fields.ts';
import type { Part } from './parts.ts';
import { describe, flatten, isList, readInto, type Shape, subscripts } from './shapes.ts';

/** The values that a part returns, with their limits if it is a constraint. It is the same at every point. */
export interface Layout {
  shape: Shape;
  lower: Vector;
  upper: Vector;
}

const none = new Float64Array(0);

/** The numbers that an objective, residuals or a `value` function returned. */
export function readValues(part: Part, result: unknown): { values: Scalar[]; shape: Shape } {
  const field = part.role === 'values' ? `${part.field}.value` : part.field;
  if (result instanceof Promise) throw asyncError(field);
  const values: unknown[] = [];
  const shape = flatten(result, values, field);
  const expected = { objective: 'one number', residuals: 'an array of numbers' }[part.role as string] ?? 'numbers';
  const wrongForm = part.role !== 'values' && isList(result) !== (part.role === 'residuals');
  const wrong = wrongForm ? -1 : values.findIndex((value) => !isScalar(value));
  if (!wrongForm && wrong < 0) return { values: values as Scalar[], shape };
  const value = wrongForm ? result : values[wrong];
  const place = !wrongForm && isList(result) ? ` at ${subscripts(shape, wrong)}` : '';
  throw new Error(
    `${field} returned ${describe(value)}${place}. It must return ${expected}.${hint(part, value, place)}`,
  );
}

function hint(part: Part, value: unknown, place: string): string {
  if (value === undefined && !place) return ' Is a `return` missing, or a variable misspelt?';
  if (isList(value)) return ' Add the values up with sum(…), or use residuals for least squares.';
  if (typeof value === 'boolean' || isCondition(value))
    return ' A comparison belongs in subjectTo, as a function of its own.';
  return part.role === 'residuals' && isScalar(value) ? ' For a single objective, use minimize.' : '';
}

export function layoutOf({ limits, field }: Part, shape: Shape): Layout {
  if (!limits) return { shape, lower: none, upper: none };
  if (limits.equals === undefined) return { shape, ...readLimits(limits, shape, field, 'its value') };
  const equals = new Float64Array(shape.size);
  readInto(equals, 0, limits.equals, shape, `${field}.equals`, {
    broadcast: true,
    accept: 'finite',
    like: 'its value',
  });
  return { shape, lower: equals, upper: equals };
}

export function checkCount({ field, role }: Part, layout: Layout, count: number): void {
  if (count === layout.shape.size) return;
  const what = role === 'comparisons' ? 'comparisons' : 'values';
  throw new Error(
    `${field} returned ${layout.shape.size} ${what} at the start and ${count} at another point. ` +
      `It must return the same ${what} everywhere: move the branch or filter into the values themselves.`,
  );
}
