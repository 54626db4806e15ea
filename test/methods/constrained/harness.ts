import { problem } from '../../../src/api/problem.ts';
import { constrainedProblems } from '../../../src/library/constrained/index.ts';
import { configure, refusal } from '../../../src/methods/registry.ts';
import { buildModel } from '../../../src/model/build-model.ts';

export const library = Object.fromEntries(
  Object.entries(constrainedProblems).map(([name, entry]) => {
    const { definition, optimum, localOptima = [] } = entry.build(0);
    const defined = problem({ name, ...definition });
    return [name, { problem: defined, optima: [optimum, ...localOptima] }];
  }),
);

export function modelOf(defined) {
  const model = buildModel(defined, {});
  return { ...model, start: model.start.map((value, i) => Math.min(Math.max(value, model.lower[i]), model.upper[i])) };
}

const models = {};

export function libraryModel(name) {
  return (models[name] ??= modelOf(library[name].problem));
}

/** The names of the library's problems that a method takes. */
export function takenBy(method) {
  return Object.keys(library).filter((name) => !refusal(method, libraryModel(name)));
}

/** A method's own steps up to its paper's test, each with the one before it, and every point that it evaluated. */
export function rawRun(id, options, model, limit = 200) {
  const evaluated = [];
  const watched = { ...model, objective: (x) => (evaluated.push(x), model.objective(x)) };
  const configured = configure(id, options);
  const context = { tolerance: 1e-8, stopping: 'paper', checkpoint() {} };
  const steps = [];
  for (const step of configured.algorithm.steps(watched, configured.options, context)) {
    steps.push({ ...step, before: steps.at(-1), moved: step.outcome === 'accepted' || step.outcome === 'backtracked' });
    if (steps.length > limit || step.paperTest?.value <= step.paperTest?.threshold) break;
  }
  return { steps, trials: steps.slice(1), evaluated };
}
