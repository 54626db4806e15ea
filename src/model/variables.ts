import type { Vector } from '../linalg/vector.ts';
import type { Point, Variables } from './definition.ts';
import { checkFields, fieldOf, isRecord, readLimits } from './fields.ts';
import type { Group } from './model.ts';
import { describe, flatten, indexContaining, nest, readInto, type Shape, subscripts } from './shapes.ts';

const maximumVariables = 2_000_000;

export interface ShapedGroup extends Group {
  shape: Shape;
}

export interface Box {
  start: Vector;
  lower: Vector;
  upper: Vector;
}

/** A definition's variables as one flat vector. */
export interface VariableLayout extends Box {
  groups: ShapedGroup[];
}

const limit = {
  count: maximumVariables,
  refuse(): never {
    throw new Error(`variables has more than ${maximumVariables.toLocaleString('en-US')} entries, which is the limit.`);
  },
};

export function readVariables(variables: unknown): VariableLayout {
  const example = '{ x: [1, 2], r: { start: 1, lower: 0 } }';
  if (!isRecord(variables)) {
    throw new Error(
      `variables is ${describe(variables)}. It must name each variable with its start, as in ${example}.`,
    );
  }
  const entries: unknown[] = [];
  const given = Object.entries(variables).map(([name, variable]) => {
    const field = fieldOf('variables', name);
    const parts = isRecord(variable) ? variable : { start: variable };
    checkFields(parts, ['start', 'lower', 'upper'], field);
    if (parts === variable && parts.start === undefined) {
      throw new Error(`${field} has no start. Add one, as in { start: 1, lower: 0 }.`);
    }
    const startField = parts === variable ? `${field}.start` : field;
    const offset = entries.length;
    const shape = flatten(parts.start, entries, startField, limit);
    return { parts, field, startField, group: { name, offset, size: shape.size, shape } };
  });
  if (entries.length === 0) throw new Error(`variables is empty. Give at least one, as in ${example}.`);
  const [start, lower, upper] = [0, 1, 2].map(() => new Float64Array(entries.length));
  for (const { parts, field, startField, group } of given) {
    readInto(start, group.offset, parts.start, group.shape, startField, { accept: 'finite', like: 'its start' });
    const limits = readLimits(parts, group.shape, field, 'its start');
    lower.set(limits.lower, group.offset);
    upper.set(limits.upper, group.offset);
  }
  return { start, lower, upper, groups: given.map(({ group }) => group) };
}

export function labelOf(groups: readonly ShapedGroup[], index: number): string {
  const { name, shape, offset } = groups[indexContaining(groups, index)];
  return name + subscripts(shape, index - offset);
}

/** A fresh point, which the user's code may change. Its entries are traced values during a trace. */
export function toPoint({ groups }: VariableLayout, entries: ArrayLike<unknown>): Point<Variables> {
  const point: Record<string, unknown> = {};
  for (const { name, shape, offset } of groups) {
    const value = nest(shape, entries, offset);
    if (name !== '__proto__') point[name] = value;
    else Object.defineProperty(point, name, { value, writable: true, enumerable: true, configurable: true });
  }
  return point as Point<Variables>;
}

/**
 * A point as a vector. With `defaults`, variables may be left out and values must be finite;
 * without, it is a derivative, which must be complete and may be undefined.
 */
export function fromPoint({ groups }: VariableLayout, point: unknown, field: string, defaults?: Vector): Vector {
  const names = (): string =>
    groups
      .slice(0, 20)
      .map(({ name }) => name)
      .join(', ') + (groups.length > 20 ? ', …' : '');
  if (!isRecord(point)) {
    throw new Error(`${field} is ${describe(point)}. It must be an object with the variables by name: ${names()}.`);
  }
  const unread = new Map(Object.entries(point));
  const x = defaults?.slice() ?? new Float64Array(groups.at(-1)!.offset + groups.at(-1)!.size);
  for (const { name, shape, offset } of groups) {
    const value = unread.get(name);
    unread.delete(name);
    if (value === undefined && defaults) continue;
    readInto(x, offset, value, shape, fieldOf(field, name), {
      accept: defaults ? 'finite' : 'any',
      like: 'the variable',
    });
  }
  for (const name of unread.keys()) {
    throw new Error(`${fieldOf(field, name)} is not a variable of this problem. Its variables are ${names()}.`);
  }
  return x;
}
