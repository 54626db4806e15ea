import { isProxy } from 'node:util/types';
import { type Leftovers, state } from './state.ts';
import { checkRecords } from './tape.ts';
import { isSymbolic, release } from './values.ts';

function isObject(value: unknown): value is object {
  return typeof value === 'object' && value !== null;
}

function countStore(leftovers: Leftovers): void {
  if (state.tape) checkRecords(++leftovers.count, 'stores a value in an array, an object or an outer variable');
}

/** Notes that `value` is being put into `holder`, and gives what to put there. */
export function store(holder: unknown, value: unknown, site: number): unknown {
  const { leftovers } = state;
  state.site = site;
  if (!leftovers || !isObject(value)) return value;
  if (ArrayBuffer.isView(holder)) {
    return release(value, 'stores a value that depends on the variables in a typed array', site);
  }
  countStore(leftovers);
  if (!isSymbolic(value)) leftovers.stored.add(value);
  else if (isObject(holder) || typeof holder === 'function') leftovers.holders.add(holder);
  return value;
}

/** Notes that anything may be put into `holder`. */
export function touch(holder: unknown, site: number): unknown {
  state.site = site;
  if (isObject(holder)) state.leftovers?.stored.add(holder);
  return holder;
}

/** Notes that `value` is being put into a variable that outlives the trace. */
export function keep(value: unknown, cleaner: () => void): unknown {
  const { leftovers } = state;
  if (!leftovers || !isObject(value)) return value;
  countStore(leftovers);
  leftovers.cleaners.push(cleaner);
  return value;
}

/** What a cleaner puts back into its variable. */
export function clean(value: unknown): unknown {
  if (isSymbolic(value)) return value.primal;
  if (isObject(value)) state.leftovers?.stored.add(value);
  return value;
}

/** Puts plain values in place of the traced ones in the user's data, as if the code had run on plain numbers. */
export function cleanUp({ holders, stored, cleaners }: Leftovers): void {
  for (const cleaner of cleaners) {
    try {
      cleaner();
    } catch {
      // The assignment that it follows threw as well, and stored nothing.
    }
  }
  for (const holder of holders) cleanEntries(holder);
  // A set's iteration also reaches what is added on the way.
  for (const holder of stored) cleanEntries(holder, stored);
}

function cleanEntries(holder: object, nested?: Set<object>): void {
  if (ArrayBuffer.isView(holder) || isProxy(holder)) return;
  const isLeftOver = (value: unknown): value is { primal: unknown } => {
    if (isSymbolic(value)) return true;
    if (isObject(value)) nested?.add(value);
    return false;
  };
  if (Array.isArray(holder)) {
    holder.forEach((value, index) => isLeftOver(value) && Reflect.set(holder, index, value.primal));
  } else if (holder instanceof Map) {
    for (const [key, value] of holder) if (isLeftOver(value)) holder.set(key, value.primal);
  } else if (holder instanceof Set) {
    holder.forEach(isLeftOver);
  } else {
    for (const key of Reflect.ownKeys(holder)) {
      const value: unknown = Reflect.getOwnPropertyDescriptor(holder, key)?.value;
      if (isLeftOver(value)) Reflect.set(holder, key, value.primal);
    }
  }
}
