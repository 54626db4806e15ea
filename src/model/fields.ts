import type { Vector } from '../linalg/vector.ts';
import { describe, isList, readInto, type Shape, subscripts } from './shapes.ts';

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !isList(value);
}

/** `variables.x`, or `variables["two words"]`. */
export function fieldOf(parent: string, name: string): string {
  return /^[\p{L}_$][\p{L}\d_$]*$/u.test(name) ? `${parent}.${name}` : `${parent}[${JSON.stringify(name)}]`;
}

/** What people write who come from other tools, or from other spellings. */
const synonyms = new Map(
  Object.entries({
    minimize: ['minimise', 'objective', 'min', 'cost'],
    maximize: ['maximise', 'max'],
    subjectTo: ['subjectto', 'constraints', 'subject_to', 'st'],
    variables: ['vars', 'variable'],
    residuals: ['residual'],
    gradient: ['grad', 'jac'],
    start: ['value', 'initial', 'init', 'guess', 'x0'],
    lower: ['min', 'lb', 'low'],
    upper: ['max', 'ub', 'high'],
    equals: ['equal', 'eq'],
  }),
);

export function checkFields(object: object, known: string[], field: string): void {
  const unknown = Object.keys(object).find((key) => !known.includes(key));
  if (unknown === undefined) return;
  const lowered = unknown.toLowerCase();
  const meant = known.find((key) => key === lowered || synonyms.get(key)?.includes(lowered));
  const hint = meant ? `Did you mean ${meant}? ` : '';
  throw new Error(
    `${field} has an unknown field ${JSON.stringify(unknown)}. ${hint}The fields are ${known.join(', ')}.`,
  );
}

export function checkFunction(value: unknown, field: string, example: string): void {
  if (typeof value !== 'function') {
    throw new Error(`${field} is ${describe(value)}. It must be a function of the variables, such as ${example}.`);
  }
  if (Object.prototype.toString.call(value) === '[object AsyncFunction]') throw asyncError(field);
}

export function asyncError(field: string): Error {
  return new Error(`${field} is async. It must return its result directly: await any data first, outside the problem.`);
}

/** The `lower` and `upper` of a variable or a constraint, for every entry. */
export function readLimits(
  limits: { lower?: unknown; upper?: unknown },
  shape: Shape,
  field: string,
  like: string,
): { lower: Vector; upper: Vector } {
  const [lower, upper] = [new Float64Array(shape.size), new Float64Array(shape.size)];
  const rules = { broadcast: true, accept: 'not NaN', like } as const;
  readInto(lower, 0, limits.lower ?? -Infinity, shape, `${field}.lower`, rules);
  readInto(upper, 0, limits.upper ?? Infinity, shape, `${field}.upper`, rules);
  for (let i = 0; i < shape.size; i++) {
    if (lower[i] <= upper[i] && lower[i] < Infinity && upper[i] > -Infinity) continue;
    const entry = `${field}${subscripts(shape, i)}`;
    if (lower[i] > upper[i]) {
      throw new Error(`${entry} has lower ${lower[i]} above upper ${upper[i]}. Swap them, or correct the wrong one.`);
    }
    const limit = lower[i] === Infinity ? 'lower Infinity' : 'upper -Infinity';
    throw new Error(`${entry} has ${limit}, which no number meets. For no limit, leave it out.`);
  }
  return { lower, upper };
}
