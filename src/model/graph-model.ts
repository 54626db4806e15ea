import { compileFunctions } from '../autodiff/compile-functions.ts';
import type { Functions } from '../autodiff/functions.ts';
import type { Expressions } from '../autodiff/graph.ts';
import { tieredFunctions } from '../autodiff/tiered-functions.ts';
import type { NamedModel, Residuals } from './model.ts';

export type GraphFunctions = Functions & { residuals?: Residuals };

/** A graph's functions, with its residuals if it has them. These are compiled only if a method asks for them. */
export function graphFunctions(expressions: Expressions): GraphFunctions {
  const functions = tieredFunctions(expressions);
  const rows = expressions.residuals;
  if (!rows) return functions;
  let compiled: Functions | undefined;
  // Any node will do as the objective, which is not used; a leaf costs nothing.
  const asRows = (): Functions => (compiled ??= compileFunctions({ ...expressions, objective: 0, rows }));
  return {
    ...functions,
    residuals: { count: rows.length, values: (x) => asRows().constraints(x), jacobian: (x) => asRows().jacobian(x) },
  };
}

type Description = Pick<
  NamedModel,
  | 'name'
  | 'sense'
  | 'hasObjective'
  | 'start'
  | 'lower'
  | 'upper'
  | 'rowLower'
  | 'rowUpper'
  | 'startMultipliers'
  | 'variableLabel'
  | 'rowLabel'
>;

/** A ready graph as a model whose variables are the array `x` and whose rows are the constraint `c`. */
export function graphModel(expressions: Expressions, description: Description): NamedModel {
  const { variableCount } = expressions;
  const rowCount = expressions.rows.length;
  return {
    ...graphFunctions(expressions),
    ...description,
    variableCount,
    rowCount,
    exactHessian: true,
    hasFixedCost: true,
    derivatives: 'exact',
    variableGroups: [{ name: 'x', offset: 0, size: variableCount }],
    rowGroups: [{ name: 'c', offset: 0, size: rowCount }],
    notes: [],
    toPoint(x) {
      // Several times faster than Array.from, and this runs for every step of a trace.
      const entries = new Array<number>(variableCount);
      for (let j = 0; j < variableCount; j++) entries[j] = x[j];
      return { x: entries };
    },
    fromPoint({ x, ...others }, field) {
      const [unknown] = Object.keys(others);
      if (unknown !== undefined) throw new Error(`${field} has "${unknown}", but this problem's only variable is "x".`);
      if (x === undefined) return description.start;
      const values = typeof x === 'object' && x?.length === variableCount ? Array.from(x) : undefined;
      if (!values?.every(Number.isFinite))
        throw new Error(`${field}.x must be an array of ${variableCount} finite numbers.`);
      return Float64Array.from(values as number[]);
    },
    expressions: () => expressions,
    verify: () => undefined,
  };
}
