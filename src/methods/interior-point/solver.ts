import { quadraticForm } from '../../linalg/sparse.ts';
import { addScaled, distance, dot, norm2, normInf, subtract, type Vector } from '../../linalg/vector.ts';
import type { Details, Outcome } from '../../protocol/results.ts';
import type { Context, Ending, Step, Steps } from '../algorithm.ts';

import { BarrierParameter } from './barrier-parameter.ts';
import type { BarrierProblem, State } from './barrier-problem.ts';
import { advanceMultipliers, centralMultipliers, type BoundMultipliers } from './bound-multipliers.ts';
import { correctorFor, type Probe } from './corrector.ts';
import type { CurvatureSource } from './curvature.ts';
import { FilterSearch, meritOf, type Accepted, type Search } from './line-search.ts';
import { NewtonSystem, type Direction, type NewtonMatrix } from './newton-system.ts';
import { OptimalityError } from './optimality-error.ts';
import { restorationSteps } from './restoration.ts';
import { leastSquaresMultipliers } from './start.ts';
import { Watchdog } from './watchdog.ts';

export interface Settings {
  initialBarrier: number;
  isAdaptive: boolean;
  curvature: CurvatureSource;
}

interface TrialStep {
  search?: Search;
  accepted?: Accepted;
}

const idleLimit = 10;

/** Algorithm A of Wächter and Biegler (2006), on a problem that is already scaled. */
export class InteriorPointSolver {
  private readonly system: NewtonSystem;
  private readonly search: FilterSearch;
  private readonly watchdog: Watchdog;
  private readonly barrier: BarrierParameter;
  private readonly curvature: CurvatureSource;
  private error!: OptimalityError;
  private matrix!: NewtonMatrix;
  private idleSteps = 0;
  /** Raised where Newton's direction fails at a feasible point, which restoration cannot help. */
  private leastShift = 0;

  constructor(
    private readonly problem: BarrierProblem,
    private state: State,
    { initialBarrier, isAdaptive, curvature }: Settings,
    private readonly context: Context,
  ) {
    this.curvature = curvature;
    this.system = new NewtonSystem(problem, context.checkpoint);
    this.search = new FilterSearch(problem, state.infeasibility);
    this.watchdog = new Watchdog(this.search);
    this.barrier = new BarrierParameter(problem, initialBarrier, isAdaptive, context.tolerance, () =>
      this.search.filter.clear(),
    );
  }

  *steps(): Steps {
    if (!this.context.warm) this.estimateMultipliers();
    yield this.report('start', 0, {});
    while (this.idleSteps < idleLimit) {
      const { search, accepted } = this.trialStep();
      const trial = this.search.undefinedAt;
      this.search.undefinedAt = undefined;
      if (trial) yield { ...this.report('invalid', distance(trial, this.state.x), {}), trial };
      if (search && accepted) yield this.advance(search, accepted);
      else if (!(yield* this.recover())) return locallyInfeasible;
    }
    return { reason: 'stalled', message: 'Several steps in a row changed nothing beyond rounding' };
  }

  /** Steps, with the heuristics of sections 3.2, 3.3 and 3.9 around the line search. */
  private trialStep(skipFullStep = false): TrialStep {
    this.error = new OptimalityError(this.problem, this.state);
    if (!this.watchdog.isRunning) this.barrier.update(this.state, this.error, this.idleSteps > 0);
    const { search, accepted: corrected } = this.newtonStep();
    if (!search || corrected) return { search, accepted: corrected };
    if (isTiny(search.direction.dw, this.state.w, 10) && this.error.primal <= 1e-4) {
      return { search, accepted: this.search.fullStep(search, 'tiny') };
    }
    if (this.watchdog.isDue && !this.barrier.isFree) {
      const step = this.watchdog.step(this.state, search);
      if (!('back' in step)) return { search, accepted: step };
      this.state = step.back;
      return this.trialStep(true);
    }
    const accepted = this.search.search(search, skipFullStep);
    if (!accepted) return { search, accepted: this.residualStep(search) };
    if (accepted.backtracks === 0) return { search, accepted };
    // Near a solution, rounding in the functions can hide the gain of a step that the residuals still show.
    const { barrier, slope } = this.search.baseline(search);
    const rounding = 1e-9 * Math.abs(barrier);
    const full = Math.abs(slope) <= rounding ? this.residualStep(search) : undefined;
    return { search, accepted: full && meritOf(full.point, search.mu).barrier <= barrier + rounding ? full : accepted };
  }

