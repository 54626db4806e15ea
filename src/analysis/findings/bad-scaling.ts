import { diagonalOf, type SparseMatrix } from '../../linalg/sparse.ts';
import { multiplyEntries, normInf, type Vector } from '../../linalg/vector.ts';
import { hasUsableHessian, type Evaluated } from '../../model/evaluated.ts';
import { nearbyPoint, rowTermSizes } from '../../model/sizes.ts';
import type { Finding } from '../../protocol/results.ts';

import type { Inquiry } from './support/inquiry.ts';
import { describeOutputs, locateOutput, outputLabels, variableLabels } from './support/outputs.ts';
import { recedingLimit } from './support/receding-limit.ts';
import { listOf } from './support/wording.ts';

/** In powers of ten: a scale this far from 1 is named, and scales this far apart are a warning short of an optimum. */
const [notable, severe] = [5, 6.5];

/** By index, a power of ten: the natural unit of a variable, or the size of an output's terms. */
type Scales = Map<number, number>;

/**
 * Looks for variables whose natural unit, and functions whose terms, are far from 1. A slope or a curvature can be
 * extreme by accident at one point, so a second point must agree.
 */
export function* badScaling(inquiry: Inquiry): Generator<Finding> {
  const { model, x, sizes, run, succeeded } = inquiry;
  if (inquiry.has('wrong-derivative', 'not-deterministic', 'unbounded-direction') || !inquiry.isDefined) return;
  if (run?.stop.reason === 'diverging' || normInf(x) > 1e15 * Math.max(1, normInf(inquiry.start))) return;
  let { variables, outputs } = extremesAt(inquiry, inquiry.point);
  if (variables.size + outputs.size === 0 || recedingLimit(inquiry)) return;
  const other = nearbyPoint(model, x, sizes, 0.5, 1);
  const second = extremesAt(inquiry, { x: other, gradient: model.gradient(other), jacobian: model.jacobian(other) });
  [variables, outputs] = [agreed(variables, second.variables), agreed(outputs, second.outputs)];
  const powers = [...variables.values(), ...outputs.values()];
  if (powers.length === 0) return;

  const worstFirst = (scales: Scales): number[] =>
    [...scales.keys()].sort((a, b) => Math.abs(scales.get(b)!) - Math.abs(scales.get(a)!));
  const factor = (scales: Scales, index: number): string => `1e${Math.round(scales.get(index)!)}`;
  const [columns, rows] = [worstFirst(variables), worstFirst(outputs)];
  const facts = [
    columns.length > 0 &&
      `The natural unit is about ${listOf(columns, (j) => `${factor(variables, j)} for ${model.variableLabel(j)}`)}.`,
    rows.length > 0 &&
      `Terms have a size of about ${listOf(rows, (i) => `${factor(outputs, i)} in ${describeOutputs(model, [i])}`)}.`,
    'Sizes so far from 1 cost accuracy and iterations.',
  ];
  const label = columns.length > 0 ? model.variableLabel(columns[0]) : '';
  const remedies = [
    label && `Change the variables' units: write ${factor(variables, columns[0])} * u for ${label}, and solve for u.`,
    rows.length > 0 &&
      `Divide ${rows[0] > 0 ? 'both sides of ' : ''}${describeOutputs(model, [rows[0]])} by ${factor(outputs, rows[0])}.`,
    powers.length > 1 && 'Do likewise for the rest.',
  ];
  // A factor on the objective alone changes neither the default method's steps nor the verdict by much.
  const telling = [...variables.values(), ...rows.filter((i) => i > 0).map((i) => outputs.get(i)!)];
  const isSevere = telling.reduce((a, b) => Math.max(a, b), 0) - telling.reduce((a, b) => Math.min(a, b), 0) >= severe;
  const isExplained = inquiry.has('undefined-value', 'undefined-derivative', 'conflicting-constraints', 'nonsmooth');
  yield {
    code: 'bad-scaling',
    severity: isSevere && !succeeded && !isExplained ? 'warning' : 'note',
    message: facts.filter(Boolean).join(' '),
    advice: remedies.filter(Boolean).join(' '),
    involves: [...variableLabels(model, columns), ...outputLabels(model, [...outputs.keys()])],
    location: locateOutput(model, rows[0] ?? 0),
  };
}

function agreed(first: Scales, second: Scales): Scales {
  const both: Scales = new Map();
  for (const [index, power] of first) {
    const other = second.get(index) ?? 0;
    if (power * other > 0 && Math.abs(power - other) <= 2)
      both.set(index, Math.abs(power) < Math.abs(other) ? power : other);
  }
  return both;
}

type Slopes = Pick<Evaluated, 'x' | 'gradient' | 'jacobian'>;

