import { diagonalOf } from '../../linalg/sparse.ts';
import { dot, normInf } from '../../linalg/vector.ts';
import { evaluateAt } from '../../model/evaluated.ts';
import type { Finding } from '../../protocol/results.ts';
import { lagrangianAt, relativeLength } from '../lagrangian.ts';
import type { Inquiry } from './support/inquiry.ts';
import { indicesWhere, variableLabels } from './support/outputs.ts';
import { movesOf, short } from './support/wording.ts';

/** Puts the verdict's way down from a saddle into words. */
export function* negativeCurvature(inquiry: Inquiry): Generator<Finding> {
  const { model, x, sizes, run } = inquiry;
  if (run ? run.verdict.status !== 'saddle' : !inquiry.isDefined) return;
  if (inquiry.has('wrong-derivative', 'not-deterministic', 'unbounded-direction')) return;
  const { negativeCurvature: found, multipliers, activeRows } = inquiry.verdict;
  if (!found) return;
  const { direction } = found;
  const { model: free, reduce, expandVector } = inquiry.reduction;
  const lagrangian = lagrangianAt(free, evaluateAt(free, reduce(x)), reduce(sizes), multipliers);
  const curved = expandVector(lagrangian.curve(reduce(direction)));
  const length = relativeLength(direction, sizes);
  const diagonal = lagrangian.hessian && expandVector(diagonalOf(lagrangian.hessian));

  // A variable's share of the curvature is the same in any units. One that a constraint drags along has none.
  const shares = direction.map((move, j) => Math.max(-move * curved[j], 0.1 * (diagonal?.[j] ?? 0) * move ** 2));
  const least = 1e-3 * normInf(shares);
  const isCurved = dot(direction, curved) < -1e-3 * least;
  const mayBeDragged = !isCurved || activeRows.some(Boolean);
  const variables = indicesWhere(
    x.length,
    (j) => (isCurved && shares[j] >= least) || (mayBeDragged && Math.abs(direction[j]) >= 0.1 * length * sizes[j]),
  );
  const unit = Math.abs(direction[variables[0]]);
  const [goal, better] = model.sense > 0 ? ['minimum', 'lowers'] : ['maximum', 'raises'];
  const evidence = isCurved
    ? `the second derivative along that move is ${short((model.sense * dot(direction, curved)) / unit ** 2)}`
    : 'it is flat to second order, but better values lie along that move';
  yield {
    code: 'negative-curvature',
    severity: run ? 'error' : 'warning',
    message:
      `The slope ${activeRows.some(Boolean) ? 'along the constraints ' : ''}is zero here, but this is no ${goal}. Changing ${movesOf(model, variables, direction)} ` +
      `(or a small multiple of that) keeps the constraints and ${better} the objective: ${evidence}.`,
    advice:
      'Start a little way along that direction, and avoid starts that are all zero or symmetric. ' +
      'The default method leaves such points by itself.',
    involves: variableLabels(model, variables),
    location: model.objectiveLocation,
  };
}
