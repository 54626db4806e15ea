import type { Functions } from '../../../autodiff/functions.ts';
import type { Expressions } from '../../../autodiff/graph.ts';
import { compileFunctions } from '../../../autodiff/compile-functions.ts';
import { Op } from '../../../autodiff/operations.ts';
import { cachedByPattern, type Pattern, type SparseMatrix } from '../../../linalg/sparse.ts';
import { gather, type Vector } from '../../../linalg/vector.ts';
import type { Model, NamedModel } from '../../../model/model.ts';

/** Some of a model's rows, and the bounds of some of its variables. */
export interface Limits {
  rows: number[];
  bounds: number[];
}

/** The graph, if it holds everywhere. It can then be evaluated outside the bounds, since no code of the user's runs. */
export function wholeGraph(model: NamedModel, x: Vector): Expressions | undefined {
  const expressions = model.expressions(x);
  return expressions?.guards?.length ? undefined : expressions;
}

/** For each row, whether it is an affine function of the variables. */
export function linearRows({ graph: { op, a, b, c, size }, rows }: Expressions): boolean[] {
  const degree = new Uint8Array(size);
  for (let node = 0; node < size; node++) {
    const code = op[node];
    if (code <= Op.variable) degree[node] = code === Op.variable ? 1 : 0;
    else {
      const [first, second] = [degree[a[node]], b[node] < 0 ? 0 : degree[b[node]]];
      if (code === Op.add || code === Op.subtract || code === Op.negate) degree[node] = Math.max(first, second);
      else if (code === Op.multiply) degree[node] = Math.min(2, first + second);
      else if (code === Op.divide && second === 0) degree[node] = first;
      else degree[node] = first + second + (c[node] < 0 ? 0 : degree[c[node]]) > 0 ? 2 : 0;
    }
  }
  return Array.from(rows, (node) => degree[node] <= 1);
}

/** A function that copies the given rows of a matrix, repeats allowed, each with one more entry if `extra` is given. */
export function rowPicker(rows: readonly number[], extra?: Vector): (matrix: SparseMatrix) => SparseMatrix {
  const added = extra ? 1 : 0;
  const layout = cachedByPattern((given): { pattern: Pattern; sources: Int32Array } => {
    const rowStart = new Int32Array(rows.length + 1);
    rows.forEach((i, k) => (rowStart[k + 1] = rowStart[k] + given.rowStart[i + 1] - given.rowStart[i] + added));
    const columns = new Int32Array(rowStart[rows.length]).fill(given.columnCount);
    const sources = new Int32Array(columns.length);
    rows.forEach((i, k) => {
      for (let from = given.rowStart[i], to = rowStart[k]; from < given.rowStart[i + 1]; from++, to++) {
        [columns[to], sources[to]] = [given.columns[from], from];
      }
    });
    return { pattern: { rowCount: rows.length, columnCount: given.columnCount + added, rowStart, columns }, sources };
  });
  return (matrix) => {
    const { pattern, sources } = layout(matrix.pattern);
    const values = gather(matrix.values, sources);
    extra?.forEach((entry, k) => (values[pattern.rowStart[k + 1] - 1] = entry));
    return { pattern, values };
  };
}

/** Multipliers for picked rows, added up by the row that each came from. */
export function spread(multipliers: Vector, rows: readonly number[], rowCount: number): Vector {
  const all = new Float64Array(rowCount);
  rows.forEach((i, k) => (all[i] += multipliers[k]));
  return all;
}

/** The limits alone, with no objective. Variables that none of the rows uses are fixed at the start. */
export function subsystem(model: NamedModel, { rows, bounds }: Limits, start: Vector): Model {
  const n = model.variableCount;
  const expressions = wholeGraph(model, start);
  let functions: Pick<Functions, 'constraints' | 'jacobian' | 'hessian' | 'hessianEntries'>;
  let { lower, upper } = model;
  if (expressions) {
    const picked = Int32Array.from(rows, (i) => expressions.rows[i]);
    functions = compileFunctions({ ...expressions, objective: 0, rows: picked, residuals: undefined });
    [lower, upper] = [start.slice(), start.slice()];
    const isKept = new Set(bounds);
    for (const j of functions.jacobian(start).pattern.columns) {
      [lower[j], upper[j]] = isKept.has(j) ? [model.lower[j], model.upper[j]] : [-Infinity, Infinity];
    }
  } else {
    const pick = rowPicker(rows);
    functions = {
      constraints: (x) => gather(model.constraints(x), rows),
      jacobian: (x) => pick(model.jacobian(x)),
      hessian: (x, _weight, multipliers) => model.hessian(x, 0, spread(multipliers, rows, model.rowCount)),
      hessianEntries: () => model.hessianEntries(),
    };
  }
  const level = new Float64Array(n);
  return {
    ...{ variableCount: n, rowCount: rows.length, start, lower, upper, exactHessian: model.exactHessian },
    rowLower: gather(model.rowLower, rows),
    rowUpper: gather(model.rowUpper, rows),
    objective: () => 0,
    gradient: () => level,
    constraints: (x) => functions.constraints(x),
    jacobian: (x) => functions.jacobian(x),
    hessian: (x, _weight, multipliers) => functions.hessian(x, 0, multipliers),
    hessianEntries: () => functions.hessianEntries(),
  };
}
