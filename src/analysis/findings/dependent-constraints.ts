import type { SparseMatrix } from '../../linalg/sparse.ts';
import { allFinite, gather, normInf } from '../../linalg/vector.ts';
import { nearbyPoint, rowTermSizes } from '../../model/sizes.ts';
import type { Finding } from '../../protocol/results.ts';
import type { Inquiry } from './support/inquiry.ts';
import { levelSetAt } from './support/minimum.ts';
import { indicesWhere, locateOutput, variableLabels } from './support/outputs.ts';
import { findDependence, uncancelled, type Dependence } from './support/row-dependence.ts';
import { nearSingularPoint } from './support/singular-point.ts';
import { agreeing, listOf, short } from './support/wording.ts';

const code = 'dependent-constraints';
const reformulate =
  'Write the condition so that its slope does not vanish: g === 0 in place of g ** 2 === 0 or g ** 2 <= 0, a fixed ' +
  'variable or an equality where limits only touch, and x * y <= 1e-6 in place of x * y === 0 for x, y >= 0.';
const withoutRepeats =
  'Remove a constraint that repeats or follows from the others, such as the last of a set of balances that add up to a total.';
const asEqualities = 'Write all but one of them as equalities, and remove that one.';

/** Looks for active limits whose gradients are linearly dependent, or are becoming so as the iterates close in. */
export function* dependentConstraints(inquiry: Inquiry): Generator<Finding> {
  const { model, run } = inquiry;
  if (model.rowCount === 0 || run?.stop.reason === 'diverging') return;
  if (inquiry.has('conflicting-constraints', 'wrong-derivative', 'not-deterministic') || !inquiry.isDefined) return;
  const { status, activeRows, activeBounds } = inquiry.verdict;
  const isFeasible = status !== 'infeasible';
  const vanishing = run && isFeasible ? withoutMultipliers(inquiry) : undefined;
  if (vanishing) return yield vanishing;
  // Where a second ordering would be costly, the factorization that the next check needs anyway may settle it.
  if (model.rowCount > 100 && model.exactHessian && levelSetAt(inquiry)?.hasIndependentRows()) return;

  // Away from the feasible set, only equalities are sure to be active at a solution.
  const isActive = (i: number): boolean => (isFeasible ? activeRows[i] !== 0 : model.rowLower[i] === model.rowUpper[i]);
  const isFixed = (j: number): boolean => model.lower[j] === model.upper[j];
  const isHeld = (j: number): boolean => isFixed(j) || (isFeasible && activeBounds[j] !== 0);
  const { jacobian } = inquiry.point;
  const all = dependence(inquiry, withoutTraces(inquiry, isHeld), indicesWhere(model.rowCount, isActive), isHeld);
  if (!all) return;
  const bounds = uncancelled(jacobian, all.weights).filter(isHeld);
  const alone = bounds.length === 0 ? all : dependence(inquiry, jacobian, all.rows, () => false);
  if (alone) yield amongRows(inquiry, alone);
  if (bounds.length > 0) yield withBounds(inquiry, all.rows, bounds);
}

/** In x y = 0 with x on its bound, the slope by y is only what an interior method leaves of x. */
function withoutTraces(
  { model, point: { jacobian }, sizes }: Inquiry,
  isHeld: (variable: number) => boolean,
): SparseMatrix {
  const onBounds = sizes.map((size, j) => (isHeld(j) && model.lower[j] < model.upper[j] ? size : 0));
  if (!onBounds.some(Boolean)) return jacobian;
  const { rowStart, columns } = jacobian.pattern;
  const values = jacobian.values.slice();
  rowTermSizes(jacobian, onBounds).forEach((held, i) => {
    for (let k = rowStart[i]; k < rowStart[i + 1]; k++)
      if (Math.abs(values[k]) * sizes[columns[k]] < 1e-8 * held) values[k] = 0;
  });
  return { ...jacobian, values };
}

function dependence(
  { sizes, isDifferenced, checkpoint }: Inquiry,
  jacobian: SparseMatrix,
  rows: number[],
  isHeld: (variable: number) => boolean,
): Dependence | undefined {
  if (rows.length === 0) return undefined;
  const tolerance = isDifferenced && rows.length < 300 ? 1e-7 : 1e-9;
  return findDependence({
    jacobian,
    rows,
    sizes: sizes.map((size, j) => (isHeld(j) ? 0 : size)),
    tolerance,
    checkpoint,
  });
}

