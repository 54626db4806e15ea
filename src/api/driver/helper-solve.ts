import type { Verdict } from '../../analysis/evidence.ts';
import { clamp } from '../../linalg/vector.ts';
import { configure } from '../../methods/registry.ts';
import { withoutFixedVariables } from '../../model/fixed-variables.ts';
import type { Model } from '../../model/model.ts';
import { deriveModel } from '../../model/derived.ts';
import { typicalSizes } from '../../model/sizes.ts';
import { Clock } from './clock.ts';
import { defaultTolerance, differencedTolerance } from './tolerance.ts';
import { Driver } from './drive.ts';
import { overAllVariables } from './full-verdict.ts';

/** Solves a model that a check has made up, with no trace and no findings. */
export function solveUnseen(
  given: Model,
  maxSeconds: number,
  differenced: boolean,
  interrupted: () => boolean,
): Verdict {
  const model = deriveModel(given, { start: clamp(given.start, given.lower, given.upper) });
  const reduction = withoutFixedVariables(model);
  const clock = new Clock(maxSeconds, interrupted);
  const steps = new Driver(reduction.model, {
    method: configure('auto'),
    tolerance: differenced ? differencedTolerance : defaultTolerance,
    stopping: 'kkt',
    differenced,
    typical: typicalSizes(reduction.model),
    clock,
    counts: { iterations: 0, objective: 0, gradient: 0, hessian: 0 },
  }).run();
  for (;;) {
    const next = steps.next();
    if (next.done) return overAllVariables(next.value.judgement, model, reduction);
  }
}