  /** Step A-4. A step is accepted here only if it is Mehrotra's. */
  private newtonStep(): TrialStep {
    const { problem, state, system, barrier, error } = this;
    const { hessian, lowRank } = this.curvature.ofLagrangian(state);
    const matrix = { hessian, lowRank, jacobian: state.jacobian, sigma: problem.sigma(state.w, state) };
    this.matrix = matrix;
    const gradientFor = (mu: number): Vector =>
      problem.boundCount > 0 ? problem.addBarrierGradient(error.gradient.slice(), state.w, mu) : error.gradient;
    let gradient = barrier.isFree ? error.gradient : gradientFor(barrier.mu);
    let direction = system.correctAndSolve(matrix, gradient, state.defect, barrier.mu, this.leastShift);
    if (direction && barrier.isFree) {
      const probe = barrier.probe(state, error, direction.dw, system.shift === 0);
      gradient = gradientFor(barrier.mu);
      // Where the problem is not convex, its longer steps end at worse minima.
      const isConvex = problem.model.exactHessian && !system.hasShifted;
      const corrected = isConvex ? this.correctedStep(probe, gradient) : undefined;
      if (corrected) return corrected;
      direction = system.solve(gradient, state.defect);
    }
    return { search: direction && this.searchAlong(direction, gradient) };
  }

  private searchAlong(direction: Direction, gradient: Vector, excess?: BoundMultipliers): Search {
    const { mu, tau } = this.barrier;
    return { from: this.state, direction, mu, tau, excess, resolve: (defect) => this.system.solve(gradient, defect) };
  }

  /** A corrected direction need not descend, so it is taken only whole, and where it goes as far as the probe. */
  private correctedStep(probe: Probe, plainGradient: Vector): TrialStep | undefined {
    const { problem, state } = this;
    const corrector = correctorFor(problem, state.w, probe, plainGradient);
    if (!corrector) return undefined;
    const direction = this.system.solve(corrector.gradient, state.defect);
    if (problem.longestStep(state.w, direction.dw, 1) < probe.length || isTiny(direction.dw, state.w, 10))
      return undefined;
    const search = this.searchAlong(direction, corrector.gradient, corrector.excess);
    const accepted = this.search.firstTrial(search);
    return accepted && { search, accepted };
  }

  /** Section 3.3: a step that the filter refuses will do if it reduces the primal-dual residual. */
  private residualStep(search: Search): Accepted | undefined {
    const step = this.search.fullStep(search, 'residual');
    const residual = step && new OptimalityError(this.problem, this.stateAfter(search, step).state).total(search.mu);
    return residual !== undefined && residual <= 0.999 * this.error.total(search.mu) ? step : undefined;
  }

  /** Step A-6. */
  private stateAfter(
    { mu, tau, excess }: Search,
    { point, direction, length }: Accepted,
  ): { state: State; dualLength: number } {
    const {
      zLower,
      zUpper,
      length: dualLength,
    } = advanceMultipliers(this.problem, this.state, direction.dw, point.w, mu, tau, excess);
    const y = addScaled(this.state.y, length, direction.dy);
    return { state: Object.assign({}, point, { y, zLower, zUpper }), dualLength };
  }

  private advance(search: Search, accepted: Accepted): Step {
    const from = this.state;
    const { length, backtracks, kind, direction } = accepted;
    const { state, dualLength } = this.stateAfter(search, accepted);
    this.state = state;
    // A large shift inflates the multipliers, which then call for a larger shift. A fresh estimate breaks that circle.
    if (this.system.shift > 1e3 && normInf(state.y) > Math.max(1e4, 2 * normInf(from.y))) this.estimateMultipliers();
    this.watchdog.record(accepted);
    const move = addScaled(state.w, -1, from.w, this.problem.scratch);
    this.idleSteps = isIdle(from, state, search.mu, move) ? this.idleSteps + 1 : 0;
    if (backtracks === 0) this.leastShift = this.leastShift < 1e-10 ? 0 : this.leastShift / 10;
    const details: Details = {
      kind,
      stepLength: length,
      dualStepLength: dualLength,
      backtracks,
      shift: this.system.shift,
    };
    if (search.excess) details.corrector = 'yes';
    const step = this.report(
      backtracks > 0 ? 'backtracked' : 'accepted',
      norm2(move.subarray(0, this.problem.n)),
      details,
    );
    if (backtracks > 0) step.trial = addScaled(from.x, length * 2 ** backtracks, direction.dw);
    // With rows, the curvature is the Lagrangian's, which is no model of the objective.
    if (this.problem.m === 0 && !this.matrix.lowRank) {
      const tried = step.trial ? addScaled(step.trial, -1, from.x, move) : move;
      step.prediction = { slope: dot(from.gradient, tried), curvature: quadraticForm(this.matrix.hessian, tried) };
    }
    return step;
  }

