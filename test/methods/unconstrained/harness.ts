import { listTestProblems, testProblem } from '../../../src/library/index.ts';
import { configure } from '../../../src/methods/registry.ts';
import { buildModel } from '../../../src/model/build-model.ts';

const each = (name, values, rest = {}) => values.map((value) => ({ ...rest, [name]: value }));

/** Every method's defaults, and then its variants. */
export const variants = {
  'trust-newton': [{}, { scaled: false }],
  'l-bfgs': [{}, { scaling: 'scalar' }],
  'shultz-schnabel-byrd': [
    {},
    ...each('step', [
      'optimal',
      'line-search',
      'dogleg-a',
      'simple-dogleg',
      'varied-optimal',
      'lanczos',
      'lanczos-shortcut',
    ]),
    ...each('positiveDefiniteStep', ['dogleg', 'double-dogleg']),
    { step: 'varied-optimal', hardCaseSign: 'printed' },
    { scaled: true },
  ],
  'zhu-curvilinear': [{}, { path: 'gradient' }, { nonmonotoneMemory: 0 }, { curvature: 'bfgs' }],
  'mo-yan-liu': [{}, { curvature: 'exact' }, { referenceReset: 'printed' }, { sufficientDecrease: 1e-4 }],
  'wang-ding-qu': [
    {},
    { update: 'plain' },
    { step: 'exact' },
    { radiusRule: 'classical' },
    { weight: 0.15, weightSchedule: 'averaged', denominator: 'predicted' },
  ],
  'cui-conic': [
    {},
    { model: 'quadratic' },
    { nonmonotoneMemory: 0 },
    { ratioAverage: 'window' },
    ...each('model', ['conic', 'quadratic'], { radiusRule: 'classical', nonmonotoneMemory: 0 }),
  ],
  'saeidian-peyghami': [{}, { reference: 'max' }, { rejectionShrinks: 'factor' }],
  'yang-limited-memory': [
    {},
    { scaled: true },
    ...each('matrix', ['stored', 'dense']),
    { matrix: 'dense', update: 'plain' },
  ],
  'shi-shen': [
    {},
    ...each('search', ['exact', 'limited-exact', 'goldstein', 'wolfe']),
    ...each('lipschitz', ['bb2', 'constant']),
    { firstTrial: 'printed' },
    ...each('algorithm', [
      'subspace',
      'full-space',
      'steepest-descent',
      'fletcher-reeves',
      'polak-ribiere',
      'hestenes-stiefel',
    ]),
    { algorithm: 'subspace', curvature: 'exact' },
  ],
  narushima: [
    {},
    { nonmonotoneMemory: 0 },
    { directions: 0 },
    { backtracking: 'interpolation' },
    { nu: -1 },
    { sizingVector: 'change' },
    { algorithm: 'l-bfgs', nonmonotoneMemory: 0 },
  ],
};

export const allVariants = Object.entries(variants).flatMap(([id, list]) =>
  list.map((options) => configure(id, options)),
);

export const problemNames = listTestProblems()
  .filter(({ constrained }) => !constrained)
  .map(({ name }) => name);

const models = new Map();

export function libraryModel(name) {
  if (!models.has(name)) {
    const problem = testProblem(name);
    models.set(name, { problem, model: buildModel(problem, {}) });
  }
  return models.get(name);
}

/** A method's own records, without the driver, each with the iterate that it started `from`, for up to `moves` moves. */
export function* records({ algorithm, options }, model, moves) {
  let from;
  for (const step of algorithm.steps(model, options, { tolerance: 1e-8, stopping: 'kkt', checkpoint() {} })) {
    const moved = step.outcome === 'accepted' || step.outcome === 'backtracked';
    yield { ...step, from, moved };
    from = step;
    if (moved && --moves === 0) return;
  }
}

/** Whether the method reaches a nearly stationary point with a known optimal value. */
export function reachesOptimum(variant, name, moves) {
  const { problem, model } = libraryModel(name);
  const targets = [problem.optimum, ...problem.localOptima];
  for (const { x, objective } of records(variant, model, moves)) {
    if (!targets.some((target) => Math.abs(objective - target) <= (1e-4 * Math.abs(target) || 1e-8))) continue;
    if (Math.hypot(...model.gradient(x)) <= 1e-3 * Math.max(1, Math.abs(objective))) return true;
  }
  return false;
}
