import { acceptableError, type Judgement } from '../../analysis/verdict.ts';
import type { Ending, Step } from '../../methods/algorithm.ts';
import type { Stop } from '../../protocol/results.ts';

function short(value: number): string {
  const isPlain = value === 0 || (value >= 0.01 && value < 1e4);
  return isPlain ? String(+value.toPrecision(2)) : value.toExponential(1).replace('.0e', 'e').replace('e+', 'e');
}

export function converged(judgement: Judgement, differenced: boolean): Stop {
  const { tolerance } = judgement;
  const error = Math.max(judgement.error, judgement.violation);
  const measured =
    error <= tolerance
      ? `Relative KKT error ${short(error)} ≤ tolerance ${short(tolerance)}`
      : `Relative KKT error ${short(error)} ≤ ${short(acceptableError(tolerance))}, the acceptable level for tolerance ${short(tolerance)}`;
  const noise = differenced ? ', which is what the noise in finite differences allows' : '';
  const saddle = judgement.status !== 'optimal' ? ', but the point is not a minimum' : '';
  return { reason: 'converged', message: `${measured}${noise}${saddle}.` };
}

export function paperTestMet({ name, value, threshold }: NonNullable<Step['paperTest']>): Stop {
  return { reason: 'converged', message: `The paper's test is met: ${name} = ${short(value)} ≤ ${short(threshold)}.` };
}

export function iterationLimit(limit: number): Stop {
  return { reason: 'iteration-limit', message: `Reached the limit of ${limit} iteration${limit === 1 ? '' : 's'}.` };
}

export function diverging(objectiveFall: number, size: number): Stop {
  const message = `The objective improved by ${short(objectiveFall)} while the largest variable reached ${short(size)}.`;
  return { reason: 'diverging', message };
}

export function undefinedStart(): Stop {
  const message = 'A function or a derivative is undefined at the start, and at every other point that was tried.';
  return { reason: 'evaluation-error', message };
}

/** A stop short of convergence, with how far the point is from it. */
export function withShortfall({ reason, message }: Stop | Ending, judgement: Judgement): Stop {
  const { status, error, tolerance, kkt, distance } = judgement;
  const sentence = /[.!?]$/.test(message) ? message : `${message}.`;
  let shortfall = '';
  if (status === 'infeasible') shortfall = ` The largest violation is ${short(kkt.feasibility)}.`;
  else if (status === 'feasible' && error <= acceptableError(tolerance) && distance < Infinity) {
    shortfall = ` The relative KKT error is only ${short(error)}, but the objective still falls along Newton's step.`;
  } else if (error < Infinity && status !== 'unbounded') {
    shortfall = ` The relative KKT error is ${short(error)}, against a tolerance of ${short(tolerance)}.`;
  }
  return { reason, message: sentence + shortfall };
}

export function lostFeasibility(): Stop {
  return {
    reason: 'stalled',
    message: 'The method left the feasible region and could not return; this is its best feasible point.',
  };
}

export function standstill(): Stop {
  return { reason: 'stalled', message: 'Hundreds of steps in a row improved neither the objective nor the residuals.' };
}
