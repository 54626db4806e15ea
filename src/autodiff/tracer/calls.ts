import { settle } from './logic.ts';
import { numberFunctions } from './math.ts';
import { type Callable, callbackTakers, nativeFunctions, releaseKey, releaseLength } from './natives.ts';
import { isNative, locateFunction } from './sites.ts';
import { effect, state } from './state.ts';
import { isSymbolic, release } from './values.ts';

/** 'helper' is a function of ours that takes traced values, and 'foreign' one that was not compiled. */
type Origin = 'compiled' | 'helper' | 'native' | 'foreign';

const origins = new WeakMap<object, Origin>();

function originOf(code: object): Origin {
  let origin = origins.get(code);
  if (!origin) {
    origin = locateFunction(code) ? 'compiled' : isNative(code) ? 'native' : 'foreign';
    origins.set(code, origin);
  }
  return origin;
}

/** Declares that functions which are not compiled can be given traced values. They must have no effects. */
export function acceptTraced(...helpers: object[]): void {
  for (const helper of helpers) origins.set(helper, 'helper');
}

const { call: callMethod, apply: applyMethod } = Function.prototype;

/** Any call in compiled code. Functions are told apart by identity, so aliases work and a shadowed `Math` is left alone. */
export function call(site: number, callee: unknown, receiver: unknown, args: unknown[]): unknown {
  if (typeof callee !== 'function') throw new TypeError(`${typeof callee} is not a function`);
  const code = callee as Callable;
  state.site = site;
  const origin = originOf(code);
  if (origin === 'compiled') return Reflect.apply(code, receiver, args);
  if (state.keeps && origin !== 'helper' && !callbackTakers.has(code)) state.steered = true;
  const numberFunction = numberFunctions.get(code);
  if (numberFunction) return numberFunction(args, site);
  if (code === callMethod) return call(site, receiver, args[0], args.slice(1));
  if (code === applyMethod) return call(site, receiver, args[0], Array.from((args[1] ?? []) as unknown[]));
  if (code === Reflect.apply) return call(site, args[0], args[1], Array.from(args[2] as unknown[]));
  if (origin === 'helper') return Reflect.apply(code, receiver, withTracedCallbacks(args, site));
  effect();
  // The methods of a traced number are ours, and notice the conversion themselves.
  if (isSymbolic(receiver)) return Reflect.apply(code, receiver, args);
  const replacement = nativeFunctions.get(code);
  if (callbackTakers.has(code)) args = withTracedCallbacks(args, site);
  else if (!replacement)
    args = withSettledCallbacks(origin === 'foreign' ? foreignArguments(code, args, site) : args, site);
  return replacement ? replacement(code, receiver, args, site) : Reflect.apply(code, receiver, args);
}

/** Any other function would take every condition that a callback returns for true. */
function withSettledCallbacks(args: unknown[], site: number): unknown[] {
  if (!state.keepsComparisons) return args;
  return args.map((value) =>
    typeof value === 'function'
      ? new Proxy(value, { apply: (...parts) => settle(Reflect.apply(...parts), site) })
      : value,
  );
}

/** Lets `x.map(Math.abs)` record. */
function withTracedCallbacks(args: unknown[], site: number): unknown[] {
  return args.map((value) => {
    const replacement = typeof value === 'function' ? numberFunctions.get(value) : undefined;
    return replacement ? tracedCallback(value, replacement, site) : value;
  });
}

function tracedCallback(
  original: unknown,
  replacement: (args: unknown[], site: number) => unknown,
  site: number,
): unknown {
  return new Proxy(original as Callable, { apply: (_code, _receiver, args: unknown[]) => replacement(args, site) });
}

/** Code that was not compiled gets no traced number directly. Inside an array one may pass through unharmed. */
function foreignArguments(code: Callable, args: unknown[], site: number): unknown[] {
  return args.map((value) => {
    if (isSymbolic(value)) {
      const name = code.name ? `\`${code.name}\`` : 'a function';
      return release(
        value,
        `passes a value that depends on the variables to ${name}, which Karush did not compile`,
        site,
      );
    }
    if (typeof value === 'object' || typeof value === 'function') state.foreignSite = site;
    return value;
  });
}

/** Any `new` in compiled code. */
export function construct(site: number, constructor: new (...args: unknown[]) => object, args: unknown[]): object {
  const target: unknown = constructor;
  state.site = site;
  if (target === Array || Object.getPrototypeOf(target) === Object.getPrototypeOf(Float64Array)) {
    args = releaseLength(args, site);
  } else if (target === Set && args[0]) {
    args = [Array.from(args[0] as unknown[], (key) => releaseKey(key, site))];
  } else if (target === Map && args[0]) {
    args = [Array.from(args[0] as unknown[][], (entry) => [releaseKey(entry[0], site), entry[1]])];
  }
  return new constructor(...args);
}
