import { lagrangianAt } from '../../analysis/lagrangian.ts';
import type { SolveState } from '../../api/host.ts';
import { symmetricEigen } from '../../linalg/dense-decompositions.ts';
import { orthogonalPart } from '../../linalg/dense.ts';
import { KktSystem, zeroHessianFor } from '../../linalg/kkt-system.ts';
import { seededRandom } from '../../linalg/random.ts';
import { allFinite, dot, filled, norm2, normInf, scale } from '../../linalg/vector.ts';
import type { Vector } from '../../linalg/vector.ts';
import type { Query, Spectrum } from '../../protocol/inspector.ts';
import { breakdownAt } from '../breakdown.ts';
import type { Breakdown } from '../breakdown.ts';
import { recordAt, Refusal } from './iterate.ts';

const largestBasis = 300;
const milliseconds = 1500;

/**
 * Lanczos with full reorthogonalization in the null space of the active limits, restarted at each invariant subspace.
 * A basis that fills the null space gives every eigenvalue; a smaller one gives Ritz values.
 */
export function answerSpectrum(state: SolveState, { iteration }: Query<'spectrum'>): Spectrum {
  const { model } = state;
  const at = breakdownAt(model, recordAt(state, iteration).vectors);
  const undefinedHere = new Refusal('The derivatives are undefined at this point.');
  if (!allFinite(at.point.gradient) || !allFinite(at.point.jacobian.values)) throw undefinedHere;
  const { curve, hessian } = lagrangianAt(model, at.point, at.sizes, at.constraints.multipliers);
  const project = projector(at);
  const random = seededRandom(1);
  // Keeping a basis of k vectors orthogonal costs about k² n.
  const limit = Math.min(largestBasis, Math.max(20, Math.sqrt(4.5e7 / model.variableCount)));
  const deadline = performance.now() + milliseconds;

  const basis: Vector[] = [];
  const images: Vector[] = [];
  const newDirection = (candidate: Vector): Vector | undefined => {
    const part = orthogonalPart(basis, project(candidate));
    if (!(norm2(part) > 1e-6 * norm2(candidate))) return undefined;
    const cleaned = orthogonalPart(basis, project(part));
    return norm2(cleaned) > 0.5 * norm2(part) ? scale(1 / norm2(cleaned), cleaned) : undefined;
  };
  const next = (): Vector | undefined =>
    (images.length > 0 ? newDirection(images.at(-1)!) : undefined) ?? newDirection(at.sizes.map(() => random() - 0.5));
  let direction = next();
  while (direction && basis.length < limit && (basis.length < 2 || performance.now() < deadline)) {
    basis.push(direction);
    images.push(curve(direction));
    direction = next();
  }

  const reduced = basis.map((_, i) =>
    Float64Array.from(basis, (_, j) => dot(basis[Math.max(i, j)], images[Math.min(i, j)])),
  );
  const { values } = symmetricEigen(reduced);
  if (!allFinite(values)) throw undefinedHere;
  const count = (active: Int8Array): number => active.filter((side) => side !== 0).length;
  const size = images.reduce(
    (largest, image) => Math.max(largest, norm2(image)),
    hessian ? normInf(hessian.values) : 0,
  );
  return {
    eigenvalues: Array.from(values),
    complete: !direction,
    active: count(at.variables.active) + count(at.constraints.active),
    noise: size * (hessian && model.exactHessian ? 1e-13 : 1e-5),
  };
}

/** Projects onto the directions that keep every active bound and row, through [I Aᵀ; A 0] with unit rows in A. */
function projector({ point, variables, constraints }: Breakdown): (v: Vector) => Vector {
  const freePart = (v: Vector): Vector => v.map((value, j) => (variables.active[j] ? 0 : value));
  if (constraints.active.every((side) => side === 0)) return freePart;
  const { pattern } = point.jacobian;
  const values = point.jacobian.values.map((value, k) => (variables.active[pattern.columns[k]] ? 0 : value));
  // Next to nothing on the diagonal of a binding row lets dependent rows factor.
  const dual = filled(pattern.rowCount, 1).map((_, i) => {
    const row = values.subarray(pattern.rowStart[i], pattern.rowStart[i + 1]);
    const length = constraints.active[i] ? norm2(row) : 0;
    row.set(scale(length > 0 ? 1 / length : 0, row));
    return length > 0 ? 1e-14 : 1;
  });
  const jacobian = { pattern, values };
  const hessian = zeroHessianFor(jacobian);
  // A system of our own: a paused method may be counting on the shared one.
  const system = new KktSystem(hessian.pattern, pattern);
  system.factor({ hessian, jacobian, primal: filled(pattern.columnCount, 1), dual }, { pivotThreshold: 1e-2 });
  return (v) => system.solve(freePart(v), new Float64Array(pattern.rowCount)).primal;
}
