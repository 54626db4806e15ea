import type { OptionRule } from '../algorithm.ts';

export const positive: OptionRule = { above: 0 };
export const fraction: OptionRule = { above: 0, below: 1 };
export const growth: OptionRule = { above: 1 };
export const eitherWay: OptionRule = { oneOf: [true, false] };
export const reading: OptionRule = { oneOf: ['repaired', 'printed'] };

export function count(min: number, max = 1000): OptionRule {
  return { min, max, integer: true };
}

/** Says which of these options, if any, is out of ascending order. */
export function ascending<Name extends string>(options: Record<Name, number>, ...names: Name[]): string | undefined {
  const at = names.findIndex((name, i) => i > 0 && options[names[i - 1]] > options[name]);
  if (at < 0) return undefined;
  const [lesser, greater] = [names[at - 1], names[at]];
  return `${lesser} (${options[lesser]}) must not be above ${greater} (${options[greater]}).`;
}

/** The most variables for a method that finds every eigenvalue at each iteration. */
export const spectralSizeLimit = 500;
/** The most variables for a method that factors or updates a dense matrix at each iteration. */
export const denseSizeLimit = 1000;
