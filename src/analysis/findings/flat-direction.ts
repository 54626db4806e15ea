import { patternFromEntries, type SparseMatrix } from '../../linalg/sparse.ts';
import { allFinite, equal, filled, normInf, subtract, type Vector } from '../../linalg/vector.ts';
import { nearbyPoint, rowTermSizes } from '../../model/sizes.ts';
import type { Finding } from '../../protocol/results.ts';
import { isEffectReal } from '../faint-effect.ts';
import type { Inquiry } from './support/inquiry.ts';
import type { LevelSet } from './support/level-set.ts';
import { canAffordHessian, levelSetAt } from './support/minimum.ts';
import { indicesWhere, variableLabels } from './support/outputs.ts';
import { findDependence } from './support/row-dependence.ts';
import { agreeing, listOf, movesOf, short, valuesOf } from './support/wording.ts';

const code = 'flat-direction';
const separate =
  'Fix one of them at a known value (equal lower and upper), replace them by the one combination that matters, ' +
  'or add data or a constraint that tells them apart.';

/** A singular Hessian is not enough, as x⁴ shows: a second point that is just as good must be found. */
export function* flatDirection(inquiry: Inquiry): Generator<Finding> {
  const { model, run } = inquiry;
  if (
    !model.hasObjective ||
    inquiry.has('wrong-derivative', 'not-deterministic', 'flat-direction', 'unbounded-direction')
  )
    return;
  if (run?.stop.reason === 'diverging' || !inquiry.isDefined) return;
  const levelSet = levelSetAt(inquiry);
  const found = levelSet && atMinimum(inquiry, levelSet);
  if (found) yield found;
  else if (model.residuals && !(inquiry.succeeded && canAffordHessian(inquiry))) yield* inResiduals(inquiry);
}

function atMinimum(inquiry: Inquiry, levelSet: LevelSet): Finding | undefined {
  const { model, sizes, reduction, point } = inquiry;
  const { expandPoint, expandVector } = reduction;
  const flat = levelSet.flatDirection();
  const other = flat && levelSet.equallyGood(flat);
  if (!other) return undefined;

  const direction = expandVector(flat);
  const weights = expandVector(flat.map((move, j) => Math.abs(move) * Math.sqrt(levelSet.units[j])));
  const least = 1e-3 * normInf(weights);
  const variables = indicesWhere(sizes.length, (j) => weights[j] >= least || Math.abs(direction[j]) >= 1e-3 * sizes[j]);
  const involves = variableLabels(model, variables);
  const isPlateau = levelSet.objectiveScale === 0 && model.rowCount === 0;
  const curvatures = expandVector(levelSet.diagonal);
  const hasDiedOut = (j: number): boolean => curvatures[j] * sizes[j] ** 2 <= 1e-12 * Math.abs(point.objective);
  const isLevel = isPlateau || (model.rowCount === 0 && variables.every(hasDiedOut));
  // Where the valley bends, the second point also differs in variables that the direction leaves alone.
  const second = expandPoint(other);
  if (isDeterminedLinearly(inquiry, second)) return undefined;
  const named = new Set(variables);
  const differs = (j: number): boolean => {
    const change = Math.abs(second[j] - point.x[j]);
    return change >= 1e-4 * sizes[j] || (change * Math.sqrt(curvatures[j]) > 0.1 * least && !hasDiedOut(j));
  };
  const quoted = [...variables, ...indicesWhere(sizes.length, (j) => !named.has(j) && differs(j))];
  const [here, there] = [point.objective, model.objective(second)].map((value) => model.sense * value + 0);
  const level = short(here) === short(there) ? 'at' : `within ${short(Math.abs(there - here))} of`;
  const move =
    variables.length > 1 ? `Changing ${movesOf(model, variables, direction)}, in proportion,` : 'Changing it';
  return {
    ...{
      code,
      involves,
      severity: model.residuals || isPlateau ? 'warning' : 'note',
      location: model.objectiveLocation,
    },
    message:
      `${isLevel ? 'Near this point, the' : 'The'} ${model.residuals ? 'data do' : 'problem does'} not determine ` +
      `${listOf(involves)}. ${move} leaves the objective ${level} ${short(here)}: ${valuesOf(model, quoted, second)} ` +
      `is as good as ${valuesOf(model, quoted, point.x)}.`,
    advice:
      variables.length === 1 || isLevel
        ? `The objective is level here, perhaps because a term has died out or a branch ignores ${agreeing(variables, 'it', 'them')}. ` +
          'Better points may lie beyond the level stretch, so try other starts.'
        : `${separate} If any of these solutions will do, nothing needs to change.`,
  };
}

