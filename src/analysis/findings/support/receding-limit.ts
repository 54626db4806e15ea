import { addScaled, normInf, subtract } from '../../../linalg/vector.ts';
import { violationOf } from '../../../protocol/rows.ts';
import { growths, isOpen } from './drift.ts';
import type { Inquiry } from './inquiry.ts';
import { indicesWhere } from './outputs.ts';

/** The violated rows of a run, if they all near their limits as some variables run away, and never cross them. */
export function recedingLimit(inquiry: Inquiry): { rows: number[]; variables: number[] } | undefined {
  const { model, run, x, start } = inquiry;
  const growth = growths(inquiry);
  const largest = normInf(growth);
  if (run?.verdict.status !== 'infeasible' || !(largest >= 3)) return undefined;
  const step = subtract(x, start).map((move, j) => (growth[j] >= 0.3 * largest && isOpen(inquiry, j, move) ? move : 0));
  const { constraints, kkt } = run.verdict;
  const violation = (i: number): number => violationOf(constraints[i], model.rowLower[i], model.rowUpper[i]);
  const rows = indicesWhere(model.rowCount, (i) => violation(i) > 1e-6 * kkt.feasibility);
  const limitOf = (i: number): number => (constraints[i] < model.rowLower[i] ? model.rowLower[i] : model.rowUpper[i]);
  const recedes = [0.1, 1, 10, 1e3].every((t) => {
    const values = model.constraints(addScaled(x, t, step));
    const share = (i: number): number => (values[i] - limitOf(i)) / (constraints[i] - limitOf(i));
    // Far out a tail may underflow, but one that is 0 close by has been reached.
    return rows.every((i) => (t < 1 ? share(i) > 0 : share(i) >= 0) && share(i) < (1 + t) ** -0.25);
  });
  return recedes && rows.length > 0 ? { rows, variables: indicesWhere(x.length, (j) => step[j] !== 0) } : undefined;
}
