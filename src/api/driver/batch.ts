import type { Problem, Variables } from '../../model/definition.ts';
import { host } from '../host.ts';
import type { Run, SolveOptions } from '../types.ts';
import { Pacer } from './pacer.ts';
import { Session } from './session.ts';

/** Among many solves, explaining each failure at length would take longer than the solves. */
const findingSeconds = 0.1;

/** One solve of a comparison or a multistart, kept out of the cell's output. */
export async function solveAmongMany(problem: Problem, given: SolveOptions<Variables>): Promise<Run> {
  const options = { ...given, display: false };
  const session = new Session(problem, options, findingSeconds);
  await new Pacer(session, options).until(() => false);
  return session.run!;
}

export function isStopped({ signal }: Pick<SolveOptions<Variables>, 'signal'>): boolean {
  return host.interrupted() || signal?.aborted === true;
}
