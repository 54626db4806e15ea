import { isNative, locateFunction } from '../autodiff/tracer/sites.ts';
import type { SourceLocation } from '../protocol/results.ts';
import type { Point, Variables } from './definition.ts';
import { checkFields, checkFunction, fieldOf, isRecord, readLimits } from './fields.ts';
import { describe } from './shapes.ts';
import { readVariables, type VariableLayout } from './variables.ts';

type UserFunction = (point: Point<Variables>) => unknown;

/** One of the user's functions. Each is traced, or left as a black box, apart from the others. */
export interface Part {
  role: 'objective' | 'residuals' | 'comparisons' | 'values';
  /** A constraint's name; otherwise the same as `field`. */
  name: string;
  /** Where it is in the definition: `minimize`, `subjectTo.volume`. */
  field: string;
  code: UserFunction;
  /** Whether it went through the compiler, or is a bound function and may have. */
  compiled: boolean;
  location?: SourceLocation;
  /** The user's `gradient` or `jacobian`. */
  derivative?: UserFunction;
  limits?: { lower?: unknown; upper?: unknown; equals?: unknown };
}

export interface CheckedDefinition {
  variables: VariableLayout;
  sense: 1 | -1;
  objective?: Part;
  constraints: Part[];
}

const objectiveFields = ['minimize', 'maximize', 'residuals'];

/** Checks all that can be checked without calling the user's functions. Errors name the field and the fix. */
export function readDefinition(definition: unknown): CheckedDefinition {
  if (!isRecord(definition)) {
    const example = 'problem({ variables: { x: 0 }, minimize: ({ x }) => (x - 1) ** 2 })';
    throw new Error(`The definition is ${describe(definition)}. It must be an object, as in ${example}.`);
  }
  checkFields(definition, ['name', 'variables', ...objectiveFields, 'subjectTo', 'gradient'], 'The problem');
  const { name, subjectTo = {} } = definition;
  if (name !== undefined && typeof name !== 'string') throw new Error(`name is ${describe(name)}. It must be text.`);
  const variables = readVariables(definition.variables);
  if (!isRecord(subjectTo) || subjectTo instanceof Map) {
    const example = '{ budget: ({ a, b }) => a + b <= 10 }';
    throw new Error(
      `subjectTo is ${describe(subjectTo)}. It must be a plain object that names each constraint, as in ${example}.`,
    );
  }
  return {
    variables,
    sense: definition.maximize === undefined ? 1 : -1,
    objective: readObjective(definition),
    constraints: Object.entries(subjectTo).map(([key, constraint]) => readConstraint(key, constraint)),
  };
}

function createPart(
  role: Part['role'],
  name: string,
  field: string,
  owner: Record<string, unknown>,
  key: string,
): Part {
  const code = owner[key] as UserFunction;
  const location = locateFunction(code);
  return { role, name, field, code: code.bind(owner), location, compiled: location !== undefined || isNative(code) };
}

function readObjective(definition: Record<string, unknown>): Part | undefined {
  const given = objectiveFields.filter((field) => definition[field] !== undefined);
  if (given.length > 1) throw new Error(`The problem has both ${given[0]} and ${given[1]}. Keep only one objective.`);
  const [field] = given;
  if (field === undefined) {
    if (definition.gradient === undefined) return undefined;
    throw new Error('gradient has no objective to belong to. Add minimize or maximize, or leave it out.');
  }
  const isResiduals = field === 'residuals';
  checkFunction(definition[field], field, isResiduals ? '({ a }) => [a - 1, a - 2]' : '({ x }) => x ** 2');
  return {
    ...createPart(isResiduals ? 'residuals' : 'objective', field, field, definition, field),
    derivative: readDerivative(definition, 'gradient', 'gradient', '({ x }) => ({ x: 2 * x })'),
  };
}

function readConstraint(name: string, constraint: unknown): Part {
  const field = fieldOf('subjectTo', name);
  if (!isRecord(constraint)) {
    checkFunction(constraint, field, '({ x }) => x >= 1, or { value: ({ x }) => x, lower: 1 }');
    return createPart('comparisons', name, field, { constraint }, 'constraint');
  }
  checkFields(constraint, ['value', 'lower', 'upper', 'equals', 'jacobian'], field);
  checkFunction(constraint.value, `${field}.value`, '({ x }) => x ** 2');
  const { lower, upper, equals } = constraint;
  if ((lower === undefined && upper === undefined) === (equals === undefined)) {
    const fault = equals === undefined ? 'has no limit. Add' : 'has equals beside lower or upper. Keep either';
    throw new Error(`${field} ${fault} lower and upper, one of them, or equals.`);
  }
  if (typeof lower === 'number' && typeof upper === 'number') readLimits(constraint, { size: 1 }, field, 'its value');
  return {
    ...createPart('values', name, field, constraint, 'value'),
    derivative: readDerivative(constraint, 'jacobian', `${field}.jacobian`, '({ x }) => [{ x: 2 * x }]'),
    limits: { lower, upper, equals },
  };
}

function readDerivative(
  owner: Record<string, unknown>,
  key: string,
  field: string,
  example: string,
): Part['derivative'] {
  if (owner[key] === undefined) return undefined;
  checkFunction(owner[key], field, example);
  return (owner[key] as UserFunction).bind(owner);
}
