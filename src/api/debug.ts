import { checkOption, quote } from '../methods/options.ts';
import type { Problem, Variables } from '../model/definition.ts';
import { Pacer } from './driver/pacer.ts';
import { toIteration } from './driver/report.ts';
import { Session } from './driver/session.ts';
import { solveStates } from './host.ts';
import type { Iteration, Run, SolveOptions, Stepper } from './types.ts';

/**
 * A solve that is paused at its start. Finishing it gives the same iterates as `solve`.
 *
 * @example
 * const stepper = await debug(model);
 * await stepper.until((iteration) => iteration.outcome === 'rejected');
 */
export async function debug<V extends Variables, C extends string>(
  problem: Problem<V, C>,
  options: SolveOptions<V> = {},
): Promise<Stepper<V, C>> {
  const untyped = options as SolveOptions<Variables>;
  const session = new Session(problem as unknown as Problem, untyped);
  const pacer = new Pacer(session, untyped);
  const current = (): Iteration<V> => toIteration(session.model, session.records.at(-1)!) as Iteration<V>;
  const moveUntil = async (isEnough: () => boolean): Promise<Iteration<V>> => {
    await pacer.until(isEnough);
    return current();
  };
  await moveUntil(() => true);

  const stepper: Stepper<V, C> = {
    get current() {
      return current();
    },
    get done() {
      return session.run !== undefined;
    },
    async step(count = 1) {
      checkOption('count', count, { min: 0, max: Infinity, integer: true });
      return count === 0 ? current() : moveUntil(() => --count === 0);
    },
    async until(condition) {
      if (typeof condition !== 'function')
        throw new TypeError(`condition must be a function, but it is ${quote(condition)}.`);
      return moveUntil(() => condition(current()));
    },
    async finish() {
      await pacer.until(() => false);
      return session.run as Run<V, C>;
    },
  };
  solveStates.set(stepper, session);
  return stepper;
}
