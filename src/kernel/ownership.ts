import { promiseHooks } from 'node:v8';

/** A run of a cell, as the promises and timers that it starts remember it. */
export interface Owner {
  /** 'stopping' from when Stop is pressed until the cell has ended. */
  state(): 'live' | 'stopping' | 'stopped';
}

/** Unwinds an async function that wakes after its cell was stopped. */
export class Stopped extends Error {
  constructor() {
    super('The cell was stopped.');
  }
}

let context: Owner | undefined;
let latest: Owner | undefined;
let thrower: Owner | undefined;
const immediates = new Map<NodeJS.Immediate, () => unknown>();

/** On whose behalf code is running. Callbacks that are not followed, such as events, count as the latest cell's. */
export function currentOwner(): Owner | undefined {
  return context ?? latest;
}

export function beginAs<T>(owner: Owner, work: () => T): T {
  latest = owner;
  return continueAs(owner, work);
}

function continueAs<T>(owner: Owner | undefined, work: () => T): T {
  const outer = context;
  context = owner;
  try {
    return work();
  } finally {
    context = outer;
  }
}

/** Repairs what terminated execution leaves: its owner still in place, and the immediates of its turn dropped. */
export function recoverOwners(): void {
  context = thrower = undefined;
  // Node would keep the event loop spinning for a dropped immediate.
  for (const [immediate, scheduleAgain] of [...immediates]) {
    immediates.delete(immediate);
    if (!immediate.hasRef()) continue;
    clearImmediate(immediate);
    scheduleAgain();
  }
}

export function halted(): Promise<never> | undefined {
  return (currentOwner()?.state() ?? 'live') === 'live' ? undefined : new Promise(() => undefined);
}

export function resumed<T>(value: T): T {
  if (currentOwner()?.state() === 'stopped') throw new Stopped();
  return value;
}

/** Its constructor returns the given object, so that a subclass adds a private field to that. */
class Identity {
  constructor(target: object) {
    return target;
  }
}

/** A private field is faster than a WeakMap, and unlike a symbol it does not show when a promise is printed. */
class Owned extends Identity {
  readonly #owner = context;

  static ownerOf(promise: object): Owner | undefined {
    return #owner in promise ? promise.#owner : undefined;
  }
}

export function ownerOfPromise(promise: object): Owner | undefined {
  return Owned.ownerOf(promise);
}

/** Whose timer threw the exception that is now reported as uncaught. */
export function takeThrower(): Owner | undefined {
  const owner = thrower;
  thrower = undefined;
  return owner;
}

/**
 * Follows each cell through its promises and timers. AsyncLocalStorage would do the same, but it turns on checks that
 * abort the process when Stop abandons a stack.
 */
export function trackOwners(): void {
  promiseHooks.createHook({
    init: (promise) => void new Owned(promise),
    before: (promise) => void (context = Owned.ownerOf(promise)),
    after: () => void (context = undefined),
  });
  globalThis.setTimeout = owning(setTimeout);
  globalThis.setInterval = owning(setInterval);
  globalThis.setImmediate = owning(setImmediate);
}

type Timer = NodeJS.Timeout | NodeJS.Immediate;

/** Timers of a stopped cell do not fire, unless they are unreferenced, as libraries' housekeeping is. */
function owning<Schedule extends object>(schedule: Schedule): Schedule {
  return new Proxy(schedule, {
    apply(target, self, [callback, ...rest]: unknown[]) {
      const owner = context;
      function fire(this: Timer, ...values: unknown[]): void {
        const isStopped = owner?.state() === 'stopped';
        if ('refresh' in this) {
          if (isStopped && this.hasRef()) return clearInterval(this);
        } else {
          immediates.delete(this);
          if (isStopped) return;
        }
        thrower = owner;
        continueAs(owner, () => Reflect.apply(callback as () => void, this, values));
        thrower = undefined;
      }
      function start(): Timer {
        const timer: Timer = Reflect.apply(target as () => Timer, self, [
          typeof callback === 'function' ? fire : callback,
          ...rest,
        ]);
        if (!('refresh' in timer)) immediates.set(timer, start);
        return timer;
      }
      return start();
    },
  });
}
