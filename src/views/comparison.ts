import { solveStates } from '../api/host.ts';
import type { Exhibit, SolveState } from '../api/host.ts';
import type { ComparisonOutput, Cost, Curve, MimeBundle, Profile, SolveSummary, Surface } from '../protocol/outputs.ts';
import { counted, successName } from '../protocol/wording.ts';
import { goalOf, summarize } from './batch.ts';
import { bundle, clip } from './bundle.ts';
import { choosePlane, rangeAround, sampleSurface } from './surface.ts';
import type { Plane } from './surface.ts';
import { solvesText, textTable, unfinishedText } from './text.ts';
import { evenly, highest, notable } from '../protocol/thin.ts';
import { largestResidual, moved } from './trace.ts';

type Comparison = Extract<Exhibit, { kind: 'comparison' }>;
type Entry = Comparison['entries'][number];
interface Contender {
  method: string;
  state: SolveState;
}

const keptMethods = 60;

export function renderComparison({ total, entries, cutOff }: Comparison): MimeBundle {
  const byProblem = groupByProblem(entries);
  const methods = [...new Set(entries.map(({ method }) => method))].slice(0, keptMethods);
  const contenders = byProblem.length === 1 ? contendersOf(entries.slice(0, keptMethods)) : [];
  // A black box may be slow, and whoever pressed Stop does not want to wait for more of its calls.
  const isHurried = cutOff && contenders.some(({ state }) => state.model.derivatives !== 'exact');
  const landscape = entries.length >= total && !isHurried ? sharedLandscape(contenders) : undefined;
  const unsolved = (k: number): number => (!entries[k].run ? 0 : entries[k].run.status === 'optimal' ? 1 : 2);
  return bundle(
    'comparison',
    (room) => ({
      planned: total,
      cutOff,
      problems: byProblem.length,
      methods: methods.map((method) => {
        const runs = entries.flatMap((entry) => (entry.method === method && entry.run ? [entry.run] : []));
        return {
          method: clip(method),
          solved: runs.filter(({ status }) => status === 'optimal').length,
          attempted: runs.length,
        };
      }),
      hasFeasibility: entries.some(({ run }) => run && goalOf(run)) || undefined,
      solves: {
        total: entries.length,
        items: highest(entries.length, room(1500), unsolved).map((k) => summaryOf(entries[k])),
      },
      curves:
        contenders.length > 0
          ? contenders.map((one) => curveOf(one, room(Math.min(400, 2500 / contenders.length)), landscape?.plane))
          : undefined,
      surface: landscape && room(100) > 20 ? landscape.surface : undefined,
      profiles: byProblem.length > 1 ? costs.map((cost) => profileOf(byProblem, methods, cost, room(100))) : undefined,
    }),
    comparisonText,
  );
}

const costs: Cost[] = ['iterations', 'evaluations', 'seconds'];

function comparisonText(output: ComparisonOutput): string {
  const { methods, problems, solves } = output;
  const title = `${counted(methods.length, 'method')} on ${counted(problems, 'problem')}`;
  const rows = methods.map(({ method, solved, attempted }) => [method, solved, attempted]);
  const totals = problems > 1 ? `${textTable(['method', successName(output), 'attempted'], rows)}\n\n` : '';
  const results = solves.total > 0 ? [`${title}\n${totals}${solvesText(solves)}`] : [];
  return [...unfinishedText(output), ...results].join('\n');
}

function summaryOf({ problem, method, run, skipped }: Entry): SolveSummary {
  return run
    ? summarize(problem, method, run, true)
    : { problem: clip(problem), method: clip(method), message: clip(skipped ?? '', 300) };
}

/** Problems may share a name, so a method's second entry under one name belongs to a second problem. */
function groupByProblem(entries: Entry[]): Map<string, Entry>[] {
  const named = new Map<string, Map<string, Entry>[]>();
  for (const entry of entries) {
    const namesakes = named.get(entry.problem) ?? [];
    named.set(entry.problem, namesakes);
    const open = namesakes.find((problem) => !problem.has(entry.method));
    if (open) open.set(entry.method, entry);
    else namesakes.push(new Map([[entry.method, entry]]));
  }
  return [...named.values()].flat();
}

function contendersOf(entries: Entry[]): Contender[] {
  return entries.flatMap(({ method, run }) => {
    const state = run && solveStates.get(run);
    return state ? [{ method, state }] : [];
  });
}

function curveOf({ method, state }: Contender, limit: number, plane?: Plane): Curve {
  const accepted = state.records.filter(moved);
  const kept = notable(accepted.length, limit, (k) => largestResidual(accepted[k].kkt));
  const records = kept.map((k) => accepted[k]);
  const along = (position: number): number[] =>
    records.flatMap(({ vectors }) => (vectors ? [vectors.x[position]] : []));
  return {
    method: clip(method),
    iterations: kept,
    evaluations: records.map((record) => record.evaluations),
    seconds: records.map((record) => record.seconds),
    objective: records.map((record) => record.objective),
    error: records.map((record) => largestResidual(record.kkt)),
    path: plane?.length === 2 ? { x: along(plane[0]), y: along(plane[1]) } : undefined,
  };
}

/** The slice through the best solution. Runs that failed do not set its range, since they may have gone anywhere. */
function sharedLandscape(contenders: Contender[]): { plane: Plane; surface: Surface } | undefined {
  const finished = contenders.map(({ state }) => state).filter(({ solution }) => solution);
  const solved = finished.filter(({ run }) => run?.status === 'optimal');
  const states = (solved.length > 0 ? solved : finished).sort(
    (a, b) => a.model.sense * (a.run!.objective - b.run!.objective),
  );
  if (states.length === 0) return undefined;
  const { model, solution } = states[0];
  const points = states.flatMap(({ records }) =>
    evenly(records.length, 50).flatMap((k) => records[k].vectors?.x ?? []),
  );
  const plane = choosePlane(model, points);
  if (plane?.length !== 2) return undefined;
  const ranges = plane.map((position) =>
    rangeAround(
      model,
      position,
      points.map((x) => x[position]),
    ),
  );
  const surface = sampleSurface(model, solution!.x, plane, ranges, { finest: 64, milliseconds: 200 });
  if (!surface) return undefined;
  return { plane, surface };
}

function profileOf(problems: Map<string, Entry>[], methods: string[], cost: Cost, limit: number): Profile {
  const costOf = (entry?: Entry): number => {
    const run = entry?.run;
    if (run?.status !== 'optimal') return Infinity;
    // A cost of zero would leave every other method's ratio infinite.
    return cost === 'seconds'
      ? Math.max(run.seconds, 1e-6)
      : Math.max(cost === 'iterations' ? run.iterations : run.evaluations.objective, 1);
  };
  const least = problems.map((problem) => Math.min(...[...problem.values()].map(costOf)));
  return {
    cost,
    methods: methods.map((method) => {
      const ratios = problems
        .map((problem, p) => costOf(problem.get(method)) / least[p])
        .filter(Number.isFinite)
        .sort((a, b) => a - b);
      const steps = ratios.flatMap((ratio, k) => (ratio === ratios[k + 1] ? [] : [k]));
      const kept = evenly(steps.length, limit).map((k) => steps[k]);
      return {
        method: clip(method),
        ratio: kept.map((k) => ratios[k]),
        share: kept.map((k) => (k + 1) / problems.length),
      };
    }),
  };
}
