import { compileFunctions } from '../autodiff/compile-functions.ts';
import type { Functions } from '../autodiff/functions.ts';
import type { Expressions } from '../autodiff/graph.ts';
import type { Residuals } from './model.ts';

/** A graph's functions, with its residuals if it has them. These are compiled only if a method asks for them. */
export function graphFunctions(expressions: Expressions): Functions & { residuals?: Residuals } {
  const functions = compileFunctions(expressions);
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