function extremesAt(inquiry: Inquiry, point: Slopes): { variables: Scales; outputs: Scales } {
  const { model, sizes, succeeded } = inquiry;
  const wantsCurvature = model.exactHessian ? hasUsableHessian(model) : !succeeded && sizes.length <= 40;
  const curvatures =
    model.hasObjective && wantsCurvature && (!succeeded || sizes.length <= 200)
      ? diagonalOf(model.hessian(point.x, 1, new Float64Array(model.rowCount)))
      : undefined;
  const variables = variableUnits(inquiry, point, curvatures);
  // Functions are judged as they would be once the variables had their natural units.
  const units = sizes.map((_size, j) => (variables.has(j) ? 10 ** variables.get(j)! : 1));
  const outputs: Scales = new Map();
  const consider = (output: number, plain: number, sized: number, limit: number): void => {
    if (!(plain > 1e-100 && plain < 1e100) || (plain > 10 ** -limit && plain < 10 ** limit)) return;
    if (plain > 1 ? sized >= 10 ** limit : sized <= 10 ** -limit) outputs.set(output, Math.log10(plain));
  };
  const sized = sizes.map((size, j) => (variables.has(j) ? units[j] : size));
  const [plainRows, sizedRows] = [units, sized].map((by) => rowTermSizes(point.jacobian, by));
  for (let i = 0; i < model.rowCount; i++) consider(i + 1, plainRows[i], sizedRows[i], notable + 0.5);
  // A gradient vanishes at a minimum, so the objective's size needs its curvature too. Its scale alone matters less.
  if (curvatures) {
    const size = (by: Vector): number =>
      normInf(
        multiplyEntries(
          by,
          by.map((unit, j) => Math.abs(point.gradient[j]) + curvatures[j] * unit),
        ),
      );
    consider(0, size(units), size(sized), notable + 4);
  }
  return { variables, outputs };
}

function variableUnits(inquiry: Inquiry, { x, gradient, jacobian }: Slopes, curvatures?: Vector): Scales {
  const { model, start, idle } = inquiry;
  const { rowStart, columns } = jacobian.pattern;
  const slopes = new Float64Array(x.length);
  for (let k = 0; k < rowStart[model.rowCount]; k++)
    slopes[columns[k]] = Math.max(slopes[columns[k]], Math.abs(jacobian.values[k]));
  const isFree = (j: number): boolean => model.lower[j] < model.upper[j] && !idle.has(j);

  // For each variable, the move that changes the functions by about 1.
  const moves = x.map((_value, j) => {
    const response = Math.max(
      slopes[j],
      curvatures?.[j] ? Math.sqrt(curvatures[j]) : curvatures || !inquiry.succeeded ? Math.abs(gradient[j]) : 0,
    );
    return isFree(j) && response > 0 ? -Math.log10(response) : NaN;
  });
  // A factor common to all moves belongs to the functions, so only the distance from the most ordinary one counts.
  let [least, most] = [Infinity, -Infinity];
  for (const move of moves) if (Number.isFinite(move)) [least, most] = [Math.min(least, move), Math.max(most, move)];
  // Two variables can be far apart with neither far from 1.
  const farOff = most - least >= severe + 1 ? notable - 1.5 : notable;
  if (most - least >= notable && moves.length > 4) {
    const sorted = moves.filter(Number.isFinite).sort();
    [least, most] = [sorted[sorted.length >> 2], sorted[sorted.length - 1 - (sorted.length >> 2)]];
  }
  const ordinary = Math.min(Math.max(0, least), most);

  let standouts: Uint8Array | undefined;
  const units: Scales = new Map();
  const [huge, tiny] = [10 ** (notable + 0.5), 10 ** -(notable - 0.5)];
  for (let j = 0; j < x.length; j++) {
    if (!isFree(j)) continue;
    const [value, first] = [Math.abs(x[j]), Math.abs(start[j])];
    const isTiny = first > 0 && first <= tiny && value <= tiny && value >= 1e-3 * first && moves[j] <= -2;
    if (isTiny || (value >= huge && !(moves[j] < -2))) units.set(j, Math.log10(value));
    else if (Math.abs(moves[j] - ordinary) >= farOff && Number.isFinite(moves[j]) && !owesItToRows(j))
      units.set(j, moves[j] - ordinary);
  }
  return units;

  /** A variable that is extreme only through rows that are so all over is not to blame. */
  function owesItToRows(j: number): boolean {
    return slopes[j] >= 0.999 * 10 ** -moves[j] && !(standouts ??= standingOut(jacobian))[j];
  }
}

/** Marks the variables whose entry in some row is many times larger or smaller than another in that row. */
function standingOut({ pattern: { rowCount, columnCount, rowStart, columns }, values }: SparseMatrix): Uint8Array {
  const marks = new Uint8Array(columnCount);
  for (let i = 0; i < rowCount; i++) {
    const entries = values.subarray(rowStart[i], rowStart[i + 1]).map(Math.abs);
    const least = entries.reduce((smallest, entry) => (entry > 0 ? Math.min(smallest, entry) : smallest), Infinity);
    if (normInf(entries) < 10 ** (notable - 1) * least) continue;
    for (let k = rowStart[i]; k < rowStart[i + 1]; k++) marks[columns[k]] = 1;
  }
  return marks;
}
