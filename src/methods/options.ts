import type { OptionRule } from './algorithm.ts';

/** How a value appears in an error message. */
export function quote(value: unknown): string {
  if (typeof value === 'string') return `'${value}'`;
  if (typeof value === 'function') return 'a function';
  return typeof value === 'object' && value !== null
    ? Array.isArray(value)
      ? 'an array'
      : 'an object'
    : String(value);
}

/** The error text for a name that is not among the known ones, with the likeliest meaning. */
export function unknownName(kind: string, name: string, known: readonly string[]): string {
  const [closest] = known.toSorted((a, b) => editDistance(name, a) - editDistance(name, b));
  if (closest === undefined) return `Unknown ${kind} ${quote(name)}: there are none.`;
  const hint = editDistance(name, closest) <= Math.max(2, closest.length / 2) ? ` Did you mean '${closest}'?` : '';
  return `Unknown ${kind} ${quote(name)}.${hint} The choices are ${known.join(', ')}.`;
}

function editDistance(from: string, to: string): number {
  const [a, b] = [from.slice(0, 100).toLowerCase(), to.toLowerCase()];
  let row = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 0; i < a.length; i++) {
    const next = [i + 1];
    for (let j = 0; j < b.length; j++) next.push(Math.min(next[j] + 1, row[j + 1] + 1, row[j] + +(a[i] !== b[j])));
    row = next;
  }
  return row[b.length];
}

/** Throws an error that names the option unless the value obeys the rule. */
export function checkOption(name: string, value: unknown, rule: OptionRule): void {
  const wanted = 'oneOf' in rule ? unmetChoice(value, rule.oneOf) : unmetRange(value, rule);
  if (wanted) throw new RangeError(`${name} must be ${wanted}, but it is ${quote(value)}.`);
}

function unmetChoice(value: unknown, choices: readonly unknown[]): string | undefined {
  return choices.includes(value) ? undefined : choices.map(quote).join(' or ');
}

function unmetRange(value: unknown, rule: Exclude<OptionRule, { oneOf: unknown }>): string | undefined {
  const { min, max, above, below, integer } = rule;
  const holds =
    typeof value === 'number' &&
    value >= (min ?? -Infinity) &&
    value <= (max ?? Infinity) &&
    (above === undefined || value > above) &&
    (below === undefined || value < below) &&
    // An infinite value is allowed only by a rule that names it.
    (Number.isFinite(value) ? !integer || Number.isInteger(value) : value === max || value === min);
  if (holds) return undefined;
  const limits = Object.entries({ 'at least': min, above, 'at most': max, below })
    .filter(([, limit]) => Number.isFinite(limit))
    .map(([words, limit]) => `${words} ${limit}`);
  return `${integer ? 'a whole number' : 'a number'}${limits.length > 0 ? ` that is ${limits.join(' and ')}` : ''}`;
}
