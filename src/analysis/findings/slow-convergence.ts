import { symmetricEigen } from '../../linalg/dense-decompositions.ts';
import { symmetricToDense } from '../../linalg/dense.ts';
import { diagonalOf } from '../../linalg/sparse.ts';
import { normInf, scale, type Vector } from '../../linalg/vector.ts';
import { hasUsableHessian } from '../../model/evaluated.ts';
import { refused } from '../../protocol/outcomes.ts';
import type { Finding } from '../../protocol/results.ts';
import { counted, formatCount, formatNumber } from '../../protocol/wording.ts';
import type { TraceRecord } from '../history.ts';
import { violationOf } from '../../protocol/rows.ts';
import { noiseAtPoint } from '../noise.ts';
import { journeys } from './support/drift.ts';
import { OutOfTime, type Inquiry } from './support/inquiry.ts';
import { indicesWhere, variableLabels } from './support/outputs.ts';
import { recedingLimit } from './support/receding-limit.ts';
import { listOf, short, valuesOf } from './support/wording.ts';

interface Cause {
  text: string;
  advice: string;
  involves?: string[];
}

/** A run that succeeded is called slow from this many accepted steps. */
const manySteps = 500;
const largestDense = 120;

/** For a run that gave up or took very long, unless another finding says why: its rate, and the likeliest cause. */
export function* slowConvergence(inquiry: Inquiry): Generator<Finding> {
  const { run, succeeded } = inquiry;
  if (
    !run ||
    inquiry.findings.some(({ severity }) => severity === 'error') ||
    inquiry.has('nonsmooth', 'unbounded-direction', 'not-deterministic')
  )
    return;
  const { reason } = run.stop;
  const hasEnded = reason === 'stalled' || reason === 'locally-infeasible';
  const receding = hasEnded && inquiry.secondsLeft > 0 ? recedingLimit(inquiry) : undefined;
  if (receding) return yield chasing(inquiry, receding.rows, receding.variables);
  if (reason === 'locally-infeasible' && inquiry.feasiblePoint) return yield trapped(inquiry, inquiry.feasiblePoint);
  const hasGivenUp = !succeeded && (reason === 'iteration-limit' || reason === 'time-limit' || reason === 'stalled');
  if (!hasGivenUp && !(succeeded && run.records.length > manySteps)) return;
  const steps = run.records.filter(({ outcome }) => !refused(outcome));
  if (steps.length <= (succeeded ? manySteps : reason === 'stalled' ? 0 : 5)) return;

  const { text, stepsLeft } = rateOf(steps, run.tolerance);
  const isOnCourse = reason !== 'stalled' && stepsLeft <= Math.max(50, steps.length);
  const cause = causeOf(inquiry, steps);
  const forecast =
    !succeeded && reason !== 'stalled' && stepsLeft < 1e9
      ? ` At that rate it needs about ${formatCount(+Math.ceil(stepsLeft).toPrecision(2))} more.`
      : '';
  const limit = reason === 'time-limit' ? 'maxSeconds' : 'maxIterations';
  const goOn = hasGivenUp && reason !== 'stalled' ? ` To go on, raise ${limit}, or pass this run as start.` : '';
  const isExplained = inquiry.has('bad-scaling', 'dependent-constraints', 'flat-direction');
  yield {
    code: 'slow-convergence',
    severity: succeeded || isOnCourse || isExplained ? 'note' : 'warning',
    message: `${text}${forecast} ${cause.text}`,
    advice: cause.advice + goOn,
    involves: cause.involves ?? [],
  };
}

function chasing(inquiry: Inquiry, rows: number[], variables: number[]): Finding {
  const { model, verdict } = inquiry;
  const labels = rows.map((i) => model.rowLabel(i));
  return {
    ...{ code: 'slow-convergence', severity: 'warning', involves: [...labels, ...variableLabels(model, variables)] },
    message:
      `The violation of ${listOf(labels)} fell to ${short(verdict.kkt.feasibility)} while ${journeys(inquiry, variables)}. ` +
      'Farther out it only nears 0, so the limit seems to be approached and never reached.',
    advice: 'Check whether the function can take the value asked of it, and if not, loosen the limit a little.',
  };
}

