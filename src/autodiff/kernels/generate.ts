import type { Vector } from '../../linalg/vector.ts';
import { FactorTooLargeError } from '../../linalg/wasm/engine.ts';
import type { Graph } from '../graph.ts';
import { rules } from '../rules.ts';
import { differentiate, pairBase } from './differentiate.ts';
import type { Kernel } from './kernel.ts';
import { groupByShape, type ShapeGroup } from './shapes.ts';

/** V8 does not optimize a much longer function. */
const mostStatements = 1500;
/** Operations that the terms must have for each generated statement, which takes time to optimize. */
const workPerStatement = 1 / 100;

/** Kernels for the shapes that have at least `minimumWork` operations in all their terms. Output 0 is the objective. */
export function generateKernels(
  graph: Graph,
  variableCount: number,
  outputs: Int32Array,
  minimumWork: number,
): Kernel[] {
  if (graph.size < minimumWork) return [];
  try {
    const groups = groupByShape(graph, variableCount, outputs, minimumWork);
    return groups.flatMap((group) => generateKernel(group, minimumWork) ?? []);
  } catch (error) {
    // The tape can do it all, though more slowly.
    if (error instanceof FactorTooLargeError) return [];
    throw error;
  }
}

function generateKernel(group: ShapeGroup, minimumWork: number): Kernel | undefined {
  const count = group.terms.length;
  const work = count * group.tokens.length;

  const variableCount = group.variables.length / count;
  const constantCount = group.constants.length / count;
  const indices = Array.from({ length: variableCount }, (_, j) => indexExpression(group.variables, variableCount, j));
  const variable = (j: number): string => `x[${indices[j]}]`;
  const constants = Array.from({ length: constantCount }, (_, j) =>
    dataExpression('constants', group.constants, constantCount, j),
  );
  const [values, first, second] = ([0, 1, 2] as const).map((order) =>
    differentiate(group.tokens, order, variable, (j) => constants[j]),
  );
  const { length } = second.statements;
  if (length > mostStatements || work < minimumWork * length * workPerStatement) return undefined;

  const weight = dataExpression('weights', group.weights, 1, 0);
  const accumulate = (entries: Map<number, string>, byVariable: boolean): string[] =>
    [...entries].map(
      ([j, entry], i) =>
        `target[${byVariable ? indices[j] : `slots[${entries.size} * t + ${i}]`}] += weight * ${entry};`,
    );
  const loops = [
    compileLoop([...values.statements, `target[scalar + t] = ${values.result.value};`]),
    compileLoop([
      `const weight = ${weight};`,
      ...first.statements,
      ...accumulate(first.result.first, group.inObjective),
    ]),
    compileLoop([
      `const weight = ${weight} * ${group.inObjective ? 'scalar' : 'multipliers[rows[t]]'};`,
      'if (weight === 0) continue;',
      ...second.statements,
      ...accumulate(second.result.second, false),
    ]),
  ];

  const { terms, variables, rows } = group;
  const data = [count, variables, group.constants, group.weights, rows] as const;
  const secondEntries = [...second.result.second.keys()].map((key): [number, number] => [
    Math.floor(key / pairBase),
    key % pairBase,
  ]);
  return {
    terms,
    rows: group.inObjective ? undefined : rows,
    variables,
    firstEntries: [...first.result.first.keys()],
    secondEntries,
    values: (x, target, offset) => loops[0](...data, x, target, offset),
    first: (x, target, slots) => loops[1](...data, x, target, 0, slots),
    second(x, target, slots, objectiveWeight, multipliers) {
      if (secondEntries.length > 0) loops[2](...data, x, target, objectiveWeight, slots, multipliers);
    },
  };
}

/** The index of term t's variable `column`. A loop in the model mostly steps evenly, and then no table is read. */
function indexExpression(variables: Int32Array, width: number, column: number): string {
  const first = variables[column];
  const stride = variables.length > width ? variables[width + column] - first : 0;
  for (let i = column + width; i < variables.length; i += width)
    if (variables[i] - variables[i - width] !== stride) return `variables[${width} * t + ${column}]`;
  return `${first} ${stride < 0 ? '-' : '+'} ${Math.abs(stride)} * t`;
}

/** Entry `column` of term t's data, as a literal if it is the same in all terms. */
function dataExpression(name: string, data: Vector, width: number, column: number): string {
  const value = data[column];
  for (let i = column; i < data.length; i += width)
    if (!Object.is(data[i], value)) return `${name}[${width} * t + ${column}]`;
  return Object.is(value, -0) ? '(-0)' : `(${value})`;
}

type Loop = (
  count: number,
  variables: Int32Array,
  constants: Vector,
  weights: Vector,
  rows: Int32Array,
  x: Vector,
  target: Vector,
  scalar: number,
  slots?: Int32Array,
  multipliers?: Vector,
) => void;

/** A model that is traced again, or solved again, finds its loops already optimized. */
const compiled = new Map<string, Loop>();
const mostCompiled = 300;

function compileLoop(statements: string[]): Loop {
  const body = statements.join('\n');
  let loop = compiled.get(body);
  if (loop) return loop;
  const called = new Map(
    [...body.matchAll(/rule(\d+)([ab]+)/g)].map(([name, op, key]) => [name, `rules[${op}].${key}`]),
  );
  const source = `'use strict';
    ${[...called].map(([name, rule]) => `const ${name} = ${rule};`).join('\n')}
    return (count, variables, constants, weights, rows, x, target, scalar, slots, multipliers) => {
      for (let t = 0; t < count; t++) {\n${body}\n}
    };`;
  loop = new Function('rules', source)(rules) as Loop;
  if (compiled.size === mostCompiled) compiled.clear();
  compiled.set(body, loop);
  return loop;
}
