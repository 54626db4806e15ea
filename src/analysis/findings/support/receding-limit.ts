import { normInf, subtract } from '../../../linalg/vector.ts';
import { deriveModel } from '../../../model/derived.ts';
import { violationOf } from '../../../protocol/rows.ts';
import { fadesAlong } from '../../asymptotes.ts';
import { growths, isOpen } from './drift.ts';
import type { Inquiry } from './inquiry.ts';
import { indicesWhere } from './outputs.ts';

const mostExamined = 10;

/** The violated rows of a run, if they all near their limits as some variables run away, and never cross them. */
export function recedingLimit(inquiry: Inquiry): { rows: number[]; variables: number[] } | undefined {
  const { model, run, x, start, point } = inquiry;
  const growth = growths(inquiry);
  const largest = normInf(growth);
  if (run?.verdict.status !== 'infeasible' || !(largest >= 3)) return undefined;
  const step = subtract(x, start).map((move, j) => (growth[j] >= 0.3 * largest && isOpen(inquiry, j, move) ? move : 0));
  const { constraints, kkt } = run.verdict;
  const violation = (i: number): number => violationOf(constraints[i], model.rowLower[i], model.rowUpper[i]);
  const rows = indicesWhere(model.rowCount, (i) => violation(i) > 1e-6 * kkt.feasibility);
  const fromStart = deriveModel(model, { start });
  const recedes = rows.slice(0, mostExamined).every((i) => fadesAlong(fromStart, point, step, i, 1024));
  return recedes && rows.length > 0 ? { rows, variables: indicesWhere(x.length, (j) => step[j] !== 0) } : undefined;
}
