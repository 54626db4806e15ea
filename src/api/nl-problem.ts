import { replay } from '../autodiff/replay.ts';
import { type Labels, nlModel } from '../formats/nl/load.ts';
import type { NlFile } from '../formats/nl/read.ts';
import { buildModel, registerModelSource } from '../model/build-model.ts';
import type { Definition, Problem } from '../model/definition.ts';
import type { NamedModel } from '../model/model.ts';

export type NlProblem = Problem<{ x: number[] }, 'c'>;

/** Solving it uses the file's graph directly. Its `definition` is for those who want to build on it. */
export function nlProblem(path: string, file: NlFile, labels: Labels): NlProblem {
  const model = nlModel(path, file, labels);
  let definition: NlProblem['definition'] | undefined;
  const problem: NlProblem = {
    name: model.name,
    get definition() {
      return (definition ??= definitionOf(model, file));
    },
  };
  registerModelSource(problem, (options) => {
    if (options.derivatives !== 'finite-difference') return { ...model, start: options.start?.(model) ?? model.start };
    const { variableLabel, rowLabel, startMultipliers } = model;
    return { ...buildModel({ ...problem }, options), variableLabel, rowLabel, startMultipliers };
  });
  return problem;
}

function definitionOf(model: NamedModel, { expressions }: NlFile): Definition<{ x: number[] }, 'c'> {
  type Point = { x: number[] };
  const [start, lower, upper] = [model.start, model.lower, model.upper].map((vector) => Array.from(vector));
  // The tracer follows a function that it did not compile only if it is a bound one.
  const objective = (({ x }: Point) => replay(expressions, [expressions.objective], x, model.sense)[0]).bind(null);
  const value = (({ x }: Point) => replay(expressions, expressions.rows, x)).bind(null);
  return {
    name: model.name,
    variables: { x: { start, lower, upper } as unknown as number[] },
    ...(model.hasObjective && (model.sense === 1 ? { minimize: objective } : { maximize: objective })),
    subjectTo: { c: { value, lower: Array.from(model.rowLower), upper: Array.from(model.rowUpper) } },
  };
}