function trapped({ model, x, verdict }: Inquiry, feasible: Vector): Finding {
  const { constraints, kkt } = verdict;
  const violation = (i: number): number => violationOf(constraints[i], model.rowLower[i], model.rowUpper[i]);
  const involves = indicesWhere(model.rowCount, (i) => violation(i) > 1e-6 * kkt.feasibility).map((i) =>
    model.rowLabel(i),
  );
  const moved = indicesWhere(x.length, (j) => feasible[j] !== x[j]);
  return {
    ...{ code: 'slow-convergence', severity: 'warning', involves },
    message:
      `The method got stuck with ${listOf(involves)} violated by up to ${short(kkt.feasibility)}, but the constraints ` +
      `can be met, to within the tolerance: a search found such a point at ${valuesOf(model, moved, feasible)}.`,
    advice: 'Start from there or from another point, or let multistart(problem) try many.',
  };
}

/** From the best error so far at the two ends of the last half, since the error itself need not fall steadily. */
function rateOf(steps: TraceRecord[], tolerance: number): { text: string; stepsLeft: number } {
  const errors = steps.map(({ kkt }) => Math.max(kkt.stationarity, kkt.feasibility, kkt.complementarity, kkt.dualSign));
  const span = steps.length >> 1;
  const best = (count: number): number =>
    errors.slice(0, count).reduce((least, error) => (error < least ? error : least), Infinity);
  const [before, after] = [best(steps.length - span), best(steps.length)];
  if (span === 0)
    return { text: `No step was accepted, and the KKT error stayed at ${short(after)}.`, stepsLeft: Infinity };
  const period = `Over the last ${counted(span, 'iteration')}`;
  if (after === 0) return { text: `${period} the slope came out as exactly 0.`, stepsLeft: Infinity };
  if (!(after < before))
    return { text: `${period} the KKT error did not fall below ${short(before)}.`, stepsLeft: Infinity };
  const rate = (after / before) ** (1 / span);
  const digits = Math.min(12, 2 + Math.ceil(-Math.log10(1 - rate)));
  return {
    text: `${period} the KKT error fell from ${short(before)} to ${short(after)}, a factor of ${formatNumber(rate, digits)} per iteration.`,
    stepsLeft: after > tolerance ? Math.log(tolerance / after) / Math.log(rate) : Infinity,
  };
}

function causeOf(inquiry: Inquiry, steps: TraceRecord[]): Cause {
  const fromTrace = growingPenalty(inquiry) ?? collapsingRadius(inquiry);
  try {
    return noise(inquiry, steps) ?? fromTrace ?? conditioning(inquiry) ?? otherwise(steps);
  } catch (error) {
    // A run that hit its time limit leaves no time for evaluations, but its trace still tells something.
    if (!(error instanceof OutOfTime)) throw error;
    return (
      fromTrace ?? { text: 'There was no time left to look for the cause.', advice: 'Try diagnose(problem, run.x).' }
    );
  }
}

function column({ run }: Inquiry, name: string): number[] {
  return run!.records.map(({ details }) => details[name]).filter((value) => typeof value === 'number');
}

function noise({ model, x, sizes, point, run }: Inquiry, steps: TraceRecord[]): Cause | undefined {
  // Values that are rounded coarsely do not move at all over the usual span.
  const level = noiseAtPoint(model, x, sizes) || noiseAtPoint(model, x, scale(100, sizes));
  const progress = Math.abs(steps[Math.max(0, steps.length - 4)].objective - steps.at(-1)!.objective);
  const isRounding = level <= 1e-14 * Math.abs(point.objective);
  // The objective's last digit is not what keeps a point from meeting the constraints.
  const mayBeLastDigit = run!.stop.reason === 'stalled' && run!.verdict.status !== 'infeasible';
  if (!(level > 0) || (isRounding && !mayBeLastDigit)) return undefined;
  if (progress > 100 * level && (model.exactHessian || level < 1e-10 * Math.abs(point.objective))) return undefined;
  if (model.exactHessian && progress > 0 && run!.stop.reason !== 'stalled') return undefined;
  return {
    text: `The likely cause is noise: the objective, ${short(model.sense * point.objective)}, wavers by about ${formatNumber(level, 2)} between close points, which hides what a step gains.`,
    advice:
      'Remove large constants and terms that cancel, tighten the tolerance of any solver or simulation inside the ' +
      'function, and do not round. Or ask for a looser tolerance.',
  };
}

