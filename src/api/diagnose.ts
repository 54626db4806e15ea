import { collectFindings } from '../analysis/findings/index.ts';
import { clamp } from '../linalg/vector.ts';
import { buildModel } from '../model/build-model.ts';
import type { Point, Problem, Tensor, Variables } from '../model/definition.ts';
import { TraceLost, type NamedModel } from '../model/model.ts';
import type { Finding } from '../protocol/results.ts';
import { solveUnseen } from './driver/helper-solve.ts';
import { exhibits, host } from './host.ts';

const budgetSeconds = 10;

/** Checks a problem at its start, or at `at`, without solving it. A healthy problem gives no warning. */
export async function diagnose<V extends Variables, C extends string>(
  problem: Problem<V, C>,
  at?: Point<V>,
): Promise<Finding[]> {
  const model = buildModel(problem as unknown as Problem, {
    start: at && ((named) => named.fromPoint(at as Record<string, Tensor>, 'at')),
  });
  host.modelBuilt(model);
  try {
    return findingsOf(model);
  } catch (error) {
    if (error instanceof TraceLost) return findingsOf(error.fallback);
    throw error;
  }
}

function findingsOf(model: NamedModel): Finding[] {
  const interrupted = (): boolean => host.interrupted();
  const { findings } = collectFindings({
    model,
    x: clamp(model.start, model.lower, model.upper),
    solve: (helper, seconds) => solveUnseen(helper, seconds, model.derivatives === 'finite-difference', interrupted),
    deadline: performance.now() + 1000 * budgetSeconds,
    interrupted,
  });
  exhibits.set(findings, { kind: 'findings' });
  return findings;
}
