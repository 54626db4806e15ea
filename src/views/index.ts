// Turns solves and values into outputs, and answers the inspector's queries about them.
import { inspect } from 'node:util';
import { exhibits, solveStates } from '../api/host.ts';
import type { Exhibit } from '../api/host.ts';
import type { Run } from '../api/types.ts';
import { buildModel } from '../model/build-model.ts';
import type { MimeBundle } from '../protocol/outputs.ts';
import type { Finding } from '../protocol/results.ts';
import { severities } from '../protocol/severity.ts';
import { bundle, clip, savedFindings } from './bundle.ts';
import { renderComparison } from './comparison.ts';
import { renderMultistart } from './multistart.ts';
import { renderPlot } from './plot.ts';
import { isProblem, renderProblem } from './problem.ts';
import { renderSolve } from './run.ts';
import { isMatrix, isPlainObject, renderMatrix, renderRecords } from './table.ts';
import { findingsText } from './text.ts';

export { createBatch, type Batch } from './batch.ts';
export { isProblem } from './problem.ts';
export { answerQuery } from './queries/index.ts';
export { renderSolve, solveHeadline, type Phase } from './run.ts';
export { solveId } from './solves.ts';

const plainTextLength = 100_000;

/** The output for any value: a view where it has one, and otherwise bounded text. It never throws. */
export function renderValue(value: unknown): MimeBundle {
  try {
    const view = typeof value === 'object' && value !== null ? viewOf(value) : undefined;
    return view ?? { 'text/plain': clip(inspect(value, { depth: 4, breakLength: 100 }), plainTextLength) };
  } catch (error) {
    return {
      'text/plain': clip(
        `This value cannot be shown: ${error instanceof Error ? error.message : inspect(error)}`,
        2000,
      ),
    };
  }
}

function viewOf(value: object): MimeBundle | undefined {
  const state = solveStates.get(value);
  if (state) return renderSolve(state, 'paused');
  const exhibit = exhibits.get(value);
  if (exhibit) return renderExhibit(exhibit, value);
  if (isProblem(value)) return renderProblem(buildModel(value));
  if (isMatrix(value)) return renderMatrix(value);
  if (!Array.isArray(value) || value.length === 0 || value.findIndex((entry) => !isPlainObject(entry)) >= 0)
    return undefined;
  return areFindings(value) ? renderFindings(value) : renderRecords(value);
}

function renderExhibit(exhibit: Exhibit, value: object): MimeBundle {
  switch (exhibit.kind) {
    case 'findings':
      return renderFindings(value as Finding[]);
    case 'comparison':
      return renderComparison(exhibit);
    case 'multistart':
      return renderMultistart(exhibit, (value as { best?: Run }).best);
    case 'plot':
      return renderPlot(exhibit.series, exhibit.options);
  }
}

function renderFindings(found: Finding[]): MimeBundle {
  return bundle(
    'findings',
    (room) => ({ findings: savedFindings(found, room) }),
    ({ findings }) => findingsText(findings).join('\n') || 'No findings',
  );
}

/** Any array of the user's can come here. `findIndex` sees the holes in one, which `every` skips. */
export function areFindings(value: unknown): value is Finding[] {
  return Array.isArray(value) && value.findIndex((entry) => !isFinding(entry)) < 0;
}

function isFinding(record: Partial<Finding> | undefined): boolean {
  const { code, severity = '', message, advice, involves } = record ?? {};
  const isText = (field: unknown): boolean => typeof field === 'string';
  return severities.includes(severity) && Array.isArray(involves) && [code, message, advice, ...involves].every(isText);
}
