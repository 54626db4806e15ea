import { cachedByPattern, type Pattern, type SparseMatrix } from '../linalg/sparse.ts';
import { filled, type Vector } from '../linalg/vector.ts';
import type { Iterate, Model, Reformulation } from './model.ts';

/** A new variable between 0 and `upper`, which enters one row. */
export interface Slack {
  coefficient: 1 | -1;
  start: number;
  upper: number;
}

/** sign (source − limit) + coefficient slack, where the source is a row or a variable of the original model. */
export type RewrittenRow = ({ row: number } | { variable: number }) & { sign: 1 | -1; limit: number; slack?: Slack };

type Multipliers = Omit<Iterate, 'x'>;

export interface Rewritten extends Reformulation {
  /** The original's multipliers in the new rows and variables, for a warm start. */
  fromOriginal(multipliers: Multipliers): Required<Multipliers>;
}

interface Limits {
  /** What is left of the original variables' bounds; all of them unless given. */
  bounds?: { lower: Vector; upper: Vector };
  /** The lower limit of every new row; the upper is 0. */
  rowLower?: number;
}

/** The model with `rows` in place of its own, and their slacks after its variables. */
export function rewriteRows(model: Model, rows: readonly RewrittenRow[], limits: Limits = {}): Rewritten {
  const { bounds = model, rowLower = 0 } = limits;
  const n = model.variableCount;
  const slacks = rows.flatMap(({ slack }) => slack ?? []);
  const variableCount = n + slacks.length;

  const extend = (head: Vector, tail: (slack: Slack) => number): Vector => {
    const result = new Float64Array(variableCount);
    result.set(head);
    result.set(slacks.map(tail), n);
    return result;
  };
  const original = (u: Vector): Vector => (slacks.length ? u.slice(0, n) : u);

  const constraints = (u: Vector): Vector => {
    const values = model.constraints(original(u));
    let column = n;
    return Float64Array.from(rows, (entry) => {
      const source = 'row' in entry ? values[entry.row] : u[entry.variable];
      return entry.sign * (source - entry.limit) + (entry.slack ? entry.slack.coefficient * u[column++] : 0);
    });
  };

  const jacobianLayout = cachedByPattern((pattern) => layOutJacobian(pattern, rows, variableCount));
  const jacobian = (u: Vector): SparseMatrix => {
    const inner = model.jacobian(original(u));
    const { pattern, sources, factors } = jacobianLayout(inner.pattern);
    return {
      pattern,
      values: factors.map((factor, k) => (sources[k] < 0 ? factor : factor * inner.values[sources[k]])),
    };
  };

  const rowMultipliers = (multipliers: Vector): Vector => {
    const result = new Float64Array(model.rowCount);
    rows.forEach((entry, i) => {
      if ('row' in entry) result[entry.row] += entry.sign * multipliers[i];
    });
    return result;
  };

  const hessianPattern = cachedByPattern((pattern) => padSquare(pattern, variableCount));
  const hessian = (u: Vector, objectiveWeight: number, multipliers: Vector): SparseMatrix => {
    const { pattern, values } = model.hessian(original(u), objectiveWeight, rowMultipliers(multipliers));
    return { pattern: hessianPattern(pattern), values };
  };

  const toOriginal = ({ x, multipliers, boundMultipliers }: Iterate): Iterate => {
    if (!multipliers) return { x: original(x) };
    const onBounds = boundMultipliers?.slice(0, n) ?? new Float64Array(n);
    rows.forEach((entry, i) => {
      if ('variable' in entry) onBounds[entry.variable] += entry.sign * multipliers[i];
    });
    return { x: original(x), multipliers: rowMultipliers(multipliers), boundMultipliers: onBounds };
  };

  const fromOriginal = ({ multipliers, boundMultipliers }: Multipliers): Required<Multipliers> => {
    const onRows = Float64Array.from(rows, (entry) => {
      const signed =
        entry.sign * (('row' in entry ? multipliers?.[entry.row] : boundMultipliers?.[entry.variable]) ?? 0);
      return 'row' in entry ? signed : Math.max(0, signed);
    });
    const onSlacks = rows.flatMap(({ slack }, i) => (slack ? -slack.coefficient * onRows[i] : []));
    return {
      multipliers: onRows,
      boundMultipliers: Float64Array.from([...(boundMultipliers ?? new Float64Array(n)), ...onSlacks]),
    };
  };

  return {
    model: {
      variableCount,
      rowCount: rows.length,
      start: extend(model.start, (slack) => slack.start),
      lower: extend(bounds.lower, () => 0),
      upper: extend(bounds.upper, (slack) => slack.upper),
      rowLower: filled(rows.length, rowLower),
      rowUpper: new Float64Array(rows.length),
      exactHessian: model.exactHessian,
      objective: (u) => model.objective(original(u)),
      gradient: (u) => extend(model.gradient(original(u)), () => 0),
      constraints,
      jacobian,
      hessian,
      hessianEntries: () => model.hessianEntries(),
    },
    toOriginal,
    fromOriginal,
  };
}

/** Entry k of the new Jacobian is `factors[k]` times entry `sources[k]` of the old one, or times 1 where that is −1. */
function layOutJacobian(
  inner: Pattern,
  rows: readonly RewrittenRow[],
  columnCount: number,
): { pattern: Pattern; sources: number[]; factors: Vector } {
  const rowStart = new Int32Array(rows.length + 1);
  const columns: number[] = [];
  const sources: number[] = [];
  const factors: number[] = [];
  const push = (column: number, source: number, factor: number): void => {
    columns.push(column);
    sources.push(source);
    factors.push(factor);
  };
  let slackColumn = inner.columnCount;
  rows.forEach((entry, i) => {
    if ('variable' in entry) push(entry.variable, -1, entry.sign);
    else
      for (let k = inner.rowStart[entry.row]; k < inner.rowStart[entry.row + 1]; k++)
        push(inner.columns[k], k, entry.sign);
    if (entry.slack) push(slackColumn++, -1, entry.slack.coefficient);
    rowStart[i + 1] = columns.length;
  });
  const pattern = { rowCount: rows.length, columnCount, rowStart, columns: Int32Array.from(columns) };
  return { pattern, sources, factors: Float64Array.from(factors) };
}

function padSquare({ rowStart, columns }: Pattern, size: number): Pattern {
  const padded = new Int32Array(size + 1).fill(rowStart[rowStart.length - 1]);
  padded.set(rowStart);
  return { rowCount: size, columnCount: size, rowStart: padded, columns };
}
