import { hasUsableHessian } from '../model/evaluated.ts';
import type { Model } from '../model/model.ts';
import type { Configured } from './configured.ts';
import { configure, refusalOf } from './registry.ts';

/** One run of a method within a solve. */
export interface Attempt {
  method: Configured;
  /** Where it begins: at the problem's start, or at the best point of the attempts before it. */
  from: 'start' | 'best';
  /** It gives way to the next attempt after this many accepted steps. */
  iterations: number;
}

/** What `auto` tries, in order, until one attempt ends at an optimum. The model has no fixed variables. */
export function* autoAttempts(model: Model): Generator<Attempt> {
  const attempt = (id: string, from: Attempt['from'], iterations: number, options?: object): Attempt => ({
    method: configure(id, options),
    from,
    iterations,
  });
  const fits = (id: string): boolean => configure(id).algorithm !== undefined && !refusalOf(configure(id), model);

  if (fits('levenberg-marquardt')) yield attempt('levenberg-marquardt', 'start', 2000);
  if (!hasUsableHessian(model) && fits('l-bfgs')) {
    yield attempt('l-bfgs', 'best', model.variableCount > 200 ? Infinity : 1000);
  } else if (fits('trust-newton')) yield attempt('trust-newton', 'best', 2000);
  yield attempt('interior-point', 'best', 1500);
  yield attempt('interior-point', 'start', 1500, { initialBarrier: 10, boundPush: 0.1, largestGradient: 1 });
  yield attempt('interior-point', 'best', Infinity, { initialBarrier: 1e-4, boundPush: 1e-4 });
}
