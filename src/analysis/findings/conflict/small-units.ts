// Limits such as x ≥ 2e-9 conflict by less than any solve's tolerance, unless the variables are measured in their units.
import { clamp, normInf, type Vector } from '../../../linalg/vector.ts';
import { deriveModel } from '../../../model/derived.ts';
import type { Model } from '../../../model/model.ts';
import { scaled } from '../../../model/scaling.ts';
import { rowTermSizes, sizesAt } from '../../../model/sizes.ts';
import { violationOf } from '../../../protocol/rows.ts';
import type { Verdict } from '../../evidence.ts';
import { inUnits, iterateFromUnits, powerOfTwoNear } from '../../in-units.ts';
import type { Inquiry } from '../support/inquiry.ts';
import { indicesWhere } from '../support/outputs.ts';

/** How many rows away from a violated one a small unit is passed on. */
const mostLinks = 20;

/**
 * The variables' typical sizes, as the violated rows and those linked to them suggest: the move by which each could
 * match the rest of its row. Undefined unless some are far smaller than the start suggested.
 */
export function smallUnits({ model, x, typical, point: { constraints, jacobian } }: Inquiry): Vector | undefined {
  const { rowStart, columns } = jacobian.pattern;
  const { rowLower, rowUpper, rowCount } = model;
  const terms = rowTermSizes(jacobian, x);
  const gaps = constraints.map((value, i) => Math.min(Math.abs(value - rowLower[i]), Math.abs(value - rowUpper[i])));
  const units = new Float64Array(x.length);
  const isDone = new Uint8Array(rowCount);
  const isBroken = (i: number): boolean => violationOf(constraints[i], rowLower[i], rowUpper[i]) > 1e-6 * terms[i];
  let rows = indicesWhere(rowCount, isBroken);
  for (let link = 0, passed = new Float64Array(rowCount) as Vector; link < mostLinks && rows.length > 0; link++) {
    const known = units.slice();
    for (const i of rows) {
      isDone[i] = 1;
      const size = Math.max(terms[i], gaps[i], passed[i]);
      for (let k = rowStart[i]; k < rowStart[i + 1]; k++) {
        const [j, slope] = [columns[k], Math.abs(jacobian.values[k])];
        if (known[j] === 0 && slope > 0) units[j] = Math.max(units[j], Math.min(size / slope, typical[j]));
      }
    }
    if (link === 0 && !units.some((unit) => unit > 0 && unit < 1e-4)) return undefined;
    passed = rowTermSizes(jacobian, units);
    rows = indicesWhere(rowCount, (i) => !isDone[i] && passed[i] > 0);
  }
  return units.some(Boolean) ? units.map((unit, j) => unit || typical[j]) : undefined;
}

/** Solves a helper whose first variables are the problem's, with those, the rows and the objective all of order 1. */
export function solveInUnits(helper: Model, typical: Vector, solve: (model: Model) => Verdict): Verdict {
  const start = clamp(helper.start, helper.lower, helper.upper);
  const sizes = sizesAt(
    start,
    start.map((_value, j) => typical[j] ?? 1),
  );
  const units = sizes.map((size) => powerOfTwoNear(Math.min(size, 1)));
  const measured = inUnits(deriveModel(helper, { start }), units);
  const enlarging = (size: number): number => 1 / powerOfTwoNear(Math.min(size, 1));
  const objective = enlarging(normInf(measured.gradient(measured.start)));
  const rows = rowTermSizes(measured.jacobian(measured.start)).map(enlarging);
  const { model, toOriginal } = scaled(measured, { objective, rows });
  const verdict = solve(model);
  return {
    ...verdict,
    ...iterateFromUnits(toOriginal(verdict), units),
    objective: verdict.objective / objective,
    constraints: verdict.constraints.map((value, i) => value / rows[i]),
  };
}
