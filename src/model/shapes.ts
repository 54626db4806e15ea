import { isTypedArray } from 'node:util/types';
import { isSymbolic } from '../autodiff/tracer/values.ts';

/** How entries are nested in arrays, which need not be of equal length. */
export interface Shape {
  /** The number of entries in all. */
  size: number;
  /** Absent for a single entry. */
  length?: number;
  /** Absent for an array of single entries. */
  children?: Shape[];
}

const single: Shape = { size: 1 };
const maximumDepth = 32;

export function isList(value: unknown): value is ArrayLike<unknown> {
  return typeof value === 'object' && (Array.isArray(value) || isTypedArray(value));
}

/** A value as an error message names it. */
export function describe(value: unknown): string {
  if (isSymbolic(value)) return describe(value.primal);
  if (isList(value)) return `an array of ${value.length}`;
  if (typeof value === 'string') return `the text ${JSON.stringify(value.slice(0, 40))}`;
  if (typeof value === 'function') return 'a function';
  if (typeof value === 'bigint') return `the BigInt ${value}n`;
  if (value instanceof Promise) return 'a promise';
  return typeof value === 'object' && value !== null ? 'an object' : String(value);
}

/** Appends the entries of nested arrays to `entries`, and gives their shape. Past `limit` entries, `refuse` throws. */
export function flatten(
  value: unknown,
  entries: unknown[],
  field: string,
  limit?: { count: number; refuse(): never },
  depth = 0,
): Shape {
  if (!isList(value)) {
    entries.push(value);
    return single;
  }
  if (depth === maximumDepth) throw new Error(`${field} is nested over ${maximumDepth} arrays deep, or holds itself.`);
  const [first, { length }] = [entries.length, value];
  if (limit && first + length > limit.count) limit.refuse();
  let children: Shape[] | undefined;
  for (let i = 0; i < length; i++) {
    const child = flatten(value[i], entries, field, limit, depth + 1);
    if (child !== single) children ??= new Array<Shape>(i).fill(single);
    children?.push(child);
  }
  return { size: entries.length - first, length, children };
}

/** A copy of this is a packed array of unboxed numbers: quick to make, and what the user's code is fastest on. */
const unboxed = [0.5];

/** The entries from `offset` on, as nested arrays. */
export function nest(shape: Shape, entries: ArrayLike<unknown>, offset: number): unknown {
  const { length, children } = shape;
  if (length === undefined) return entries[offset];
  if (children) return children.map((child) => nest(child, entries, (offset += child.size) - child.size));
  if (Array.isArray(entries)) return entries.slice(offset, offset + length);
  while (unboxed.length < length) unboxed.push(0.5);
  const list = unboxed.slice(0, length);
  for (let i = 0; i < length; i++) list[i] = entries[offset + i] as number;
  return list;
}

const childOffsets = new WeakMap<Shape, { offset: number }[]>();

/** The last of `items` that starts at or before `index`. */
export function indexContaining(items: readonly { offset: number }[], index: number): number {
  let [low, high] = [0, items.length - 1];
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (items[middle].offset <= index) low = middle;
    else high = middle - 1;
  }
  return low;
}

/** `[2][0]` for an entry of nested arrays, and nothing for a single entry. */
export function subscripts(shape: Shape, index: number): string {
  if (shape.length === undefined) return '';
  if (!shape.children) return `[${index}]`;
  let offsets = childOffsets.get(shape);
  if (!offsets) {
    let end = 0;
    offsets = shape.children.map(({ size }) => ({ offset: (end += size) - size }));
    childOffsets.set(shape, offsets);
  }
  const child = indexContaining(offsets, index);
  return `[${child}]${subscripts(shape.children[child], index - offsets[child].offset)}`;
}

export interface ReadRules {
  /** Whether one number may stand for a whole array. */
  broadcast?: boolean;
  accept: 'finite' | 'not NaN' | 'any';
  /** What gives the shape, for messages. */
  like: string;
}

/** Writes numbers that must have the given shape into `target`, from `offset` on. Errors name `field`. */
export function readInto(
  target: Float64Array,
  offset: number,
  value: unknown,
  shape: Shape,
  field: string,
  rules: ReadRules,
): void {
  const { length, children } = shape;
  if (typeof value === 'number' && (length === undefined || rules.broadcast)) {
    if (!isAccepted(value, rules)) {
      const fix = rules.accept === 'finite' ? 'Give a finite number.' : 'Give a number, or ±Infinity for no limit.';
      throw new Error(`${field} is ${value}. ${fix}`);
    }
    target.fill(value, offset, offset + shape.size);
  } else if (isList(value) && value.length === length) {
    for (let i = 0; i < length; i++) {
      const entry = value[i];
      const child = children?.[i] ?? single;
      if (child === single && typeof entry === 'number' && isAccepted(entry, rules)) target[offset] = entry;
      else readInto(target, offset, entry, child, `${field}[${i}]`, rules);
      offset += child.size;
    }
  } else {
    const expected =
      length === undefined ? 'a number' : `${rules.broadcast ? 'a number or ' : ''}an array of ${length}`;
    const reason = isList(value) || typeof value === 'number' ? `, to match the shape of ${rules.like}` : '';
    throw new Error(`${field} is ${describe(value)}. It must be ${expected}${reason}.`);
  }
}

function isAccepted(value: number, { accept }: ReadRules): boolean {
  return accept === 'finite' ? Number.isFinite(value) : accept === 'any' || !Number.isNaN(value);
}
