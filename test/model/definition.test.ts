import { dot, norm, problem, range, sum } from 'karush';
import { describe, expect, test } from 'vitest';
import { buildModel } from '../../src/model/build-model.ts';
import { modelOf, vector } from './support.ts';

const minimize = () => 0;
const withVariable = (x) => ({ variables: { x }, minimize });
const withConstraint = (c) => ({ variables: { x: [1, 2] }, subjectTo: { c } });
const cyclic = [];
cyclic.push(cyclic);

test.each([
  [undefined, 'The definition is undefined'],
  [{ minimize }, 'variables is undefined'],
  [{ variables: [1, 2] }, 'variables is an array of 2'],
  [{ variables: { x: [] } }, 'variables is empty'],
  [withVariable({ start: [1, 1], lower: [0, 3], upper: 2 }), 'variables.x[1] has lower 3 above upper 2'],
  [withVariable([[1], [NaN]]), 'variables.x[1][0] is NaN'],
  [withVariable({ start: Infinity }), 'variables.x.start is Infinity'],
  [withVariable('1'), 'variables.x is the text "1". It must be a number'],
  [withVariable(new Array(3)), 'variables.x[0] is undefined'],
  [withVariable({ lower: 0 }), 'variables.x has no start'],
  [withVariable({ start: 1, min: 0 }), 'Did you mean lower?'],
  [
    withVariable({ start: [1, 2], lower: [0] }),
    'variables.x.lower is an array of 1. It must be a number or an array of 2',
  ],
  [withVariable({ start: 1, upper: NaN }), 'variables.x.upper is NaN'],
  [withVariable({ start: 1, lower: Infinity }), 'variables.x has lower Infinity'],
  [withVariable(cyclic), 'holds itself'],
  [withVariable(new Array(1e9)), 'more than 2,000,000 entries'],
  [{ ...withVariable(1), maximize: minimize }, 'both minimize and maximize'],
  [{ ...withVariable(1), minimize: async () => 0 }, 'minimize is async'],
  [{ ...withVariable(1), minimize: 3 }, 'minimize is 3. It must be a function'],
  [{ ...withVariable(1), constraints: {} }, 'Did you mean subjectTo?'],
  [{ ...withVariable(1), subjectTo: [minimize] }, 'subjectTo is an array of 1'],
  [{ variables: { x: 1 }, gradient: minimize }, 'gradient has no objective'],
  [withConstraint(true), 'subjectTo.c is true'],
  [withConstraint({ value: minimize }), 'subjectTo.c has no limit'],
  [withConstraint({ value: minimize, equals: 1, lower: 0 }), 'subjectTo.c has equals beside'],
  [withConstraint({ value: minimize, lower: 2, upper: 1 }), 'subjectTo.c has lower 2 above upper 1'],
])('a malformed definition names the field (%#)', (definition, message) => {
  expect(() => problem(definition)).toThrow(message);
});

describe.each(['auto', 'finite-difference'])('with derivatives: %s', (derivatives) => {
  test.each([
    [{ minimize: () => {} }, 'minimize returned undefined. It must return one number. Is a `return` missing'],
    [{ minimize: ({ x }) => x }, 'minimize returned an array of 2'],
    [{ minimize: ({ x }) => x[0] >= 1 }, 'minimize returned true'],
    [{ maximize: ({ x }) => x[0].toFixed(1) }, 'maximize returned the text "1.0"'],
    [{ minimize: () => Promise.resolve(1) }, 'minimize is async'],
    [{ residuals: ({ x }) => x[0] }, 'residuals returned 1. It must return an array'],
    [{ residuals: ({ x }) => [x[0], x[2]] }, 'residuals returned undefined at [1]'],
    [withConstraint({ value: ({ x }) => x, upper: [1, 2, 3] }), 'subjectTo.c.upper is an array of 3'],
    [withConstraint({ value: ({ x }) => x[0] <= 1, upper: 0 }), 'subjectTo.c.value returned true'],
  ])('a wrong result names the function (%#)', (parts, message) => {
    expect(() => modelOf({ variables: { x: [1, 2] }, ...parts }, { derivatives })).toThrow(message);
  });

  test('any name works, and any nesting', () => {
    const variables = Object.fromEntries([
      ['__proto__', 1],
      ['<img src=x>', [[2, 3], [], [4, [5]]]],
      ['constructor', Float64Array.of(6)],
    ]);
    const subjectTo = Object.fromEntries([['__proto__', (point) => point['__proto__'] >= 0]]);
    const model = modelOf(
      { variables, minimize: (point) => point['<img src=x>'][2][1][0], subjectTo },
      { derivatives },
    );
    const labels = [
      '__proto__',
      ...['[0][0]', '[0][1]', '[2][0]', '[2][1][0]'].map((at) => `<img src=x>${at}`),
      'constructor[0]',
    ];
    expect(range(6).map(model.variableLabel)).toEqual(labels);
    expect([model.objective(model.start), model.rowLabel(0), ...model.constraints(model.start)]).toEqual([
      5,
      '__proto__',
      1,
    ]);
    const x = vector(9, 8, 7, 6, 5, 4);
    expect(model.fromPoint(model.toPoint(x), 'start')).toEqual(x);
    expect(model.fromPoint({}, 'start')).toEqual(model.start);
  });
});

test('a start given to the solve replaces only the variables that it names', () => {
  const definition = { variables: { a: 1, x: [2, 3] }, minimize };
  const starting = (point) => modelOf(definition, { start: ({ fromPoint }) => fromPoint(point, 'start') });
  expect([...starting({ x: [4, 5] }).start]).toEqual([1, 4, 5]);
  expect(() => starting({ b: 1 })).toThrow('start.b is not a variable of this problem. Its variables are a, x.');
  expect(() => starting({ x: 1 })).toThrow('start.x is 1. It must be an array of 2');
});

test('each build reads the functions afresh', () => {
  let limit = 1;
  const bounded = problem({ variables: { a: 0 }, subjectTo: { c: ({ a }) => a <= limit } });
  expect(buildModel(bounded).rowUpper[0]).toBe(1);
  limit = 2;
  expect(buildModel(bounded).rowUpper[0]).toBe(2);
});

test('a definition in place of a problem is an error that says so', () => {
  expect(() => buildModel(withVariable(1))).toThrow('Make one with problem(');
});

describe('helpers', () => {
  test('work on plain numbers and typed arrays', () => {
    expect([sum([]), sum(vector(1, 2)), sum(4, (i) => i), dot([1, 2], vector(3, 4)), norm([3, 4])]).toEqual([
      0, 3, 6, 11, 5,
    ]);
    expect([range(0), range(3)]).toEqual([[], [0, 1, 2]]);
  });

  test.each([
    [() => sum([1, undefined]), 'sum: the value at index 1 is undefined'],
    [() => sum([[1]]), '.flat()'],
    [() => sum(['1']), 'the text "1"'],
    [() => sum(3), 'a count and a function'],
    [() => sum([1], (v) => v), 'sum(values.map(term))'],
    [() => sum(2.5, (i) => i), 'the count is 2.5'],
    [() => sum(2, () => {}), 'index 0 is undefined'],
    [() => dot([1], [1, 2]), 'lengths 1 and 2'],
    [() => norm(3), 'norm takes an array'],
    [() => range(-1), 'the count is -1'],
    [() => range(1, 5), 'range takes one count'],
    [() => range(1e12), 'the limit'],
  ])('refuse bad input (%#)', (call, message) => {
    expect(call).toThrow(message);
  });
});
