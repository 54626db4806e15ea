import type { Problem, Variables } from '../model/definition.ts';
import { Pacer } from './driver/pacer.ts';
import { Session } from './driver/session.ts';
import type { Run, SolveOptions } from './types.ts';

/**
 * Looks for a local optimum, and says what it found: read `status` first, then `findings`.
 * Rejects only on a malformed problem, a method that cannot take it, or an exception from your own code.
 *
 * @example
 * const run = await solve(problem({ variables: { x: 0 }, minimize: ({ x }) => (x - 2) ** 2 }));
 */
export async function solve<V extends Variables, C extends string>(
  problem: Problem<V, C>,
  options: SolveOptions<V> = {},
): Promise<Run<V, C>> {
  const untyped = options as SolveOptions<Variables>;
  const session = new Session(problem as unknown as Problem, untyped);
  await new Pacer(session, untyped).until(() => false);
  return session.run as Run<V, C>;
}
