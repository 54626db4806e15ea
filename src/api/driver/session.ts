import type { Verdict } from '../../analysis/evidence.ts';
import { collectFindings, refutesOptimum } from '../../analysis/findings/index.ts';
import type { StepVectors, TraceRecord } from '../../analysis/history.ts';
import { standardErrors } from '../../analysis/standard-errors.ts';
import { clamp, type Vector } from '../../linalg/vector.ts';
import type { Context } from '../../methods/algorithm.ts';
import type { Configured } from '../../methods/configured.ts';
import { requireFit, resolveMethod } from '../../methods/registry.ts';
import { buildModel } from '../../model/build-model.ts';
import type { Problem, Tensor, Variables } from '../../model/definition.ts';
import { withoutFixedVariables, type Reduction } from '../../model/fixed-variables.ts';
import { TraceLost, type Model, type NamedModel } from '../../model/model.ts';
import { deriveModel } from '../../model/derived.ts';
import { withoutDerivatives } from '../../model/differences.ts';
import { typicalSizes } from '../../model/sizes.ts';
import { host, solveStates, type SolveState } from '../host.ts';
import type { Run, SolveOptions } from '../types.ts';
import { Clock, Halt, unlessHalted } from './clock.ts';
import { Driver } from './drive.ts';
import { overAllVariables } from './full-verdict.ts';
import { solveUnseen } from './helper-solve.ts';
import { checkSolveOptions } from './options.ts';
import { describePoint, finalRowsOf, toIteration, type FinalRows } from './report.ts';
import type { DriveSettings, MeasuredStep, Result } from './result.ts';
import { defaultTolerance, differencedTolerance } from './tolerance.ts';
import { Trace } from './trace.ts';
import { isRun, warmMultipliers } from './warm-start.ts';

/** One solve of one problem, which moves a trial step at a time. */
export class Session implements SolveState {
  model!: NamedModel;
  method: string;
  run?: Run;
  solution?: StepVectors;
  finalRows?: FinalRows;
  private readonly chosen: Configured;
  readonly clock: Clock;
  private readonly trace: Trace;
  private readonly start: Vector;
  private readonly counts = { iterations: 0, objective: 0, gradient: 0, hessian: 0 };
  private readonly typical: Vector;
  private reduction!: Reduction;
  private steps?: Generator<MeasuredStep, Result>;
  private isInterrupted = false;
  /** What may cut a black box's derivative short. Views use the model too, so none is left in place. */
  private checkpoint?: () => void;

  constructor(
    problem: Problem,
    private readonly options: SolveOptions<Variables>,
    private readonly mostFindingSeconds = Infinity,
  ) {
    checkSolveOptions(options);
    const { start, derivatives, signal } = options;
    this.chosen = resolveMethod(options.method ?? host.defaultMethod() ?? 'auto');
    this.method = this.chosen.label;
    this.clock = new Clock(
      options.maxSeconds ?? Infinity,
      () => this.isInterrupted || host.interrupted() || !!signal?.aborted,
    );
    const override = (isRun(start) ? start.x : start) as Record<string, Tensor> | undefined;
    let declaredStart: Vector | undefined;
    const model = buildModel(problem, {
      derivatives,
      start: override && ((named) => ((declaredStart = named.start), named.fromPoint(override, 'start'))),
      // Asking tells the host that a solve is at work, and will heed Stop.
      watch: { beforeCall: this.clock.interrupted, checkpoint: () => this.checkpoint?.() },
    });
    this.start = clamp(model.start, model.lower, model.upper);
    // An earlier solution may hold a 1e-17 that stands for zero, which says nothing about the variable's size.
    this.typical = typicalSizes({ ...model, start: isRun(start) && declaredStart ? declaredStart : this.start });
    this.trace = new Trace(3 * model.variableCount + model.rowCount);
    const fromFile = model.startMultipliers?.some(Boolean) ? { multipliers: model.startMultipliers } : undefined;
    this.begin(model, this.start, isRun(start) ? warmMultipliers(model, start) : fromFile);
  }

  get records(): readonly TraceRecord[] {
    return this.trace.records;
  }

  get tolerance(): number {
    const asked = this.options.tolerance ?? defaultTolerance;
    return this.isDifferenced ? Math.max(asked, differencedTolerance) : asked;
  }

  private get isDifferenced(): boolean {
    return this.model.derivatives === 'finite-difference';
  }

  interrupt(): void {
    this.isInterrupted = true;
  }

  within<T>(milliseconds: number, work: () => T): T {
    // Slow calls that have already kept the user waiting after a halt count against the limit.
    const ended = this.run?.seconds ?? 0;
    const deadline = performance.now() + milliseconds - 1000 * (ended - (this.clock.haltedAt ?? ended));
    this.checkpoint = () => {
      if (performance.now() > deadline) throw new Error('The derivatives take too long.');
    };
    try {
      this.checkpoint();
      return work();
    } finally {
      this.checkpoint = undefined;
    }
  }