/**
 * Between two points with the same Jacobian a fit is linear, and then only dependent columns leave it level. Its
 * objective can be too blunt to show that, as for a line fitted to timestamps.
 */
function isDeterminedLinearly(inquiry: Inquiry, second: Vector): boolean {
  const { model, x } = inquiry;
  if (!hasPlainJacobian(inquiry)) return false;
  const [here, there] = [x, second].map((at) => transposed(model.residuals!.jacobian(at)));
  if (here.values.length !== there.values.length || !allFinite(here.values) || !allFinite(there.values)) return false;
  const changes = rowTermSizes({ ...here, values: subtract(there.values, here.values) });
  const isLinear = rowTermSizes(here).every((size, j) => changes[j] <= 1e-3 * size);
  return isLinear && !dependentColumns(inquiry, x);
}

/** Building a Jacobian cannot be interrupted, so a large dense one is left alone. */
function hasPlainJacobian({ model }: Inquiry): boolean {
  return model.residuals !== undefined && model.rowCount === 0 && model.hessianEntries() <= 2e5;
}

function dependentColumns(inquiry: Inquiry, at: Vector): ReturnType<typeof findDependence> {
  const { model, idle, checkpoint, isDifferenced } = inquiry;
  checkpoint();
  const jacobian = model.residuals!.jacobian(at);
  if (!allFinite(jacobian.values)) return undefined;
  const columns = transposed(jacobian);
  const slopes = rowTermSizes(columns);
  const isLost = (j: number): boolean => isDifferenced && slopes[j] === 0 && changesResiduals(inquiry, at, j);
  const rows = indicesWhere(at.length, (j) => model.lower[j] < model.upper[j] && !idle.has(j) && !isLost(j));
  const ones: Vector = filled(model.residuals!.count, 1);
  const tolerance = isDifferenced ? 1e-8 : 1e-12;
  const found = findDependence({ jacobian: columns, rows, sizes: ones, tolerance, checkpoint });
  return found?.isSingle && isDifferenced && isEffectReal(model, at, jacobian, found.weights) ? undefined : found;
}

/** Beside huge residuals, rounding swallows the short step of a finite difference, but not a longer one. */
function changesResiduals({ model, sizes, checkpoint }: Inquiry, at: Vector, j: number): boolean {
  checkpoint();
  const moved = at.with(j, nearbyPoint(model, at, sizes, 0.5, 1)[j]);
  return !equal(model.residuals!.values(moved), model.residuals!.values(at));
}

/** Away from a minimum, a fit's parameters cannot be told apart if its Jacobian loses rank at generic points. */
function* inResiduals(inquiry: Inquiry): Generator<Finding> {
  const { model, x, sizes } = inquiry;
  if (!hasPlainJacobian(inquiry)) return;
  const dependenceAt = (fraction: number): ReturnType<typeof findDependence> =>
    dependentColumns(inquiry, nearbyPoint(model, x, sizes, fraction, 1));
  const near = dependenceAt(0.05);
  if (!near || dependenceAt(0.9)?.rows.length !== near.rows.length) return;
  const involves = variableLabels(model, near.rows);
  const move =
    near.rows.length > 1 ? `Changing ${movesOf(model, near.rows, near.weights)}, in proportion,` : 'Changing it';
  yield {
    ...{ code, involves, severity: 'warning', advice: separate, location: model.objectiveLocation },
    message: `The data do not determine ${listOf(involves)}. ${move} changes no residual near this point, to first order.`,
  };
}

function transposed({ pattern: { rowCount, columnCount, rowStart, columns }, values }: SparseMatrix): SparseMatrix {
  const rows = new Int32Array(columns.length);
  for (let i = 0; i < rowCount; i++) rows.fill(i, rowStart[i], rowStart[i + 1]);
  const { pattern, slots } = patternFromEntries(columnCount, rowCount, columns, rows);
  const moved = new Float64Array(values.length);
  values.forEach((value, k) => (moved[slots[k]] = value));
  return { pattern, values: moved };
}
