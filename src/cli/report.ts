import type { Finding, Row } from '../protocol/results.ts';
import { formatNumber, formatSeconds, printable, statusName } from '../protocol/wording.ts';
import type { NlRun } from './terminal.ts';

const shownRows = 10;

/** Programs read this line, here and in the .sol file, so unlike a notebook's it is ASCII with ungrouped digits. */
export function verdictLine(run: NlRun, hasObjective: boolean): string {
  return [
    statusName(run.status, hasObjective ? 'minimize' : 'feasibility'),
    ...(hasObjective ? [`objective ${formatNumber(run.objective, 10)}`] : []),
    run.method,
    `${run.iterations} ${run.iterations === 1 ? 'iteration' : 'iterations'}`,
    formatSeconds(run.seconds),
  ].join('; ');
}

/** What the point is, why the method ended, and the findings. */
export function verdictText(run: NlRun, hasObjective: boolean): string {
  const lines = [verdictLine(run, hasObjective), run.stop.message, ...run.findings.flatMap(findingLines)];
  if (run.skippedChecks.length > 0) lines.push('', `Not checked, for lack of time: ${run.skippedChecks.join(', ')}.`);
  return lines.map(printable).join('\n');
}

function findingLines({ severity, code, message, advice, location }: Finding): string[] {
  const place = location ? ` at ${location.source}:${location.line}` : '';
  return ['', `${severity} (${code})${place}: ${message}`, `  ${advice}`];
}

export function solutionText({ bounds, constraints }: NlRun): string {
  return [table('variable', bounds.x), table('constraint', constraints.c)].filter(Boolean).join('\n');
}

function table(title: string, rows: Row[]): string {
  if (rows.length === 0) return '';
  const cells = rows.slice(0, shownRows).map(({ label, value, lower, upper, multiplier }) => {
    return [printable(label), ...[value, lower, upper, multiplier].map((number) => formatNumber(number))];
  });
  cells.unshift([title, 'value', 'lower', 'upper', 'shadow price']);
  const labelWidth = Math.max(10, ...cells.map(([label]) => label.length));
  const lines = cells.map((row) =>
    row.map((cell, i) => (i === 0 ? cell.padEnd(labelWidth) : cell.padStart(16))).join(''),
  );
  if (rows.length > shownRows) lines.push(`and ${rows.length - shownRows} more; --json prints them all`);
  return `\n${lines.join('\n')}`;
}