function amongRows(inquiry: Inquiry, { rows, weights }: Dependence): Finding {
  const { model, x, sizes, run, succeeded, verdict } = inquiry;
  const beside = model.jacobian(nearbyPoint(model, x, sizes, 1e-2, 1));
  const lasts = allFinite(beside.values) && dependence(inquiry, beside, rows, () => false) !== undefined;
  const involves = rows.map((i) => model.rowLabel(i));
  const isEquality = (i: number): boolean => model.rowLower[i] === model.rowUpper[i];
  const slopes = rowTermSizes(inquiry.point.jacobian);
  const isBlank = rows.every((i) => slopes[i] === 0);
  // Inequalities whose outward normals cancel push against one another, and none of them can be spared.
  const isOpposed = [1, -1].some((sign) =>
    rows.every((i) => !isEquality(i) && sign * weights[i] * verdict.activeRows[i] > 0),
  );
  const meaning = isOpposed
    ? `: these ${rows.length} inequalities leave no room between them, and act as equalities`
    : `: one of these ${rows.length} constraints says nothing that the others do not`;
  const fact = isBlank
    ? `The ${agreeing(rows, 'gradient', 'gradients')} of ${listOf(involves)} ${agreeing(rows, 'is', 'are')} zero`
    : `The gradients of ${listOf(involves)} are linearly dependent${lasts ? meaning : ''}`;
  const prices =
    lasts || succeeded
      ? 'The shadow prices are therefore not unique: other values fit just as well.'
      : 'If the solution is here, the shadow prices are not unique or do not exist.';
  // Inequalities that merely meet in a corner, and rows that hold no variable, are everyday things.
  const isRedundant = lasts && !isBlank && (rows.some(isEquality) || (rows.length === 2 && run !== undefined));
  const isPriced = rows.some((i) => isEquality(i) || verdict.multipliers[i] !== 0);
  const matters = succeeded ? isRedundant && model.hasObjective && isPriced : isRedundant || (!!run && !lasts);
  return {
    ...{ code, involves, severity: matters ? 'warning' : 'note', location: locateOutput(model, rows.at(-1)! + 1) },
    message: `${fact}${lasts ? '' : ', at this point only'}. ${prices}`,
    advice: lasts
      ? `${isOpposed ? asEqualities : withoutRepeats} Or keep them all, and do not rely on their separate shadow prices.`
      : `Start from another point. If the solve comes back here: ${reformulate}`,
  };
}

function withBounds({ model }: Inquiry, rows: number[], variables: number[]): Finding {
  const [labels, bounds] = [rows.map((i) => model.rowLabel(i)), variableLabels(model, variables)];
  return {
    ...{ code, severity: 'note', involves: [...labels, ...bounds], location: locateOutput(model, rows[0] + 1) },
    message:
      `More limits are active than it takes to hold this point: ${listOf(labels)} and the ` +
      `${agreeing(bounds, 'bound', 'bounds')} on ${listOf(bounds)} have linearly dependent gradients. ` +
      'Their shadow prices are not unique, and may differ between raising a limit and lowering it.',
    advice: 'To price one of these limits, change it a little and solve again. Remove any that only repeats another.',
  };
}

function withoutMultipliers(inquiry: Inquiry): Finding | undefined {
  const found = nearSingularPoint(inquiry);
  if (!found) return undefined;
  const { model, verdict } = inquiry;
  const { rows, bounds, distance } = found;
  const [labels, variables] = [rows.map((i) => model.rowLabel(i)), variableLabels(model, bounds)];
  const limits = [...labels, ...variables.map((label) => `the bound on ${label}`)];
  const largest = normInf(gather(verdict.multipliers, rows));
  const fact = agreeing(limits, `gradient of ${limits[0]} vanishes`, `gradients of ${listOf(limits)} become dependent`);
  return {
    ...{ code, severity: found.isPulled ? 'warning' : 'note', location: locateOutput(model, rows[0] + 1) },
    message:
      `The ${fact} within a relative distance of ${short(distance)} from this point. Shadow prices ` +
      `${found.isPulled ? 'do not exist' : 'are not unique'} there: those shown (up to ${short(largest)}) depend on where ` +
      'the solve stopped, and the variables may have far fewer correct digits than usual.',
    advice: reformulate,
    involves: [...labels, ...variables],
  };
}
