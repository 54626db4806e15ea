import { multiplyTransposed, type SparseMatrix } from '../../linalg/sparse.ts';
import { addScaled, allFinite, clamp, dot, normInf, scale, subtract, type Vector } from '../../linalg/vector.ts';
import { nearbyPoint, rowTermSizes } from '../../model/sizes.ts';
import type { Finding } from '../../protocol/results.ts';
import { relativeLength } from '../lagrangian.ts';
import type { Inquiry } from './support/inquiry.ts';
import { indicesWhere, locateOutput, variableLabels } from './support/outputs.ts';
import { findDependence, uncancelled, type Dependence } from './support/row-dependence.ts';
import { agreeing, listOf, short } from './support/wording.ts';

const code = 'dependent-constraints';
const reformulate =
  'Write the condition so that its slope does not vanish: g === 0 in place of g ** 2 === 0 or g ** 2 <= 0, a fixed ' +
  'variable or an equality where limits only touch, and x * y <= 1e-6 in place of x * y === 0 for x, y >= 0.';

/** Looks for active limits whose gradients are linearly dependent, or are becoming so as the iterates close in. */
export function* dependentConstraints(inquiry: Inquiry): Generator<Finding> {
  const { model, run } = inquiry;
  if (model.rowCount === 0 || run?.stop.reason === 'diverging') return;
  if (inquiry.has('conflicting-constraints', 'wrong-derivative', 'not-deterministic') || !inquiry.isDefined) return;
  const { status, activeRows, activeBounds } = inquiry.verdict;
  const isFeasible = status !== 'infeasible';
  const vanishing = run && isFeasible ? withoutMultipliers(inquiry) : undefined;
  if (vanishing) return yield vanishing;

  // Away from the feasible set, only equalities are sure to be active at a solution.
  const isActive = (i: number): boolean => (isFeasible ? activeRows[i] !== 0 : model.rowLower[i] === model.rowUpper[i]);
  const isFixed = (j: number): boolean => model.lower[j] === model.upper[j];
  const isHeld = (j: number): boolean => isFixed(j) || (isFeasible && activeBounds[j] !== 0);
  const { jacobian } = inquiry.point;
  const all = dependence(inquiry, jacobian, indicesWhere(model.rowCount, isActive), isHeld);
  if (!all) return;
  const bounds = uncancelled(jacobian, all.weights).filter(isHeld);
  const alone = bounds.length === 0 ? all : dependence(inquiry, jacobian, all.rows, () => false);
  if (alone) yield amongRows(inquiry, alone.rows);
  if (bounds.length > 0) yield withBounds(inquiry, all.rows, bounds);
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

function amongRows(inquiry: Inquiry, rows: number[]): Finding {
  const { model, x, sizes, run, succeeded, verdict } = inquiry;
  const beside = model.jacobian(nearbyPoint(model, x, sizes, 1e-2, 1));
  const lasts = allFinite(beside.values) && dependence(inquiry, beside, rows, () => false) !== undefined;
  const involves = rows.map((i) => model.rowLabel(i));
  const isEquality = (i: number): boolean => model.rowLower[i] === model.rowUpper[i];
  const slopes = rowTermSizes(inquiry.point.jacobian);
  const isBlank = rows.every((i) => slopes[i] === 0);
  const fact = isBlank
    ? `The ${agreeing(rows, 'gradient', 'gradients')} of ${listOf(involves)} ${agreeing(rows, 'is', 'are')} zero`
    : `The gradients of ${listOf(involves)} are linearly dependent: one of these ${rows.length} constraints says ` +
      'nothing that the others do not, to first order';
  const prices =
    lasts || succeeded
      ? 'The shadow prices are therefore not unique: other values fit just as well.'
      : 'If the solution is here, the shadow prices are not unique or do not exist.';
  // Inequalities that merely meet in a corner, and rows that hold no variable, are everyday things.
  const isRedundant = lasts && !isBlank && (rows.some(isEquality) || (rows.length === 2 && run !== undefined));
  const isPriced = rows.some((i) => verdict.multipliers[i] !== 0);
  const matters = succeeded ? isRedundant && model.hasObjective && isPriced : isRedundant || (!!run && !lasts);
  return {
    ...{ code, involves, severity: matters ? 'warning' : 'note', location: locateOutput(model, rows.at(-1)! + 1) },
    message: `${fact}, ${lasts ? 'here and nearby' : 'at this point but not beside it'}. ${prices}`,
    advice: lasts
      ? 'Remove a constraint that repeats or follows from the others, such as the last of a set of balances that add ' +
        'up to a total. Or keep them all, and do not rely on their separate shadow prices.'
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

/**
 * Where no multipliers exist, the iterates stop a little short of the singular point, with huge ones. Then
 * φ = Σ yᵢ (cᵢ − limitᵢ) has a stationary point close by, at which it is zero too, as far as the solve can tell.
 */
function withoutMultipliers(inquiry: Inquiry): Finding | undefined {
  const { model, x, sizes, point, verdict } = inquiry;
  const { activeRows, activeBounds } = verdict;
  const y = verdict.multipliers.map((value, i) => (activeRows[i] === 0 ? 0 : value));
  const rowSizes = rowTermSizes(point.jacobian, sizes);
  const slope = multiplyTransposed(point.jacobian, y);
  let direction: Vector = slope.map((value, j) => (activeBounds[j] === 0 ? value * sizes[j] ** 2 : 0));
  const length = relativeLength(direction, sizes);
  if (!(length > 0 && length < Infinity)) return undefined;
  direction = scale(1 / length, direction);
  const step = 1e-5;
  const beside = model.jacobian(clamp(addScaled(x, step, direction), model.lower, model.upper));
  if (beside.pattern !== point.jacobian.pattern) return undefined;
  const change = { pattern: beside.pattern, values: scale(1 / step, subtract(beside.values, point.jacobian.values)) };
  const curvature = Math.abs(dot(multiplyTransposed(change, y), direction));
  const distance = dot(slope, direction) / curvature;
  let gap = 0;
  y.forEach((value, i) => {
    const limit = activeRows[i] > 0 ? model.rowUpper[i] : model.rowLower[i];
    if (value !== 0) gap += Math.abs(value) * (Math.abs(point.constraints[i] - limit) + 1e-16 * rowSizes[i]);
  });
  if (!(distance <= 3e-3 && curvature * distance ** 2 <= 20 * gap)) return undefined;

  const bends = rowTermSizes(change, sizes);
  const shares = y.map((value, i) => Math.abs(value) * Math.max(rowSizes[i], bends[i]));
  const least = 0.03 * normInf(shares);
  const rows = indicesWhere(y.length, (i) => shares[i] >= least);
  const bounds = indicesWhere(x.length, (j) => activeBounds[j] !== 0 && Math.abs(slope[j]) * sizes[j] >= least);
  const labels = rows.map((i) => model.rowLabel(i));
  const limits = [...labels, ...variableLabels(model, bounds).map((label) => `the bound on ${label}`)];
  const largest = rows.reduce((most, i) => Math.max(most, Math.abs(y[i])), 0);
  // Without a pull from the objective, zero multipliers would do.
  const isPulled = dot(point.gradient, direction) < -0.1 * dot(slope, direction);
  const fact = agreeing(limits, `gradient of ${limits[0]} vanishes`, `gradients of ${listOf(limits)} become dependent`);
  return {
    ...{ code, severity: isPulled ? 'warning' : 'note', location: locateOutput(model, rows[0] + 1) },
    message:
      `The ${fact} within a relative distance of ${short(distance)} from this point. Shadow prices ` +
      `${isPulled ? 'do not exist' : 'are not unique'} there: those shown (up to ${short(largest)}) depend on where ` +
      'the solve stopped, and the variables may have only half their usual digits.',
    advice: reformulate,
    involves: [...labels, ...variableLabels(model, bounds)],
  };
}
