import { seededRandom } from '../../linalg/random.ts';
import { multiplyTransposed } from '../../linalg/sparse.ts';
import { addScaled, allFinite, dot, normInf, type Vector } from '../../linalg/vector.ts';
import { backtrack } from '../parts/backtrack.ts';
import type { BarrierProblem, Differentiated, Primal, State } from './barrier-problem.ts';
import { advanceMultipliers, centralMultipliers } from './bound-multipliers.ts';
import type { CurvatureSource } from './curvature.ts';
import type { Direction, NewtonSystem } from './newton-system.ts';

export interface RestorationStep {
  state: State;
  /** Of the restoration problem. */
  barrier: number;
  length: number;
  backtracks: number;
  kind: 'gauss-newton' | 'newton' | 'perturbed';
}

/**
 * The feasibility restoration phase. It minimizes ½‖c(x) − s‖² with a barrier, by damped Gauss-Newton steps while those
 * do well and Newton steps otherwise (Fletcher and Xu, 1987). The paper's 1-norm has stationary points that the
 * 2-norm lacks, such as that of Wächter and Biegler's own counterexample, and needs a larger matrix.
 * It yields for as long as the violation can be reduced.
 */
export function* restorationSteps(
  problem: BarrierProblem,
  system: NewtonSystem,
  start: State,
  curvature: CurvatureSource,
): Generator<RestorationStep, void> {
  const random = seededRandom(5);
  const zero = curvature.zero(start);
  const barrierFor = (point: Primal): number => 1e-3 * normInf(point.defect) ** 2;
  let mu = barrierFor(start);
  let state: State = { ...start, ...centralMultipliers(problem, start.w, mu) };
  let damping = 1e-4 * Math.min(1, normInf(start.defect));
  let useNewton = false;
  let idleSteps = 0;
  let bestStationary = Infinity;

  for (;;) {
    const merit = (point: Primal): number => 0.5 * dot(point.defect, point.defect) + mu * point.logs;
    const squares = 0.5 * dot(state.defect, state.defect);
    const barrierGradient = problem.addBarrierGradient(new Float64Array(state.w.length), state.w, mu);
    const curved =
      useNewton && problem.model.exactHessian ? problem.model.hessian(state.x, 0, state.defect) : undefined;
    const hessian = curved && allFinite(curved.values) ? curved : zero;

    let direction: Direction | undefined;
    for (; damping < 1e30; damping = Math.max(10 * damping, 1e-20)) {
      const sigma = problem.sigma(state.w, state);
      for (let j = 0; j < problem.n; j++) sigma[j] += damping / Math.max(1, Math.abs(state.w[j])) ** 2;
      // With δc = 1 the second block row makes dy the predicted defect, and the system is Levenberg and Marquardt's.
      if (system.factor({ hessian, jacobian: state.jacobian, sigma }, 0, 1).positive !== problem.n) continue;
      direction = system.solve(barrierGradient, state.defect);
      if (allFinite(direction.dw)) break;
    }
    if (!direction || damping >= 1e30) return;

    const { dw } = direction;
    const slope = dot(barrierGradient, dw) + squaresSlope(problem, state, dw);
    const { w } = state;
    const current = merit(state);
    let point: Differentiated | undefined;
    const longest = problem.longestStep(w, dw, 0.99);
    const found = backtrack({
      first: longest,
      shortest: 1e-6 * longest,
      ceiling: (length) => current + 1e-4 * length * Math.min(slope, 0),
      value: (length) => {
        const trial = problem.primalAt(addScaled(w, length, dw));
        point = trial && merit(trial) < current ? problem.differentiate(trial) : undefined;
        return point ? merit(point) : NaN;
      },
    });

    const gained = found ? current - found.value : 0;
    if (found && point) {
      const { zLower, zUpper } = advanceMultipliers(problem, state, dw, point.w, mu, 0.99);
      state = { ...point, y: state.y, zLower, zUpper };
      yield {
        state,
        barrier: mu,
        length: found.t,
        backtracks: found.backtracks,
        kind: hessian === zero ? 'gauss-newton' : 'newton',
      };
    }
    const wasGood = found?.backtracks === 0 && found.t > 0.1;
    damping *= !found ? 1e3 : wasGood ? 0.1 : found.backtracks > 0 ? 2 ** Math.min(found.backtracks + 1, 8) : 1;
    useNewton =
      gained < 0.05 * squares && (found?.backtracks !== 0 || found.t === 1 || useNewton) && !(useNewton && !found);

    const isCentred = -slope <= Math.max(mu * Math.sqrt(problem.boundCount), 1e-9 * squares) || !found;
    const previous = mu;
    mu = Math.min(barrierFor(state), isCentred ? Math.max(0.1 * mu, 1e-14 * squares) : mu);
    const barrierMatters = problem.boundCount * previous > 1e-9 * squares;
    idleSteps = gained <= 1e-8 * squares && !barrierMatters ? idleSteps + 1 : 0;
    if (idleSteps < 4) continue;

    // A stationary point of the violation may be a saddle or a maximum of it, which a nudge reveals.
    if (squares > 0.999 * bestStationary) return;
    bestStationary = squares;
    const nudged = nudge(problem, state, random);
    if (!nudged) return;
    mu = 1e-3 * barrierFor(nudged);
    state = { ...nudged, y: state.y, ...centralMultipliers(problem, nudged.w, mu) };
    [damping, useNewton, idleSteps] = [1e-4 * Math.min(1, normInf(state.defect)), false, 0];
    yield { state, barrier: mu, length: 1, backtracks: 0, kind: 'perturbed' };
  }
}

/** The derivative of ½‖c(x) − s‖² along dw. */
function squaresSlope({ n, m }: BarrierProblem, { jacobian, defect }: Differentiated, dw: Vector): number {
  return dot(multiplyTransposed(jacobian, defect), dw) - dot(defect, dw.subarray(n, n + m));
}

function nudge(problem: BarrierProblem, from: Primal, random: () => number): Differentiated | undefined {
  const { n, lower, upper } = problem;
  for (let fraction = 0.1; fraction > 1e-6; fraction /= 10) {
    const w = from.w.map((value, j) => {
      if (j >= n) return value;
      const size = Math.min(fraction * Math.max(1, Math.abs(value)), 0.25 * (upper[j] - lower[j]));
      const moved = value + size * (2 * random() - 1);
      return moved > lower[j] && moved < upper[j] ? moved : 2 * value - moved;
    });
    const primal = problem.primalAt(w);
    const point = primal && problem.differentiate(primal);
    if (point) return point;
  }
  return undefined;
}
