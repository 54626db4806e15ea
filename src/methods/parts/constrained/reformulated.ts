import { distance, type Vector } from '../../../linalg/vector.ts';
import type { Reformulation } from '../../../model/model.ts';
import { refused } from '../../../protocol/outcomes.ts';
import type { Step, Steps } from '../../algorithm.ts';

type WayBack = Pick<Reformulation, 'toOriginal'>;

/** The steps taken on a reformulated model, in the variables and rows of the original. */
export function* inOriginal(wayBack: WayBack, steps: Steps): Steps {
  let previous: Vector | undefined;
  for (;;) {
    const next = steps.next();
    if (next.done) return next.value;
    const step = stepInOriginal(wayBack, next.value, previous);
    previous = step.x;
    yield step;
  }
}

/** One such step, whose length is measured from the original's `previous` point. */
export function stepInOriginal({ toOriginal }: WayBack, taken: Step, previous: Vector | undefined): Step {
  const restricted = (x: Vector): Vector => toOriginal({ x }).x;
  const step = { ...taken, ...toOriginal(taken) };
  if (step.trial) step.trial = restricted(step.trial);
  if (step.region?.scale) step.region = { ...step.region, scale: restricted(step.region.scale) };
  if (previous) step.stepNorm = distance(previous, (refused(step.outcome) && step.trial) || step.x);
  return step;
}
