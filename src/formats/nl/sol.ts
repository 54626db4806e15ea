import type { Header } from './header.ts';

/** Duals have AMPL's sign, d(optimal objective) / d(limit), which is that of `Row.multiplier`. */
export interface Solution {
  message: string;
  /** AMPL's solve_result_num: 0-99 solved, 200-299 infeasible, 300-399 unbounded, 400-499 limit, 500-599 failure. */
  resultCode: number;
  x?: ArrayLike<number>;
  duals?: ArrayLike<number>;
  /** Real suffixes on the variables, by name. */
  suffixes?: Record<string, ArrayLike<number>>;
}

export type SolHeader = Pick<Header, 'variableCount' | 'rowCount'> &
  Partial<Pick<Header, 'options' | 'boundTolerance'>>;

/** A .sol file in text form, which AMPL also accepts after a binary .nl file. */
export function formatSol(
  header: SolHeader,
  { message, resultCode, x = [], duals = [], suffixes = {} }: Solution,
): string {
  const { variableCount, rowCount, boundTolerance } = header;
  const options = header.options && header.options.length >= 3 ? header.options : [1, 1, 0];
  const hasTolerance = options[1] === 3;
  const lines = [
    // An empty line ends the message, and some readers look for the word that follows it anywhere in a line.
    message
      .replace(/\s*[\r\n]\s*/g, '\n')
      .replaceAll('Options', 'options')
      .trim(),
    '',
    'Options',
    options.length + (hasTolerance ? 2 : 0),
    ...options,
    rowCount,
    duals.length,
    variableCount,
    x.length,
    ...(hasTolerance ? [boundTolerance ?? 0] : []),
    ...Array.from(duals),
    ...Array.from(x),
    `objno 0 ${resultCode}`,
  ];
  for (const [name, values] of Object.entries(suffixes)) {
    const entries = Array.from(values, (value, j) => (value ? `${j} ${value}` : '')).filter((entry) => entry !== '');
    if (entries.length > 0) lines.push(`suffix 4 ${entries.length} ${name.length + 1} 0 0`, name, entries.join('\n'));
  }
  return `${lines.join('\n')}\n`;
}
