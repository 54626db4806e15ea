// The words and numbers that a drawn output and its plain text must agree on.
import type { ComparisonOutput, Goal, MultistartOutput, ProblemFacts, RunOutput, SolveSummary } from './outputs.ts';
import type { Status } from './results.ts';

/** At most `digits` significant digits, without trailing zeros. */
export function formatNumber(value: number, digits = 8): string {
  if (!Number.isFinite(value)) return Number.isNaN(value) ? 'NaN' : value > 0 ? '∞' : '-∞';
  const size = Math.abs(value);
  if (Number.isInteger(value) && size < 1e9) return String(value);
  if (size >= 1e-3 && size < 1e9) return String(Number(value.toPrecision(digits)));
  return value.toExponential(digits - 1).replace(/\.?0+e/, 'e');
}

export function formatCount(count: number): string {
  // The first use of Intl takes over 10 ms, which is more than most solves.
  return Number.isInteger(count) ? String(count).replace(/\B(?=(\d{3})+$)/g, ',') : count.toLocaleString('en-US');
}

/** `3 iterations`, `1 iteration` */
export function counted(count: number, noun: string, plural = `${noun}s`): string {
  return `${formatCount(count)} ${count === 1 ? noun : plural}`;
}

export function formatSeconds(seconds: number): string {
  return seconds < 1 ? `${formatNumber(seconds * 1000, 2)} ms` : `${formatNumber(seconds, 3)} s`;
}

/** One line with no control codes, for names that come from users and their files. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, ' ');
}

const statusNames = new Map([
  ['optimal', 'Locally optimal'],
  ['saddle', 'Saddle point, not optimal'],
  ['feasible', 'Feasible, not shown optimal'],
  ['infeasible', 'Infeasible point'],
  ['unbounded', 'Unbounded'],
  ['undefined', 'Undefined at this point'],
  ['running', 'Solving'],
  ['paused', 'Paused'],
  ['failed', 'Ended by an error'],
  ['stopped', 'Stopped without a result'],
]);

export function statusName(status: Status | RunOutput['state'], goal?: Goal): string {
  return status === 'optimal' && goal === 'feasibility' ? 'Feasible point found' : (statusNames.get(status) ?? status);
}

/** A feasibility problem has no objective to show. */
export function objectiveOf({ result, goal }: SolveSummary): number | undefined {
  return goal === 'feasibility' ? undefined : result?.objective;
}

/** What a comparison calls the runs that succeeded. */
export function successName({ hasFeasibility }: ComparisonOutput): string {
  return hasFeasibility ? 'solved' : 'locally optimal';
}

/** At an infeasible, unbounded or undefined point the multipliers say nothing about the optimum. */
export function hasShadowPrices({ verdict }: RunOutput): boolean {
  return !verdict || ['optimal', 'saddle', 'feasible'].includes(verdict.status);
}

export function objectiveName(goal: Goal): string {
  return goal === 'least-squares' ? 'sum of squares' : 'objective';
}

type Headlined = Pick<RunOutput, 'state' | 'problem' | 'method' | 'objective' | 'iterations' | 'seconds'> & {
  verdict?: { status: Status };
  trace: { total: number };
};

/** The one-line verdict: what the point is, then the facts that go with it. */
export function headline(run: Headlined): { verdict: string; facts: string[] } {
  const { goal } = run.problem;
  const facts = [run.method, counted(run.iterations, 'iteration'), formatSeconds(run.seconds)];
  if (goal !== 'feasibility' && run.trace.total > 0)
    facts.unshift(`${objectiveName(goal)} ${formatNumber(run.objective)}`);
  return { verdict: statusName(run.verdict?.status ?? run.state, goal), facts };
}

export function headlineText(run: Headlined): string {
  const { verdict, facts } = headline(run);
  return [verdict, ...facts].join(' · ');
}

/** Starts that ended elsewhere, perhaps unbounded, must not go unsaid. A thinned list does not show how many did. */
export function missedStarts({ finished, optima }: MultistartOutput): string[] {
  const missed = optima.items.reduce((left, { hits }) => left - hits, finished);
  return missed > 0 && optima.items.length === optima.total ? [`${formatCount(missed)} ended at no solution`] : [];
}

export function leastBadStart({ result, goal, message = '' }: SolveSummary): string {
  return `The least bad run is returned as best. ${statusName(result?.status ?? 'failed', goal)}. ${message}`;
}

export const unboundedStart =
  'A start found the problem unbounded, so no local solution is a global one. That run is returned as best.';

/** `Minimize over 4 variables with 2 constraints` */
export function describeProblem({ goal, variables, constraints }: ProblemFacts): string {
  const verb = {
    minimize: 'Minimize',
    maximize: 'Maximize',
    'least-squares': 'Least squares',
    feasibility: 'Find a feasible point',
  }[goal];
  return `${verb} over ${counted(variables, 'variable')}${constraints > 0 ? ` with ${counted(constraints, 'constraint')}` : ''}`;
}
