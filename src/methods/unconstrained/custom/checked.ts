import type { Vector } from '../../../linalg/vector.ts';
import { quote } from '../../options.ts';

/** The error for a user's part that broke its contract. */
export function badPart(part: string, must: string, found: string): TypeError {
  return new TypeError(`The ${part} part of customMethod must ${must}, but ${found}.`);
}

export function checkedVector(value: unknown, size: number, part: string, verb: string): Vector {
  const must = `${verb} an array of ${size} finite numbers`;
  if (!Array.isArray(value) && !(value instanceof Float64Array))
    throw badPart(part, must, `it gave ${described(value)}`);
  if (value.length !== size) throw badPart(part, must, `its length is ${value.length}`);
  const bad = value.findIndex((entry: number) => !Number.isFinite(entry));
  if (bad >= 0) throw badPart(part, must, `entry ${bad} is ${quote(value[bad])}`);
  return Float64Array.from(value);
}

export function described(value: unknown): string {
  return value instanceof Promise ? 'a promise (parts cannot be async)' : quote(value);
}
