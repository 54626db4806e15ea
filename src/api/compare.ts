import type { Method } from '../methods/algorithm.ts';
import { methodIds, type MethodId } from '../methods/catalog.ts';
import { quote } from '../methods/options.ts';
import { refusal, resolveMethod } from '../methods/registry.ts';
import { buildModel } from '../model/build-model.ts';
import type { Problem, Variables } from '../model/definition.ts';
import { isStopped, solveAmongMany } from './driver/batch.ts';
import { checkSolveOptions } from './driver/options.ts';
import { exhibits, host, type Exhibit } from './host.ts';
import type { Run, SolveOptions } from './types.ts';

export interface Comparison {
  /** One for each problem and method, problem by problem. `skipped` says why there is no run. */
  results: { problem: string; method: string; run?: Run; skipped?: string }[];
}

const missedTurn = 'stopped before its turn';

// eslint-disable-next-line @typescript-eslint/no-explicit-any -- problems with different variables go in one list
type AnyProblem = Problem<any, any>;

/**
 * Runs every method on every problem; without `methods`, all that apply. On one problem the output overlays the
 * convergence curves, and on many it draws performance profiles. A pair that does not apply, or throws, has `skipped`.
 *
 * @param options Apply to each solve.
 * @example
 * await compare(testProblem('rosenbrock'), ['trust-newton', 'l-bfgs', method('narushima', { nonmonotoneMemory: 0 })]);
 */
export async function compare(
  problems: AnyProblem | readonly AnyProblem[],
  methods?: readonly (MethodId | Method)[],
  options: Omit<SolveOptions<Variables>, 'method' | 'start'> = {},
): Promise<Comparison> {
  checkSolveOptions(options, ['method', 'start']);
  if (methods !== undefined && !(Array.isArray(methods) && methods.length > 0)) {
    throw new TypeError(
      `methods must be a list such as ['l-bfgs', 'trust-newton'], but it is ${Array.isArray(methods) ? 'empty' : quote(methods)}.`,
    );
  }
  const list: readonly AnyProblem[] = Array.isArray(problems) ? problems : [problems];
  if (list.length === 0) throw new RangeError('compare needs at least one problem.');
  const candidates = methods ?? methodIds.filter((id) => id !== 'auto');
  const labels = distinct(candidates.map((method) => resolveMethod(method).label));
  const refusals = list.map((problem) => refusalsOn(problem, candidates, options, list.length === 1));
  const names = distinct(list.map(({ name }) => name));
  const chosen = [...candidates.keys()].filter((k) => methods || refusals.some((reasons) => !reasons[k]));

  const comparison: Comparison = { results: [] };
  const { results } = comparison;
  const exhibit: Exhibit = { kind: 'comparison', total: list.length * chosen.length, entries: results };
  exhibits.set(comparison, exhibit);
  const show = (): void => (options.display === false ? undefined : host.show(comparison));
  for (const [p, problem] of list.entries()) {
    for (const k of chosen) {
      const pair = { problem: names[p], method: labels[k] };
      const skipped = refusals[p][k] ?? (isStopped(options) ? missedTurn : undefined);
      if (skipped) {
        results.push({ ...pair, skipped });
        continue;
      }
      show();
      try {
        results.push({ ...pair, run: await solveAmongMany(problem, { ...options, method: candidates[k] }) });
      } catch (error) {
        results.push({ ...pair, skipped: failure(error) });
      }
    }
  }
  if (results.some(({ run, skipped }) => skipped === missedTurn || run?.stop.reason === 'interrupted'))
    exhibit.cutOff = 'stopped';
  show();
  return comparison;
}

/** A problem whose own code throws is skipped, unless there is nothing else to compare on. */
function refusalsOn(
  problem: AnyProblem,
  methods: readonly (MethodId | Method)[],
  { derivatives }: SolveOptions<Variables>,
  isAlone: boolean,
): (string | undefined)[] {
  try {
    const model = buildModel(problem, { derivatives });
    return methods.map((method) => refusal(method, model));
  } catch (error) {
    if (isAlone || !problem?.definition) throw error;
    return methods.map(() => failure(error));
  }
}

function failure(error: unknown): string {
  return `it threw: ${error instanceof Error ? error.message : String(error)}`;
}

/** Numbers the repeats, so that every row of the table has a name of its own. */
function distinct(names: string[]): string[] {
  const counts = new Map<string, number>();
  return names.map((name) => {
    const count = (counts.get(name) ?? 0) + 1;
    counts.set(name, count);
    return count === 1 ? name : `${name} #${count}`;
  });
}
