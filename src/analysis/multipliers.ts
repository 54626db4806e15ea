import { kktSystemFor, zeroHessianFor } from '../linalg/kkt-system.ts';
import { allFinite, scale, type Vector } from '../linalg/vector.ts';
import { lagrangianGradient, type Evaluated } from '../model/evaluated.ts';
import type { Model } from '../model/model.ts';
import { rowTermSizes } from '../model/sizes.ts';
import { slackOf } from './kkt.ts';

/** Drops the multipliers that point at a limit which does not exist. */
export function withValidSigns(model: Model, constraints: Vector, multipliers: Vector): Vector {
  return multipliers.map(
    (y, i) => (slackOf(y, constraints[i], model.rowLower[i], model.rowUpper[i]) < Infinity ? y : 0) || 0,
  );
}

/**
 * Multipliers that owe nothing to the method: they minimize the sum of the squares of the first-order gains
 * (each residual times the room that its variable or row has to move). The room depends on the signs, so this repeats.
 */
export function estimateMultipliers(model: Model, point: Evaluated, sizes: Vector, checkpoint: () => void): Vector {
  const { x, constraints, jacobian } = point;
  const { lower, upper, rowLower, rowUpper } = model;
  const rowSizes = rowTermSizes(jacobian, sizes);
  const room = x.map((value, j) => Math.min(sizes[j], value - lower[j], upper[j] - value));
  const rowRoom = constraints.map((value, i) => Math.min(rowSizes[i], value - rowLower[i], rowUpper[i] - value));
  const hessian = zeroHessianFor(jacobian);
  const system = kktSystemFor({ hessian, jacobian });
  let multipliers: Vector = new Float64Array(model.rowCount);

  for (let round = 0; round < 6; round++) {
    const primal = room.map((length, j) => Math.max(length, 1e-7 * sizes[j]) ** -2);
    const dual = rowRoom.map((length, i) => Math.max(length, 1e-7 * rowSizes[i]) ** 2 || 1);
    system.factor({ hessian, jacobian, primal, dual }, { checkpoint, pivotThreshold: 1e-4 });
    const estimate = system.solve(scale(-1, point.gradient), new Float64Array(model.rowCount)).dual;
    if (!allFinite(estimate)) break;
    multipliers = estimate;
    const residual = lagrangianGradient(point, multipliers);
    const widenedBounds = widen(room, sizes, (j) => slackOf(-residual[j], x[j], lower[j], upper[j]));
    const widenedRows = widen(rowRoom, rowSizes, (i) => slackOf(estimate[i], constraints[i], rowLower[i], rowUpper[i]));
    if (!widenedBounds && !widenedRows) break;
  }
  return withValidSigns(model, constraints, multipliers);
}

/** Releases the limits whose multipliers point away from them. */
function widen(room: Vector, sizes: Vector, slack: (index: number) => number): boolean {
  let changed = false;
  for (let i = 0; i < room.length; i++) {
    const available = Math.min(sizes[i], slack(i));
    if (available > 0 && available > 10 * room[i]) {
      room[i] = available;
      changed = true;
    }
  }
  return changed;
}