  /** The next trial step; undefined once the solve has ended and `run` is set. */
  advance(): TraceRecord | undefined {
    while (this.steps) {
      try {
        this.checkpoint = this.clock.sharedCheckpoint;
        const next = this.steps.next();
        if (!next.done) return this.record(next.value);
        this.finish(next.value);
      } catch (error) {
        this.steps = undefined;
        if (!(error instanceof TraceLost)) throw error;
        // Steps taken on a graph that was wrong prove nothing, so the solve begins again.
        this.begin(error.fallback, this.start, undefined);
      } finally {
        this.checkpoint = undefined;
      }
    }
    return undefined;
  }

  private begin(model: NamedModel, start: Vector, warm: Context['warm']): void {
    this.model = model;
    host.modelBuilt(model);
    const { reduce, model: reduced } = (this.reduction = withoutFixedVariables(model));
    requireFit(this.chosen, reduced);
    this.steps = drive(deriveModel(reduced, { start: reduce(start) }), {
      method: this.chosen,
      tolerance: this.tolerance,
      maxIterations: this.options.maxIterations,
      stopping: this.options.stopping ?? 'kkt',
      warm: warm && { ...warm, boundMultipliers: warm.boundMultipliers && reduce(warm.boundMultipliers) },
      differenced: this.isDifferenced,
      typical: reduce(this.typical),
      clock: this.clock,
      counts: this.counts,
    });
  }

  private record({ step, objective, kkt, method }: MeasuredStep): TraceRecord {
    const { outcome, stepNorm, details, prediction, multipliers, boundMultipliers, trial, region } = step;
    const { expandPoint, expandVector } = this.reduction;
    this.method = this.chosen.algorithm ? method.label : method.id;
    const record: TraceRecord = {
      index: this.records.length,
      outcome,
      kkt,
      stepNorm,
      details,
      prediction,
      objective: this.model.sense * objective + 0,
      seconds: this.clock.seconds,
      evaluations: this.counts.objective,
      vectors: {
        x: expandPoint(step.x),
        multipliers,
        boundMultipliers: boundMultipliers && expandVector(boundMultipliers),
        trial: trial && expandPoint(trial),
        region: region?.scale ? { ...region, scale: expandVector(region.scale) } : region,
      },
    };
    this.trace.add(record);
    return record;
  }

  private finish({ judgement, stop, method }: Result): void {
    const { model, clock, records, tolerance, start, typical } = this;
    const verdict = unlessHalted(
      () => overAllVariables(judgement, model, this.reduction),
      () => overAllVariables(judgement, withoutDerivatives(model), this.reduction),
    );
    if (stop.reason !== 'interrupted') model.verify(verdict.x);
    // The checks keep their own deadline, so only Stop cuts their derivatives short.
    this.checkpoint = () => (clock.interrupted() ? clock.checkpoint() : undefined);
    const { findings, skipped } = collectFindings({
      model,
      x: verdict.x,
      reduction: this.reduction,
      run: { verdict, stop, method: method.id, start, typical, tolerance, records },
      solve: (helper, seconds) => solveUnseen(helper, seconds, this.isDifferenced, clock.interrupted),
      deadline: performance.now() + 1000 * this.findingSeconds(verdict),
      interrupted: clock.interrupted,
    });
    if (verdict.status === 'optimal' && findings.some(refutesOptimum)) verdict.status = 'feasible';
    const { iterations, ...evaluations } = this.counts;
    const { x, multipliers, boundMultipliers } = verdict;
    this.steps = undefined;
    this.method = this.chosen.algorithm ? method.label : method.id;
    this.solution = { x, multipliers, boundMultipliers };
    this.finalRows = finalRowsOf(model, verdict);
    this.run = {
      ...{ status: verdict.status, stop, method: method.id },
      ...describePoint(model, verdict),
      ...{ findings, skippedChecks: skipped, derivatives: model.derivatives, iterations, evaluations },
      trace: records.map((record) => toIteration(model, record)),
      seconds: clock.seconds,
    };
    const errors = unlessHalted(
      () => standardErrors(model, verdict),
      () => undefined,
    );
    if (errors) this.run.standardErrors = model.toPoint(errors);
    solveStates.set(this.run, this);
  }

  /** A run that succeeded spends a small part of its time on checks; one that failed is worth explaining. */
  private findingSeconds({ status }: Verdict): number {
    const { seconds, secondsLeft } = this.clock;
    const budget = status === 'optimal' ? Math.max(1, 0.2 * seconds) : Math.max(5, seconds);
    return Math.min(budget, this.mostFindingSeconds, secondsLeft);
  }
}

/** A halt gets past the driver only if it left no time for the derivatives at the start. */
function* drive(model: Model, settings: DriveSettings): Generator<MeasuredStep, Result> {
  try {
    return yield* new Driver(model, settings).run();
  } catch (error) {
    if (!(error instanceof Halt)) throw error;
    return yield* new Driver(withoutDerivatives(model), settings).run();
  }
}
