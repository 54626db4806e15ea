import { GraphTooLarge } from '../graph.ts';
import * as arithmetic from './arithmetic.ts';
import { call, construct } from './calls.ts';
import { clean, keep, store, touch } from './leftovers.ts';
import { and, compare, isCondition, not, or, relate } from './logic.ts';
import { addTerm, both, either, merge, select } from './selects.ts';
import { siteTable } from './sites.ts';
import { effect, requireCertainty, state } from './state.ts';
import { peek, release, releaseAsText, test } from './values.ts';

/** A proxy, which V8 never inlines: it would spend a caller's inlining budget on the copy, before finding it dead. */
const run = new Proxy((copy: () => unknown, self: unknown, ...args: unknown[]) => Reflect.apply(copy, self, args), {});

/** Opens a compiled function, and gives the number of its first site. */
function enter(sites: string): number {
  const { first, pure } = siteTable(sites);
  if (!pure) effect();
  if (state.speculation >= 0) {
    if (state.speculation === 0) requireCertainty();
    state.speculation--;
  }
  return first;
}

function key(value: unknown, site: number): unknown {
  if (typeof value !== 'object') return value;
  state.site = site;
  return release(value, 'uses a value that depends on the variables as an index or key', site);
}

function text(value: unknown, site: number): unknown {
  state.site = site;
  return releaseAsText(value, site);
}

function quietly(log: () => unknown): unknown {
  const { quiet } = state;
  state.quiet = true;
  try {
    return log();
  } finally {
    state.quiet = quiet;
  }
}

function caught(error: unknown): void {
  if (error instanceof GraphTooLarge) throw error;
}

const { add, subtract, multiply, divide, power, remainder, negate, numeric, increment, decrement, bits } = arithmetic;

/** All that compiled code calls, through the global `__karush`. On plain values each does what JavaScript does. */
// prettier-ignore
export const runtime = {
  run, enter, call, construct, quietly, caught, effect,
  add, subtract, multiply, divide, power, remainder, negate, plus: arithmetic.toScalar, numeric, increment, decrement, bits,
  compare, relate, test, not, and, or, isCondition,
  select, merge, both, either, addTerm,
  peek, key, text,
  store, touch, keep, clean,
};
