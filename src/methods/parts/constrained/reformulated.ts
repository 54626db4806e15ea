import { distance, type Vector } from '../../../linalg/vector.ts';
import type { Reformulation } from '../../../model/model.ts';
import type { Steps } from '../../algorithm.ts';

/** The steps taken on a reformulated model, in the variables and rows of the original. */
export function* inOriginal({ toOriginal }: Pick<Reformulation, 'toOriginal'>, steps: Steps): Steps {
  const restricted = (x: Vector): Vector => toOriginal({ x }).x;
  let previous: Vector | undefined;
  for (;;) {
    const next = steps.next();
    if (next.done) return next.value;
    const step = { ...next.value, ...toOriginal(next.value) };
    if (step.trial) step.trial = restricted(step.trial);
    if (step.region?.scale) step.region = { ...step.region, scale: restricted(step.region.scale) };
    const refused = step.outcome === 'rejected' || step.outcome === 'invalid';
    if (previous) step.stepNorm = distance(previous, (refused && step.trial) || step.x);
    previous = step.x;
    yield step;
  }
}
