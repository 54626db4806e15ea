import { store, touch } from './leftovers.ts';
import { compare, holdsRows, isCondition, join, unlessSettled } from './logic.ts';
import { escape, state } from './state.ts';
import { isSymbolic, peek, release, test } from './values.ts';

export type Callable = (...args: unknown[]) => unknown;
type Replacement = (original: Callable, receiver: unknown, args: unknown[], site: number) => unknown;

/**
 * Built-in functions that would mistake a traced value for any other object, without converting it.
 * Those that do convert it need no entry, since the conversion itself is noticed.
 */
export const nativeFunctions = new Map<unknown, Replacement>();

const arrays = Array.prototype;
const typedArrays = Object.getPrototypeOf(Float64Array.prototype) as Float64Array;

function define(originals: unknown[], replacement: Replacement): void {
  for (const original of originals) nativeFunctions.set(original, replacement);
}

function methods(...names: (keyof Float64Array & keyof unknown[])[]): unknown[] {
  return names.flatMap((name) => [arrays[name], typedArrays[name]]);
}

const searches = methods('filter', 'find', 'findIndex', 'findLast', 'findLastIndex');

/** Built-in functions whose callbacks may return conditions. */
export const callbackTakers = new Set([
  ...searches,
  ...methods('map', 'every', 'some', 'reduce', 'reduceRight', 'forEach'),
  arrays.flatMap,
  Array.from,
]);

/** Calls a native function with the results of its callback passed through `convert`. */
function converting(convert: (result: unknown, site: number) => unknown): Replacement {
  return (original, receiver, [callback, ...rest], site) => {
    if (typeof callback !== 'function') return original.call(receiver, callback, ...rest);
    function converted(this: unknown, ...args: unknown[]): unknown {
      return convert((callback as Callable).apply(this, args), site);
    }
    return original.call(receiver, converted, ...rest);
  };
}

/** `every` and `some`, which in a constraint go on past a comparison that would end them. */
function quantifier(kind: 'every' | 'some'): Replacement {
  return (original, receiver, args, site) => {
    const parts: unknown[] = [];
    const gather = (result: unknown): unknown => {
      const isKept = kind === 'every' ? holdsRows(result) : isCondition(unlessSettled(result));
      parts.push(isKept ? result : test(result, site));
      return isKept ? kind === 'every' : parts.at(-1);
    };
    const outcome = converting(gather)(original, receiver, args, site);
    return parts.some(holdsRows) && !(kind === 'some' && outcome) ? join(kind, parts, site) : outcome;
  };
}

define(methods('every'), quantifier('every'));
define(methods('some'), quantifier('some'));
define(searches, converting(test));
define(
  methods('sort', 'toSorted'),
  converting((order, site) => {
    if (!isSymbolic(order)) return order;
    return test(compare('<', order, 0, site), site) ? -1 : Number(test(compare('>', order, 0, site), site));
  }),
);

define(methods('includes', 'indexOf', 'lastIndexOf'), (original, receiver, [sought, ...rest], site) => {
  if (typeof receiver !== 'object' || !receiver || !(isSymbolic(sought) || arrays.some.call(receiver, isSymbolic))) {
    return original.call(receiver, sought, ...rest);
  }
  const entries = Array.from(receiver as unknown[]);
  for (const entry of entries) {
    const isNaNSought = Number.isNaN(peek(sought));
    test(isNaNSought ? compare('!==', entry, entry, site) : compare('===', entry, sought, site), site);
  }
  return original.call(entries.map(peek), peek(sought), ...rest);
});

export function releaseKey(key: unknown, site: number): unknown {
  return release(key, 'uses a value that depends on the variables as the key of a Map or Set', site);
}

const [maps, sets] = [Map.prototype, Set.prototype];
define([maps.get, maps.has, maps.delete, maps.set, sets.has, sets.delete, sets.add], (
  original,
  receiver,
  [key, value],
  site,
) => original.call(receiver, store(receiver, releaseKey(key, site), site), store(receiver, value, site)));

define([arrays.push, arrays.unshift, arrays.splice, WeakMap.prototype.set], (original, receiver, args, site) => {
  for (const value of args) store(receiver, value, site);
  return original.apply(receiver, args);
});
define([arrays.fill, typedArrays.fill], (original, receiver, [value, ...rest], site) =>
  original.call(receiver, store(receiver, value, site), ...rest));
define([Object.assign, Object.defineProperty, Reflect.set], (original, receiver, args, site) => {
  touch(args[0], site);
  return original.apply(receiver, args);
});

define([structuredClone], (original, receiver, args, site) => {
  const copies = new Map<unknown, unknown>();
  const copy = (value: unknown): unknown => {
    if (isSymbolic(value)) return value;
    if (copies.has(value)) return copies.get(value);
    const isPlain = typeof value === 'object' && value !== null && Object.getPrototypeOf(value) === Object.prototype;
    if (!isPlain && !Array.isArray(value)) return original(value);
    const result = (isPlain ? {} : new Array((value as unknown[]).length)) as Record<string, unknown>;
    copies.set(value, result);
    for (const [key, entry] of Object.entries(value)) result[key] = copy(entry);
    return result;
  };
  state.foreignSite = site;
  return args.length === 1 ? copy(args[0]) : original.apply(receiver, args);
});

/** `Array(n)` and `Float64Array(n)` take a number for a length, and any object for something else. */
export function releaseLength(args: unknown[], site: number): unknown[] {
  return args.length === 1 ? [release(args[0], 'uses a value that depends on the variables as a length', site)] : args;
}

define([Array], (original, receiver, args, site) => original.apply(receiver, releaseLength(args, site)));

define([Math.random], (original, _receiver, _args, site) => {
  if (state.tape) escape('calls Math.random', site);
  return original();
});
