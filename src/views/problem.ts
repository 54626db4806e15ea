import { clamp } from '../linalg/vector.ts';
import type { Vector } from '../linalg/vector.ts';
import { boundedCount } from '../model/bounds.ts';
import type { Problem } from '../model/definition.ts';
import type { Group, NamedModel } from '../model/model.ts';
import type { MimeBundle, ProblemFacts, ProblemOutput } from '../protocol/outputs.ts';
import { describeProblem, formatNumber } from '../protocol/wording.ts';
import { bundle, clip, firstOf, savedFindings } from './bundle.ts';
import { structureAt } from './structure.ts';
import { isPlainObject } from './table.ts';
import { findingsText, textTable } from './text.ts';

export function isProblem(value: unknown): value is Problem {
  const { name, definition } = (value ?? {}) as Partial<Problem>;
  return typeof name === 'string' && isPlainObject(definition) && 'variables' in definition;
}

export function problemFacts(model: NamedModel): ProblemFacts {
  const direction = model.sense === 1 ? 'minimize' : 'maximize';
  return {
    name: clip(model.name),
    goal: model.residuals ? 'least-squares' : model.hasObjective ? direction : 'feasibility',
    variables: model.variableCount,
    constraints: model.rowCount,
    derivatives: model.derivatives,
  };
}

function describeLimits({ offset, size }: Group, lowers: Vector, uppers: Vector): string {
  if (size === 0) return '';
  const [lower, upper] = [lowers[offset], uppers[offset]];
  for (let k = offset; k < offset + size; k++) if (lowers[k] !== lower || uppers[k] !== upper) return 'differ by entry';
  if (lower === upper) return `= ${formatNumber(lower)}`;
  if (lower === -Infinity) return upper === Infinity ? 'free' : `≤ ${formatNumber(upper)}`;
  return upper === Infinity ? `≥ ${formatNumber(lower)}` : `${formatNumber(lower)} to ${formatNumber(upper)}`;
}

export function renderProblem(model: NamedModel): MimeBundle {
  const { lower, upper, rowLower, rowUpper } = model;
  const structure = structureAt(model, clamp(model.start, lower, upper), 60);
  const groups = [
    ...model.variableGroups.map((group) => ({
      kind: 'variable' as const,
      group,
      limits: describeLimits(group, lower, upper),
    })),
    ...model.rowGroups.map((group) => ({
      kind: 'constraint' as const,
      group,
      limits: describeLimits(group, rowLower, rowUpper),
    })),
  ];
  return bundle(
    'problem',
    (room) => ({
      problem: problemFacts(model),
      bounded: boundedCount(model),
      equalities: rowLower.filter((limit, k) => limit === rowUpper[k]).length,
      groups: firstOf(groups, room(500), ({ kind, group, limits }) => ({
        kind,
        name: clip(group.name),
        size: group.size,
        limits,
      })),
      findings: savedFindings(model.notes, room),
      ...structure,
    }),
    problemText,
  );
}

function problemText({ problem, groups, findings }: ProblemOutput): string {
  const rows = groups.items.map(({ name, kind, size, limits }) => [name, kind, size, limits]);
  const table = textTable(['name', 'kind', 'size', 'limits'], rows, groups.total);
  return [`${problem.name}: ${describeProblem(problem)}`, ...findingsText(findings), table].join('\n');
}
