import type { SparseMatrix } from '../../linalg/sparse.ts';
import { filled, normInf, type Vector } from '../../linalg/vector.ts';
import type { Iterate } from '../../model/model.ts';
import type { BarrierProblem, Differentiated, State } from './barrier-problem.ts';
import { centralMultipliers } from './bound-multipliers.ts';
import type { NewtonSystem } from './newton-system.ts';

/** Section 3.6: x and its slacks, moved inside their bounds by `push`, or by less where the functions need that. */
export function interiorPoint(problem: BarrierProblem, x: Vector, push: number): Differentiated | undefined {
  const { n, m, model, isEquality } = problem;

  for (let fraction = push; fraction > 1e-14 * push; fraction /= 10) {
    const w = new Float64Array(n + m);
    w.set(x);
    pushInside(problem, w, 0, n, fraction);
    const constraints = model.constraints(w.slice(0, n));
    for (let i = 0; i < m; i++) w[n + i] = isEquality[i] ? model.rowLower[i] : constraints[i];
    pushInside(problem, w, n, n + m, push);
    const primal = problem.primalAt(w);
    const point = primal && problem.differentiate(primal);
    if (point) return point;
  }
  return undefined;
}

function pushInside({ lower, upper }: BarrierProblem, w: Vector, from: number, to: number, fraction: number): void {
  for (let j = from; j < to; j++) {
    const width = upper[j] - lower[j];
    if (lower[j] > -Infinity)
      w[j] = Math.max(w[j], lower[j] + fraction * Math.min(Math.max(1, Math.abs(lower[j])), width));
    if (upper[j] < Infinity)
      w[j] = Math.min(w[j], upper[j] - fraction * Math.min(Math.max(1, Math.abs(upper[j])), width));
  }
}

/** Unit bound multipliers, and row multipliers yet to be estimated. */
export function coldState(problem: BarrierProblem, point: Differentiated): State {
  const [zLower, zUpper] = [problem.below, problem.above].map((side) => {
    const z = problem.vectorFor(side);
    for (let k = 0; k < side.indices.length; k++) z[side.indices[k]] = 1;
    return z;
  });
  return { ...point, y: new Float64Array(problem.m), zLower, zUpper };
}

/** An earlier run's multipliers, kept off zero by the central path. */
export function warmState(problem: BarrierProblem, point: Differentiated, warm: Iterate, mu: number): State {
  const { n, m } = problem;
  const y = warm.multipliers ?? new Float64Array(m);
  const { zLower, zUpper } = centralMultipliers(problem, point.w, mu);
  const gradient = problem.lagrangianGradient(point, y);
  const pull = (j: number): number => (j < n && warm.boundMultipliers ? warm.boundMultipliers[j] : -gradient[j]);
  for (const j of problem.below.indices) zLower[j] = Math.max(Math.min(zLower[j], Math.sqrt(mu)), -pull(j));
  for (const j of problem.above.indices) zUpper[j] = Math.max(Math.min(zUpper[j], Math.sqrt(mu)), pull(j));
  return { ...point, y, zLower, zUpper };
}

/** Equation (36): least-squares multipliers, or zeros if they are large. */
export function leastSquaresMultipliers(
  problem: BarrierProblem,
  system: NewtonSystem,
  state: State,
  zero: SparseMatrix,
): Vector {
  const { n, m } = problem;
  const none = new Float64Array(m);
  if (m === 0) return none;
  const { negative } = system.factor({ hessian: zero, jacobian: state.jacobian, sigma: filled(n + m, 1) }, 0, 0);
  if (negative !== m) return none;
  const gradient = problem.lagrangianGradient(state, none);
  for (let j = 0; j < n + m; j++) gradient[j] += state.zUpper[j] - state.zLower[j];
  const { dy } = system.solve(gradient, none);
  return normInf(dy) <= 1e3 ? dy : none;
}
