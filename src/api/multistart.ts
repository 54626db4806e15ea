import type { Vector } from '../linalg/vector.ts';
import { checkOption } from '../methods/options.ts';
import { buildModel } from '../model/build-model.ts';
import type { Problem, Variables } from '../model/definition.ts';
import type { NamedModel } from '../model/model.ts';
import { typicalSizes } from '../model/sizes.ts';
import { spreadStarts } from '../model/spread-starts.ts';
import type { CutOff } from '../protocol/outputs.ts';
import { isStopped, solveAmongMany } from './driver/batch.ts';
import { checkSolveOptions } from './driver/options.ts';
import { statusRank } from './driver/result.ts';
import { exhibits, host, solveStates, type Exhibit } from './host.ts';
import type { Run, SolveOptions } from './types.ts';

export interface MultistartOptions<V extends Variables> extends SolveOptions<V> {
  /** How many solves. The first is from the problem's own start. @default 20 */
  starts?: number;
  /** The same seed gives the same starts. @default 1 */
  seed?: number;
}

export interface Multistart<V extends Variables, C extends string> {
  /** The best local solution. If a start found the problem unbounded, or none found a solution, that run or the least bad. */
  best: Run<V, C>;
  /** One run for each distinct local solution, best first, with how many starts reached it. */
  optima: { run: Run<V, C>; hits: number }[];
}

const mostStartEntries = 1e8;

/**
 * Solves from seeded starts spread across the bounds, and groups the local solutions. The best of them need not be the
 * global optimum. Limits such as `maxSeconds` apply to each solve.
 *
 * @example
 * const { best, optima } = await multistart(model, { starts: 50, seed: 7 });
 */
export async function multistart<V extends Variables, C extends string>(
  problem: Problem<V, C>,
  options: MultistartOptions<V> = {},
): Promise<Multistart<V, C>> {
  checkSolveOptions(options, [], ['starts', 'seed']);
  const { starts = 20, seed = 1, ...each } = options as MultistartOptions<Variables>;
  const untyped = problem as unknown as Problem;
  const model = buildModel(untyped, { derivatives: each.derivatives });
  checkOption('starts', starts, {
    min: 1,
    max: Math.min(1e5, Math.floor(mostStartEntries / model.variableCount)),
    integer: true,
  });
  checkOption('seed', seed, { integer: true });

  const result = { best: await solveAmongMany(untyped, each), optima: [] } as Multistart<Variables, string>;
  const exhibit: Exhibit = { kind: 'multistart', total: starts, finished: 0, optima: result.optima };
  exhibits.set(result, exhibit);
  const show = (): void => (each.display === false ? undefined : host.show(result));
  const typical = typicalSizes(model);
  const count = (run: Run): void => {
    // A start that was stopped on its way has not failed.
    if (run.status === 'optimal' || run.stop.reason !== 'interrupted') exhibit.finished++;
    if (isBetter(run, result.best, model)) result.best = run;
    if (run.status === 'optimal') {
      const known = result.optima.find((optimum) => isSamePoint(pointOf(optimum.run), pointOf(run), typical));
      if (!known) result.optima.push({ run, hits: 1 });
      else Object.assign(known, { run: isBetter(run, known.run, model) ? run : known.run, hits: known.hits + 1 });
      result.optima.sort((a, b) => model.sense * (a.run.objective - b.run.objective));
    }
    show();
  };
  const cutOff = (cause: CutOff): void => {
    exhibit.cutOff = cause;
    show();
  };

  count(result.best);
  try {
    for (const start of spreadStarts(model, starts - 1, seed)) {
      if (isStopped(each)) break;
      count(await solveAmongMany(untyped, { ...each, start: model.toPoint(start) }));
    }
  } catch (error) {
    cutOff('failed');
    throw error;
  }
  if (exhibit.finished < starts) cutOff('stopped');
  return result as Multistart<V, C>;
}

function pointOf(run: Run): Vector {
  return solveStates.get(run)!.solution!.x;
}

/** The verdict places a solution to within 1e-4 of each variable's size. */
function isSamePoint(a: Vector, b: Vector, typical: Vector): boolean {
  return a.every((value, j) => Math.abs(value - b[j]) <= 1e-3 * Math.max(Math.abs(value), typical[j]));
}

function isBetter(run: Run, other: Run, { sense }: NamedModel): boolean {
  const lead = statusRank[run.status] - statusRank[other.status];
  if (lead !== 0) return lead > 0;
  return run.status === 'infeasible'
    ? run.kkt.feasibility < other.kkt.feasibility
    : sense * run.objective < sense * other.objective;
}
