import type { OptionRule } from '../../methods/algorithm.ts';
import { checkOption, quote, unknownName } from '../../methods/options.ts';
import type { Variables } from '../../model/definition.ts';
import type { SolveOptions } from '../types.ts';

const rules: Record<keyof SolveOptions<Variables>, OptionRule | ((value: unknown) => string | false)> = {
  method: () => false,
  start: (value) => !isRecord(value) && 'an earlier run, or an object with a value for some of the variables',
  tolerance: { above: 0, below: 1 },
  maxIterations: { min: 0, max: Infinity, integer: true },
  maxSeconds: { min: 0, max: Infinity },
  stopping: { oneOf: ['kkt', 'paper'] },
  derivatives: { oneOf: ['auto', 'finite-difference'] },
  display: { oneOf: [true, false] },
  signal: (value) => !(isRecord(value) && 'aborted' in value) && 'an AbortSignal',
  onIteration: (value) => typeof value !== 'function' && 'a function',
};

function isRecord(value: unknown): value is object {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function checkSolveOptions(options: unknown): void {
  if (!isRecord(options)) {
    throw new TypeError(`The options must be an object such as { method: 'auto' }, but they are ${quote(options)}.`);
  }
  for (const [name, value] of Object.entries(options)) {
    if (!Object.hasOwn(rules, name)) throw new RangeError(unknownName('option', name, Object.keys(rules)));
    if (value === undefined) continue;
    const rule = rules[name as keyof typeof rules];
    if (typeof rule !== 'function') checkOption(name, value, rule);
    else if (rule(value)) throw new TypeError(`${name} must be ${rule(value)}, but it is ${quote(value)}.`);
  }
}
