import { once } from '../../protocol/once.ts';

/** Above this many entries, a part of a result is made when it is first read. Most are never read. */
const mostMadeAtOnce = 500;

const inspect = Symbol.for('nodejs.util.inspect.custom');
const listed = { enumerable: true, configurable: true };

/** Gives `target` a property that reads, writes, copies and prints like a plain one. */
export function provide<T extends object, K extends keyof T>(target: T, key: K, size: number, make: () => T[K]): void {
  const settle = (value: T[K]): boolean => Reflect.defineProperty(target, key, { value, writable: true, ...listed });
  if (size <= mostMadeAtOnce) return void settle(make());
  // A frozen target cannot take the value, so it is kept here too.
  const made = once(make);
  const get = (): T[K] => {
    settle(made());
    return made();
  };
  Object.defineProperty(target, key, { get, set: settle, ...listed });
  Object.defineProperty(target, inspect, { value: plainCopy, configurable: true });
}

/** Below the depth that is printed, nothing needs to be made. */
function plainCopy(this: object, depth: number | null): object {
  return depth !== null && depth < 0 ? this : { ...this };
}
