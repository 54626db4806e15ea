import type { OptionRule } from '../../methods/algorithm.ts';
import { checkOption, quote, unknownName } from '../../methods/options.ts';
import type { Variables } from '../../model/definition.ts';
import { isRecord } from '../../model/fields.ts';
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

/** A caller may bar some of the options, and add others that it checks itself. */
export function checkSolveOptions(options: unknown, barred: string[] = [], added: string[] = []): void {
  const names = [...Object.keys(rules).filter((name) => !barred.includes(name)), ...added];
  if (!isRecord(options)) {
    throw new TypeError(`The options must be an object such as { method: 'auto' }, but they are ${quote(options)}.`);
  }
  for (const [name, value] of Object.entries(options)) {
    if (!names.includes(name)) throw new RangeError(unknownName('option', name, names));
    if (value === undefined || added.includes(name)) continue;
    const rule = rules[name as keyof typeof rules];
    if (typeof rule !== 'function') checkOption(name, value, rule);
    else if (rule(value)) throw new TypeError(`${name} must be ${rule(value)}, but it is ${quote(value)}.`);
  }
}
