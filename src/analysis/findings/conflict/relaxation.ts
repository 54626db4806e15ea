import { multiplyTransposed } from '../../../linalg/sparse.ts';
import { addScaled, clamp, type Vector } from '../../../linalg/vector.ts';
import { elastic } from '../../../model/elastic.ts';
import type { Model, NamedModel } from '../../../model/model.ts';
import { deriveModel } from '../../../model/derived.ts';
import { formatNumber } from '../../../protocol/wording.ts';
import { violationOf } from '../../../protocol/rows.ts';
import { OutOfTime, type Inquiry } from '../support/inquiry.ts';
import { indicesWhere } from '../support/outputs.ts';
import { listOf } from '../support/wording.ts';
import { leastViolation, relativeViolation, solveHelper, withUnitRows } from './least-violation.ts';
import type { Conflict } from './search.ts';
import { subsystem, type Limits } from './subsystem.ts';

/** A limit, and the value that it has to let in. */
interface Change {
  kind: keyof Limits;
  index: number;
  value: number;
}

/** Up to this many members are each tried as the only one to give way. */
const mostAlternatives = 6;

/** Sentences on the least change that was found to make the whole problem feasible. Each comes with a point that shows it. */
export function describeRelaxation(
  inquiry: Inquiry,
  all: Limits,
  conflict: Conflict,
  { model, ...options }: { model: NamedModel; isOnly: boolean; canDropBounds: boolean },
): string {
  const members = [
    ...conflict.rows.map((index) => ['rows', index] as const),
    ...(options.canDropBounds ? conflict.bounds.map((index) => ['bounds', index] as const) : []),
  ];
  const alternatives: Change[] = [];
  let together: Change[] = [];
  try {
    for (const [kind, index] of options.isOnly && members.length <= mostAlternatives ? members : []) {
      const change = aloneGivingWay(inquiry, model, all, { kind, index }, conflict.x);
      if (change) alternatives.push(change);
    }
    if (alternatives.length === 0) together = fewestGivingWay(inquiry, model, all, conflict.x);
  } catch (error) {
    if (!(error instanceof OutOfTime)) throw error;
    if (alternatives.length === 0) return 'There was no time to find the smallest relaxation.';
  }
  const text = (change: Change): string => describe(inquiry, change);
  const amount = (change: Change): number => Math.abs(change.value - limitOf(inquiry, change));
  const [best, ...others] = alternatives.sort((one, other) => amount(one) - amount(other));
  if (!best && together.length === 0) return 'No relaxation was found that restores feasibility.';
  const rest = others.length > 0 ? ` It would also do to ${others.map(text).join(', or to ')}.` : '';
  return `The smallest relaxation found that makes the whole problem feasible is to ${best ? text(best) : listOf(together, text, 4)}.${rest}`;
}

function rangeOf({ model }: Inquiry, { kind, index }: Omit<Change, 'value'>): [number, number] {
  return kind === 'rows' ? [model.rowLower[index], model.rowUpper[index]] : [model.lower[index], model.upper[index]];
}

function limitOf(inquiry: Inquiry, change: Change): number {
  const [lower, upper] = rangeOf(inquiry, change);
  return change.value < lower ? lower : upper;
}

function describe(inquiry: Inquiry, change: Change): string {
  const { kind, index, value } = change;
  const [lower, upper] = rangeOf(inquiry, change);
  const limit = limitOf(inquiry, change);
  const side =
    lower === upper ? 'required value' : `${value < lower ? 'lower' : 'upper'} ${kind === 'rows' ? 'limit' : 'bound'}`;
  const label = kind === 'rows' ? inquiry.model.rowLabel(index) : inquiry.model.variableLabel(index);
  const gap = Math.abs(value - limit);
  const digits = Math.max(5, 3 + Math.floor(Math.log10(Math.abs(limit) / gap)));
  const to = formatNumber(Math.abs(value) < 1e-6 * gap ? 0 : value, digits);
  return `${value < lower ? 'lower' : 'raise'} the ${side} of ${label} from ${formatNumber(limit)} to ${to} (by ${formatNumber(gap, 4)})`;
}

/** Meets all other limits, and then comes as close to this one as they allow. */
function aloneGivingWay(
  inquiry: Inquiry,
  model: NamedModel,
  all: Limits,
  { kind, index }: Omit<Change, 'value'>,
  from: Vector,
): Change | undefined {
  const others = { ...all, [kind]: all[kind].filter((other) => other !== index) };
  const rest = subsystem(model, others, from);
  const { outcome, x: start } =
    others.rows.length > 0 ? leastViolation(inquiry, rest, from) : { outcome: 'feasible', x: from };
  if (outcome !== 'feasible') return undefined;
  const system = subsystem(model, { rows: all.rows, bounds: others.bounds }, start);
  const valueAt = (x: Vector): number => (kind === 'rows' ? system.constraints(x)[index] : x[index]);
  const [lower, upper] = rangeOf(inquiry, { kind, index });
  if (!(violationOf(valueAt(start), lower, upper) > 0)) return undefined;
  const side = valueAt(start) > upper ? 1 : -1;
  const [beyondLower, beyondUpper] = side > 0 ? [upper, Infinity] : [-Infinity, lower];
  const pull = new Float64Array(kind === 'rows' ? system.rowCount : system.variableCount).with(index, side);
  const changes: Partial<Model> =
    kind === 'rows'
      ? {
          rowLower: system.rowLower.with(index, beyondLower),
          rowUpper: system.rowUpper.with(index, beyondUpper),
          gradient: (x) => multiplyTransposed(system.jacobian(x), pull),
          hessian: (x, weight, multipliers) => system.hessian(x, 0, addScaled(multipliers, weight, pull)),
        }
      : {
          lower: system.lower.with(index, beyondLower),
          upper: system.upper.with(index, beyondUpper),
          gradient: () => pull,
        };
  const helper = deriveModel(system, { ...changes, objective: (x) => side * valueAt(x) });
  const { x } = solveHelper(inquiry, helper);
  const value = valueAt(relativeViolation(inquiry, helper, x) <= 1e-6 ? x : start);
  return violationOf(value, lower, upper) > 0 ? { kind, index, value } : undefined;
}

/** The least sum of relative violations, which few rows share. */
function fewestGivingWay(inquiry: Inquiry, model: NamedModel, all: Limits, from: Vector): Change[] {
  const system = subsystem(model, all, clamp(from, model.lower, model.upper));
  const unit = withUnitRows(inquiry, system);
  const { model: helper, toOriginal } = elastic(unit, 1, 0.01);
  const { x } = toOriginal(solveHelper(inquiry, helper));
  const excess = unit.constraints(x).map((value, i) => violationOf(value, unit.rowLower[i], unit.rowUpper[i]));
  const values = system.constraints(x);
  return indicesWhere(excess.length, (i) => excess[i] > 1e-7)
    .sort((one, other) => excess[other] - excess[one])
    .map((index) => ({ kind: 'rows', index, value: values[index] }));
}
