// The plain text beside each output, for terminals, diffs and viewers without our renderer.
import type { Cell, RunOutput, SolutionTable, SolveSummary, Thinned } from '../protocol/outputs.ts';
import { placeName } from '../protocol/places.ts';
import { seriesState, solvesDone, unfinishedName, type SeriesOutput } from '../protocol/progress.ts';
import type { Finding } from '../protocol/results.ts';
import {
  counted,
  formatCount,
  formatNumber,
  formatSeconds,
  hasShadowPrices,
  headlineText,
  objectiveOf,
  printable,
  statusName,
} from '../protocol/wording.ts';
import { clip } from './bundle.ts';

export const textRows = 20;

/** Aligned columns: the first rows, and how many of `total` are left. */
export function textTable(header: string[], rows: Cell[][], total = rows.length): string {
  const shown = rows.slice(0, textRows);
  const lines = [header, ...shown].map((row) =>
    row.map((cell) => (typeof cell === 'number' ? formatNumber(cell) : printable(clip(cell ?? '', 60)))),
  );
  const widths = header.map((_, column) => Math.max(...lines.map((line) => line[column].length)));
  const text = lines.map((line) =>
    line
      .map((cell, column) => cell.padEnd(widths[column]))
      .join('  ')
      .trimEnd(),
  );
  if (total > shown.length) text.push(`… and ${formatCount(total - shown.length)} more`);
  return text.join('\n');
}

export function findingsText({ items, total }: Thinned<Finding>): string[] {
  const lines = items.map(({ severity, message, advice, location }) => {
    const place = location && placeName(location);
    return `${severity}${place ? ` at ${place}` : ''}: ${message}\n  ${advice}`;
  });
  return total > items.length ? [...lines, `… and ${formatCount(total - items.length)} more findings`] : lines;
}

function solutionText(title: string, table: SolutionTable, priced: boolean): string {
  const { label, value, lower, upper, active, multiplier, standardError } = table;
  const columns: Record<string, Cell[]> = { [title]: label, value, lower, upper, active };
  if (priced) columns['shadow price'] = multiplier;
  if (standardError) columns['standard error'] = standardError;
  const rows = label.slice(0, textRows).map((_, k) => Object.values(columns).map((column) => column[k]));
  return `\n${textTable(Object.keys(columns), rows, table.total)}`;
}

export function runText(run: RunOutput): string {
  const lines = [headlineText(run)];
  if (run.verdict) lines.push(run.verdict.stop.message);
  lines.push(...findingsText(run.findings));
  if (run.verdict?.skippedChecks.length)
    lines.push(`Not checked, for lack of time: ${run.verdict.skippedChecks.join(', ')}.`);
  if (run.solution) lines.push(solutionText('variable', run.solution.variables, hasShadowPrices(run)));
  if (run.solution?.constraints.total)
    lines.push(solutionText('constraint', run.solution.constraints, hasShadowPrices(run)));
  return lines.join('\n');
}

/** Text is also read long after the kernel has gone, so it never claims that work goes on. */
export function unfinishedText(output: SeriesOutput): string[] {
  const state = seriesState(output, false);
  if (state === 'finished') return [];
  const done = solvesDone(output);
  const progress = done < output.planned ? ` · ${formatCount(done)} of ${counted(output.planned, 'solve')} done` : '';
  return [unfinishedName(state) + progress];
}

export function solvesText({ items, total }: Thinned<SolveSummary>): string {
  const rows = items.slice(0, textRows).map((solve) => {
    const { problem, method, result, message, goal } = solve;
    if (!result) return [problem, method, message ?? null, null, null, null];
    return [
      problem,
      method,
      statusName(result.status, goal),
      objectiveOf(solve) ?? null,
      result.iterations,
      formatSeconds(result.seconds),
    ];
  });
  return textTable(['problem', 'method', 'verdict', 'objective', 'iterations', 'time'], rows, total);
}
