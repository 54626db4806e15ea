import { Op } from '../autodiff/operations.ts';
import { add, multiply, unary } from '../autodiff/tracer/arithmetic.ts';
import { acceptTraced } from '../autodiff/tracer/calls.ts';
import { state } from '../autodiff/tracer/state.ts';
import { release, type Scalar, Traced } from '../autodiff/tracer/values.ts';
import { describe, isList } from './shapes.ts';

const maximumRange = 50_000_000;

function readCount(count: unknown, helper: string): number {
  const plain = release(count, 'uses a value that depends on the variables as a count', state.site);
  if (Number.isSafeInteger(plain) && (plain as number) >= 0) return plain as number;
  throw new TypeError(`${helper}: the count is ${describe(plain)}. It must be a whole number, 0 or more.`);
}

function checkList(values: unknown, helper: string): void {
  if (!isList(values)) throw new TypeError(`${helper} takes an array of numbers, and got ${describe(values)}.`);
}

function scalar(value: unknown, helper: string, index: number): Scalar {
  if (typeof value === 'number' || value instanceof Traced) return value;
  const hint = isList(value) ? ' Flatten nested arrays with .flat().' : '';
  throw new TypeError(`${helper}: the value at index ${index} is ${describe(value)}, not a number.${hint}`);
}

/** Adds up `count` terms: on plain numbers for as long as they last, and from then on in the graph. */
function total(count: number, term: (index: number) => unknown, helper: string): number {
  const { site } = state;
  let plain = 0;
  for (let i = 0; i < count; i++) {
    const value = term(i);
    if (typeof value === 'number') plain += value;
    else {
      let traced = add(plain, scalar(value, helper, i), site);
      for (i++; i < count; i++) traced = add(traced, scalar(term(i), helper, i), site);
      return traced as number;
    }
  }
  return plain;
}

/** The sum of the values: `sum(x)`. */
export function sum(values: readonly number[]): number;
/** `term(0) + … + term(count - 1)`: `sum(n, (i) => cost[i] * x[i])`. */
export function sum(count: number, term: (index: number) => number): number;
export function sum(values: readonly number[] | number, term?: unknown): number {
  if (typeof term === 'function') {
    if (isList(values))
      throw new TypeError('sum takes an array alone, or a count and a term. Write sum(values.map(term)).');
    return total(readCount(values, 'sum'), term as (index: number) => unknown, 'sum');
  }
  if (!isList(values)) {
    throw new TypeError(`sum takes an array, or a count and a function of the index, and got ${describe(values)}.`);
  }
  return products(values, undefined, 'sum');
}

/** Σ a[i] b[i], or without b, Σ a[i]. */
function products(a: ArrayLike<unknown>, b: ArrayLike<unknown> | undefined, helper: string): number {
  let plain = 0;
  let i = 0;
  for (; i < a.length; i++) {
    const first = a[i];
    const second = b ? b[i] : 1;
    if (typeof first !== 'number' || typeof second !== 'number') break;
    plain += first * second;
  }
  return i === a.length ? plain : tracedProducts(a, b, helper);
}

function tracedProducts(a: ArrayLike<unknown>, b: ArrayLike<unknown> | undefined, helper: string): number {
  const { site } = state;
  const term = (i: number): unknown => (b ? multiply(scalar(a[i], helper, i), scalar(b[i], helper, i), site) : a[i]);
  return total(a.length, term, helper);
}

/** The inner product `a[0] * b[0] + a[1] * b[1] + …` of two arrays of the same length. */
export function dot(a: readonly number[], b: readonly number[]): number {
  checkList(a, 'dot');
  checkList(b, 'dot');
  if (a.length !== b.length)
    throw new RangeError(`dot: the arrays have lengths ${a.length} and ${b.length}. They must be equal.`);
  return products(a, b, 'dot');
}

/** The Euclidean length. It has no derivative where all the values are 0, so minimize `dot(v, v)` in its place. */
export function norm(values: readonly number[]): number {
  checkList(values, 'norm');
  return unary(Op.sqrt, products(values, values, 'norm'), state.site) as number;
}

/** `[0, 1, …, count - 1]` */
export function range(count: number): number[];
export function range(count: number, end?: unknown, list?: unknown): number[] {
  // `counts.map(range)` passes an index and the array too.
  if (end !== undefined && list === undefined) {
    throw new TypeError('range takes one count, and starts at 0. Write range(end - start).map((i) => start + i).');
  }
  const length = readCount(count, 'range');
  if (length > maximumRange) throw new RangeError(`range: the count is ${length}, and the limit is ${maximumRange}.`);
  const indices: number[] = [];
  for (let i = 0; i < length; i++) indices.push(i);
  return indices;
}

acceptTraced(sum, dot, norm, range);