function growingPenalty(inquiry: Inquiry): Cause | undefined {
  const penalties = column(inquiry, 'penalty');
  const [first, last] = [penalties.find((penalty) => penalty > 0) ?? NaN, penalties.at(-1) ?? NaN];
  if (!(last >= 1e4 * first && last >= 1e5)) return undefined;
  return {
    text: `The likely cause is the penalty on violation, which grew from ${short(first)} to ${short(last)} and allows only tiny steps along the constraints.`,
    advice:
      "Start nearer to a feasible point, look for constraints that nearly contradict or repeat one another, or try 'interior-point'.",
  };
}

function collapsingRadius(inquiry: Inquiry): Cause | undefined {
  const radii = column(inquiry, 'radius');
  const [largest, last] = [normInf(Float64Array.from(radii)), radii.at(-1) ?? NaN];
  if (inquiry.succeeded || !(last <= 1e-6 * largest)) return undefined;
  return {
    text: `The likely cause is the trust radius, which collapsed from ${short(largest)} to ${short(last)}: the method's model predicts the functions badly even over short steps.`,
    advice:
      'Look for a kink, noise or very different units among the variables near the last point, or try the default method.',
  };
}

/** Of the Lagrangian's Hessian over the variables that no bound holds. Its diagonal gives a lower bound. */
function conditioning(inquiry: Inquiry): Cause | undefined {
  const { model, x, verdict, idle } = inquiry;
  if (verdict.activeRows.some(Boolean) || !(model.exactHessian ? hasUsableHessian(model) : x.length <= 40))
    return undefined;
  const free = indicesWhere(x.length, (j) => verdict.activeBounds[j] === 0 && !idle.has(j));
  if (free.length < 2) return undefined;
  const hessian = model.hessian(x, 1, verdict.multipliers);
  const diagonal = diagonalOf(hessian);
  let curvatures = free.map((j) => diagonal[j]);
  let shares = (k: number): number[] => free.map((_j, at) => +(at === k));
  if (x.length <= largestDense) {
    const dense = symmetricToDense(hessian);
    const { values, vectors } = symmetricEigen(free.map((i) => Float64Array.from(free, (j) => dense[i][j])));
    [curvatures, shares] = [Array.from(values, Math.abs), (k) => Array.from(vectors[k], Math.abs)];
  }
  const flattest = curvatures.reduce((best, value, k) => (value < curvatures[best] ? k : best), 0);
  const condition = normInf(Float64Array.from(curvatures)) / curvatures[flattest];
  if (!(condition >= 300)) return undefined;
  const weights = shares(flattest);
  const least = 0.3 * normInf(Float64Array.from(weights));
  const involves = variableLabels(
    model,
    free.filter((_j, k) => weights[k] >= least),
  );
  const figure =
    condition > 1e15
      ? 'over 1e+15'
      : `${x.length <= largestDense ? 'about' : 'at least'} ${formatNumber(+condition.toPrecision(2))}`;
  return {
    text: `The likely cause is poor conditioning: the objective is a narrow valley, with a condition number of ${figure}, and is flattest along ${listOf(involves)}.`,
    advice:
      "Use a method with second derivatives, such as 'trust-newton', or change units so that all variables have a like effect.",
    involves,
  };
}

function otherwise(steps: TraceRecord[]): Cause {
  const recent = steps.slice(-20);
  const cut = recent.filter(({ details }) => typeof details.stepLength === 'number' && details.stepLength < 0.01);
  if (cut.length > recent.length / 2) {
    return {
      text: `The likely cause is strong curvature or a limit in the way: ${cut.length} of the last ${recent.length} steps were cut to under 1% of their length.`,
      advice:
        'Start nearer to the solution and away from the bounds, and multiply out divisions and steep powers in the constraints.',
    };
  }
  return {
    text: 'No single cause stands out among conditioning, the radius, the penalty and noise.',
    advice: 'Try another start, or another method: compare(problem) runs all that apply.',
  };
}
