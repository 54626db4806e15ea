import { multiplyTransposed } from '../../../linalg/sparse.ts';
import { add, norm2, normInf } from '../../../linalg/vector.ts';
import type { Model } from '../../../model/model.ts';
import type { Ending, Steps } from '../../algorithm.ts';
import { roundingIn } from '../radius.ts';
import { stalled } from '../walk.ts';
import { boundMultipliers } from './coleman-li.ts';
import { excessOf, type Point } from './point.ts';

const smallestRadius = 1e-16;
const idleLimit = 30;

export const noDescent = stalled('The model of the problem offers no decrease from this point.');

/** For a start that was defined on its bounds, and is not once moved inside them. */
export function* undefinedStart(model: Model): Steps {
  yield { outcome: 'start', x: model.start, objective: NaN, stepNorm: 0, details: {} };
  return {
    reason: 'evaluation-error',
    message:
      'The functions are undefined at the start, once it is moved inside its bounds. Give a start off the bounds.',
  };
}

/** Tells progress from rounding error. */
export interface Progress {
  /** The rounding error to allow in a merit value. */
  noise(merit: number): number;
  /** Takes each accepted step. Gives an ending once many in a row have changed neither the merit nor the residual. */
  idle(meritBefore: number, meritAfter: number, residual: number): Ending | undefined;
  /** Takes the radius on either side of each refused step. Gives an ending once it collapses, or will not shrink. */
  rejected(radiusBefore: number, radius: number): Ending | undefined;
}

export function watchProgress({ f, g, c }: Point): Progress {
  // A merit near 0 may be a difference of larger terms. They are taken to be of size 1, unless the whole problem is smaller.
  const termSize = Math.min(1, Math.max(Math.abs(f), normInf(g), normInf(c)));
  const noise = (merit: number): number => roundingIn(Math.max(termSize, Math.abs(merit)));
  let best = Infinity;
  let count = 0;
  let unshrunk = 0;
  return {
    noise,
    rejected(radiusBefore, radius) {
      const size = radius.toExponential(1);
      if (!(radius >= smallestRadius)) return stalled(`The trust radius fell to ${size}, below ${smallestRadius}.`);
      if (radius < (1 - 1e-6) * radiusBefore || ++unshrunk < idleLimit) return undefined;
      return stalled(`${idleLimit} rejected steps in a row did not shrink the trust radius, which stays at ${size}.`);
    },
    idle(meritBefore, meritAfter, residual) {
      unshrunk = 0;
      const improved = residual < 0.99 * best;
      if (improved) best = residual;
      count = improved || Math.abs(meritBefore - meritAfter) > 2 * noise(meritBefore) ? 0 : count + 1;
      if (count < idleLimit) return undefined;
      return stalled(
        `${idleLimit} steps in a row gained only rounding error, with the residual at ${residual.toExponential(1)}.`,
      );
    },
  };
}

/**
 * Turns a stall into 'locally-infeasible' where the violation is itself stationary: a step as long as x would remove
 * under a ten-thousandth of it.
 */
export function explainStall(ending: Ending, model: Model, { x, c, jacobian }: Point, tolerance: number): Ending {
  const violation = excessOf(model, c);
  const gradient = multiplyTransposed(jacobian, violation);
  const slope = add(gradient, boundMultipliers(x, gradient, model));
  const size = norm2(violation);
  const stationary = norm2(slope) * Math.max(1, normInf(x)) <= 1e-4 * size * size;
  if (ending.reason !== 'stalled' || size <= Math.max(tolerance, 1e-6) || !stationary) return ending;
  return {
    reason: 'locally-infeasible',
    message: `The constraints are violated by ${size.toExponential(1)}, and to first order no step reduces that.`,
  };
}
