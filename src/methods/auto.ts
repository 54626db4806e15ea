import { hasUsableHessian } from '../model/evaluated.ts';
import type { Model } from '../model/model.ts';
import type { MethodId } from './catalog.ts';
import type { Configured } from './configured.ts';
import type { InteriorPointOptions } from './interior-point/index.ts';
import { configure, refusalOf } from './registry.ts';

/** One run of a method within a solve. */
export interface Attempt {
  method: Configured;
  /** Where it begins: at the problem's start, at the best point of the attempts before it, or at a seeded other point. */
  from: 'start' | 'best' | 'elsewhere';
  /** It gives way to the next attempt after this many accepted steps. */
  iterations: number;
}

/** What `auto` tries, in order, until one attempt ends at an optimum. The model has no fixed variables. */
export function autoAttempts(model: Model): Attempt[] {
  const specialist = (id: MethodId, iterations: number): Attempt[] => {
    const method = configure(id);
    return refusalOf(method, model) ? [] : [{ method, from: 'best', iterations }];
  };
  const interiorPoint = (from: Attempt['from'], iterations: number, options?: InteriorPointOptions): Attempt => ({
    method: configure('interior-point', options),
    from,
    iterations,
  });
  const isSmall = model.variableCount <= 200;
  const trustNewton = hasUsableHessian(model) ? specialist('trust-newton', 3000) : [];
  return [
    ...specialist('levenberg-marquardt', 2000),
    ...(hasUsableHessian(model) ? [] : specialist('l-bfgs', isSmall ? 1000 : Infinity)),
    // An exact trust-region step takes several factorizations, where a line search takes one.
    ...(isSmall ? [...trustNewton, interiorPoint('best', 3000)] : [interiorPoint('best', 3000), ...trustNewton]),
    // Quasi-Newton steps often get past a kink that stops Newton's.
    ...(hasUsableHessian(model) ? specialist('l-bfgs', 1000) : []),
    interiorPoint('start', 1500, { barrierUpdate: 'monotone', initialBarrier: 1e-3, largestGradient: 1 }),
    interiorPoint('elsewhere', 1000, { barrierUpdate: 'monotone' }),
    interiorPoint('elsewhere', 1000, { elastic: 'always' }),
    interiorPoint('best', Infinity, { barrierUpdate: 'monotone', initialBarrier: 1e-6, boundPush: 1e-6 }),
  ];
}
