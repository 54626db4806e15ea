import { isCondition, unlessSettled } from '../autodiff/tracer/logic.ts';
import type { Call } from '../autodiff/tracer/session.ts';
import { locate } from '../autodiff/tracer/sites.ts';
import { type Condition, isScalar, primalOf, type Relation, type Scalar } from '../autodiff/tracer/values.ts';
import { asyncError } from './fields.ts';
import type { Layout } from './outputs.ts';
import type { Part } from './parts.ts';
import { describe, flatten, isList, type Shape, subscripts } from './shapes.ts';

/** One row of a constraint, as it was written. */
export interface Comparison {
  left: Scalar;
  relation: '<=' | '>=' | '===';
  right: Scalar;
  /** 0 for a plain `true` or `false`. */
  site: number;
}

/** A row that no point can meet, and one that every point meets. Both keep the other rows at their indices. */
const never: Comparison = { left: 1, relation: '<=', right: 0, site: 0 };
const always: Comparison = { left: 0, relation: '<=', right: Infinity, site: 0 };

const relations = { '<': '<=', '<=': '<=', '>': '>=', '>=': '>=', '===': '===', '!==': undefined } as const;
const opposites: Record<Relation, Relation> = {
  '<': '>=',
  '<=': '>',
  '>': '<=',
  '>=': '<',
  '===': '!==',
  '!==': '===',
};

export const valueForm = '{ value: (point) => …, lower: …, upper: … }';

function refusal(part: Part, site: number, fault: string, fix: string): Error {
  const line = site > 0 ? ` (line ${locate(site)?.line})` : '';
  return new Error(`${part.field} ${fault}${line}. ${fix}`);
}

/** The rows in what a constraint returned, or an error that names it. */
export function readComparisons(
  part: Part,
  { result, steered }: Pick<Call, 'result' | 'steered'>,
): { rows: Comparison[]; shape: Shape } {
  const rows: Comparison[] = [];
  const shape = flatten(expand(part, result, false), rows, part.field);
  if (steered && (rows.includes(never) || (rows.length > 0 && rows.every((row) => row === always)))) {
    throw new Error(
      `${part.field} returns a plain true or false, which does not say how far a point is from meeting it. ` +
        'Return the comparisons themselves, as in a <= x && x <= b or x.map((v) => v >= 0), ' +
        'not the outcome of an `if` or of a chain like a <= x <= b.',
    );
  }
  return { rows, shape };
}

/** Comparisons in nested arrays. */
function expand(part: Part, value: unknown, negated: boolean): unknown {
  if (typeof value === 'boolean') return value !== negated ? always : never;
  if (Array.isArray(value)) return Array.from(value, (entry) => expand(part, entry, negated));
  if (value instanceof Promise) throw asyncError(part.field);
  if (!isCondition(value)) {
    const fix =
      isScalar(value) || isList(value) ? `Compare it, as in x <= 1, or use ${valueForm}.` : 'Return one, as in x <= 1.';
    throw refusal(part, 0, `returned ${describe(value)} where a comparison belongs`, fix);
  }
  const { formula, site } = value;
  if (formula.kind === 'not') return expand(part, formula.parts[0], !negated);
  if (formula.kind === 'comparison') {
    const relation = relations[negated ? opposites[formula.relation] : formula.relation];
    if (relation) return { left: formula.left, relation, right: formula.right, site };
    throw refusal(part, site, 'uses !==, which is not a smooth constraint', 'Choose a side, with <= or >=.');
  }
  if ((formula.kind === 'and' || formula.kind === 'every') !== negated) {
    const parts = formula.kind === 'and' || formula.kind === 'or' ? chainedParts(value) : formula.parts;
    return parts.map((entry) => expand(part, entry, negated));
  }
  const options = formula.parts.map(unlessSettled).filter((entry) => entry !== negated);
  if (options.length === 0 || options.includes(!negated)) return options.length === 0 ? never : always;
  if (options.length === 1) return expand(part, options[0], negated);
  const fault = 'asks for one comparison or another, with || or some, which is not a smooth constraint';
  throw refusal(part, site, fault, 'Solve once for each alternative, and keep the best.');
}

/** `a && b && c` as one list. A loop can make such a chain too deep for recursion. */
function chainedParts(root: Condition): unknown[] {
  const parts: unknown[] = [];
  const pending: unknown[] = [root];
  while (pending.length > 0) {
    const next = pending.pop();
    const formula = isCondition(next) ? next.formula : undefined;
    if (formula?.kind === root.formula.kind && 'parts' in formula) pending.push(...formula.parts.toReversed());
    else parts.push(next);
  }
  return parts;
}

/** Which side of a comparison is the row's limit. With neither, the value is left − right and the limit is 0. */
export type LimitSide = 'right' | 'left' | 'neither';

function limitOf({ left, right }: Comparison, side: LimitSide): number {
  return side === 'neither' ? 0 : primalOf(side === 'right' ? right : left);
}

export function limitIn({ lower, upper }: Layout, row: number): number {
  return lower[row] > -Infinity ? lower[row] : upper[row];
}

/** What must be the same about a row at every point. */
export function formOf(row: Comparison): string {
  return row === always ? 'true' : row === never ? 'false' : row.relation;
}

/** A side that was taken for constant may move after all. The value then moves instead, and the row stays right. */
export function rowValue({ left, right }: Comparison, side: LimitSide, limit: number): number {
  const value = primalOf(side === 'left' ? right : left);
  const bound = primalOf(side === 'left' ? left : right);
  return bound === limit ? value : value - bound + limit;
}

export function comparisonLayout(part: Part, rows: Comparison[], sides: LimitSide[], shape: Shape): Layout {
  const lower = new Float64Array(rows.length).fill(-Infinity);
  const upper = new Float64Array(rows.length).fill(Infinity);
  rows.forEach((row, i) => {
    const limit = limitOf(row, sides[i]);
    const isUpper = (row.relation === '<=') !== (sides[i] === 'left');
    if (row.relation === '===' || isUpper) upper[i] = limit;
    if (row.relation === '===' || !isUpper) lower[i] = limit;
    if (lower[i] < Infinity && upper[i] > -Infinity) return;
    const fault = `compares with ${limit}${shape.length === undefined ? '' : ` at ${subscripts(shape, i)}`}`;
    throw refusal(part, row.site, fault, 'Look for a missing value or an index out of range on the constant side.');
  });
  return { shape, lower, upper };
}

export function changedLimits(part: Part, shape: Shape, row: number): Error {
  return new Error(
    `${part.field}${subscripts(shape, row)} has one limit at the start and another at a later point. ` +
      'Return the same comparison everywhere, with the branch inside it, as in x - (y > 0 ? 1 : 2) <= 0.',
  );
}