  /** Step A-9. False if the violation cannot be reduced. */
  private *recover(): Generator<Step, boolean> {
    const { problem, state: entry } = this;
    const { filter } = this.search;
    const { mu } = this.barrier;
    this.watchdog.stop();
    this.barrier.hold(this.error);
    if (this.error.primal <= 1e-2 * this.context.tolerance) {
      this.idleSteps += 2;
      this.leastShift = Math.max(100 * this.system.shift, 1e-6);
      filter.clear();
      return true;
    }
    filter.add(meritOf(entry, mu));
    for (const { state, barrier, length, backtracks, kind } of restorationSteps(
      problem,
      this.system,
      entry,
      this.curvature,
    )) {
      const stepNorm = distance(state.x, this.state.x);
      this.state = { ...state, y: entry.y, zLower: entry.zLower, zUpper: entry.zUpper };
      if (state.infeasibility <= 1e-6 * entry.infeasibility && !filter.accepts(meritOf(state, mu))) filter.clear();
      const isRestored = state.infeasibility <= 0.9 * entry.infeasibility && filter.accepts(meritOf(state, mu));
      if (isRestored) this.resume(entry);
      const details = { phase: 'restoration', barrier, kind, stepLength: length, backtracks };
      yield this.report(backtracks > 0 ? 'backtracked' : 'accepted', stepNorm, details);
      if (isRestored) return true;
    }
    const isFeasible = new OptimalityError(problem, this.state).primal <= this.context.tolerance;
    if (!isFeasible && this.state.infeasibility > 0.5 * entry.infeasibility) return false;
    this.idleSteps += 3;
    filter.clear();
    this.resume(entry);
    return true;
  }

  /** Section 3.3: multipliers for the point that restoration reached, as if it had been one step. */
  private resume(entry: State): void {
    const { problem } = this;
    const { mu, tau } = this.barrier;
    const { w } = this.state;
    let { zLower, zUpper } = advanceMultipliers(problem, entry, subtract(w, entry.w), w, mu, tau);
    if (Math.max(normInf(zLower), normInf(zUpper)) > 1e3) {
      const central = centralMultipliers(problem, w, mu);
      [zLower, zUpper] = [central.zLower, central.zUpper].map((z) => z.map((value) => Math.min(value, 1e3)));
    }
    this.state = { ...this.state, zLower, zUpper };
    this.estimateMultipliers();
  }

  private estimateMultipliers(): void {
    const { problem, state } = this;
    if (problem.m > 0)
      this.state = { ...state, y: leastSquaresMultipliers(problem, this.system, state, this.curvature.zero(state)) };
  }

  private report(outcome: Outcome, stepNorm: number, own: Details): Step {
    const { x, objective, infeasibility, y, zLower, zUpper } = this.state;
    const details: Details = { phase: 'main' };
    if (this.problem.boundCount > 0) details.barrier = this.barrier.mu;
    if (this.problem.m > 0) details.infeasibility = infeasibility;
    const upper = zUpper.subarray(0, x.length);
    const boundMultipliers = this.problem.below.indices.length > 0 ? subtract(upper, zLower) : upper;
    return { outcome, x, objective, stepNorm, multipliers: y, boundMultipliers, details: Object.assign(details, own) };
  }
}

const locallyInfeasible: Ending = {
  reason: 'locally-infeasible',
  message: 'No step from here reduces the violation of the constraints',
};

/** Section 3.9: a step within so many roundings of the point. */
function isTiny(dw: Vector, w: Vector, roundings: number): boolean {
  for (let j = 0; j < w.length; j++) {
    if (Math.abs(dw[j]) > roundings * Number.EPSILON * Math.max(Math.abs(w[j]), 1e-8)) return false;
  }
  return true;
}

/** Whether a step moved nothing, or with the barrier all but gone moved only along a flat direction. */
function isIdle(from: State, to: State, mu: number, move: Vector): boolean {
  const isLevel = Math.abs(to.objective - from.objective) <= 1e-15 * Math.abs(from.objective);
  if (mu < 1e-15 && isLevel && to.infeasibility >= 0.99 * from.infeasibility) return true;
  return isTiny(move, from.w, 100) && distance(to.y, from.y) <= 1e-6 * (1 + normInf(from.y));
}
