import { problem, range, sum } from 'karush';
import { describe, expect, test } from 'vitest';
import { dense, evaluate, expectClose, lib, modelOf, vector } from './support.ts';

const variables = { x: [1, 2, 3] };

function rowsOf(model, x = model.start) {
  const values = model.constraints(x);
  return range(model.rowCount).map((i) =>
    `${model.rowLabel(i)}: ${model.rowLower[i]} ≤ ${values[i]} ≤ ${model.rowUpper[i]}`
      .replace('-Infinity ≤ ', '')
      .replace(' ≤ Infinity', ''),
  );
}

describe.each(['auto', 'finite-difference'])('with derivatives: %s', (derivatives) => {
  const build = (c) => modelOf({ variables, subjectTo: { c } }, { derivatives });
  const atLeast = (value, limit) => value >= limit;
  const isInner = (i) => i > 0 && i < 2;
  const grid = [[5], [6]];
  const enabled = false;

  test.each([
    [
      'a constant side is the limit',
      ({ x }) => [x[0] <= 4, 5 > x[1], 6 <= x[2], 7 === x[0]],
      ['c[0]: 1 ≤ 4', 'c[1]: 2 ≤ 5', 'c[2]: 6 ≤ 3', 'c[3]: 7 ≤ 1 ≤ 7'],
    ],
    ['two varying sides give left − right', ({ x }) => x[0] >= x[2], ['c: 0 ≤ -2']],
    ['&& loses no row', ({ x }) => x[0] >= 5 && x[1] >= 6 && x[2] <= 7, ['c[0]: 5 ≤ 1', 'c[1]: 6 ≤ 2', 'c[2]: 3 ≤ 7']],
    ['every loses no row', ({ x }) => x.every((v) => atLeast(v, 2)), ['c[0]: 2 ≤ 1', 'c[1]: 2 ≤ 2', 'c[2]: 2 ≤ 3']],
    [
      'map and every(Boolean)',
      ({ x }) => x.map((v) => v <= 1).every(Boolean),
      ['c[0]: 1 ≤ 1', 'c[1]: 2 ≤ 1', 'c[2]: 3 ≤ 1'],
    ],
    [
      'an array on the left of && is kept',
      ({ x }) => [x[0]].map((v) => v <= 0) && x[1] <= 0,
      ['c[0][0]: 1 ≤ 0', 'c[1]: 2 ≤ 0'],
    ],
    [
      'negation',
      ({ x }) => !(x[0] > 0 || x[1] < 4) && ![x[2]].some((v) => v > 1),
      ['c[0][0]: 1 ≤ 0', 'c[0][1]: 4 ≤ 2', 'c[1][0]: 3 ≤ 1'],
    ],
    [
      'rows gathered in a loop',
      ({ x }) => {
        let holds = true;
        for (const v of x) holds &&= atLeast(v, 9);
        return holds;
      },
      ['c[0]: 9 ≤ 1', 'c[1]: 9 ≤ 2', 'c[2]: 9 ≤ 3'],
    ],
    [
      'a constant true keeps its index',
      ({ x }) => x.map((v, i) => i === 0 || v - grid[i - 1][0] >= 0),
      ['c[0]: 0', 'c[1]: 0 ≤ -3', 'c[2]: 0 ≤ -3'],
    ],
    ['a constraint that is switched off', ({ x }) => x[0] <= 0 || !enabled, ['c: 0']],
    ['a constant false cannot be met', () => enabled, ['c: 1 ≤ 0']],
    ['a limit read as text', ({ x }) => x[0] <= '5', ['c: 1 ≤ 5']],
    ['an empty array after &&', ({ x }) => x[0] <= 5 && [], ['c[0]: 1 ≤ 5']],
    ['arrays inside every', ({ x }) => [1].every((k) => [x[k] <= 0]), ['c[0][0]: 2 ≤ 0']],
    [
      '&& as a statement skips its right side',
      ({ x }) => {
        const big = [];
        // eslint-disable-next-line @typescript-eslint/no-unused-expressions
        for (const v of x) v > 1.5 && big.push(v);
        return sum(big) <= 9;
      },
      ['c: 5 ≤ 9'],
    ],
    [
      '&& skips a call with an effect',
      ({ x }) => {
        const big = [];
        x.forEach((v) => v > 1.5 && big.push(v));
        return sum(big) <= 9;
      },
      ['c: 5 ≤ 9'],
    ],
    [
      '|| skips an assignment',
      ({ x }) => {
        let total = 0;
        x.forEach((v) => v < 1.5 || (total += v));
        return total <= 9;
      },
      ['c: 5 ≤ 9'],
    ],
    ['no comparisons', () => [], []],
    [
      'comparisons that steer are no rows',
      ({ x }) => sum(x.filter((v, i) => v > 1.5 && isInner(i))) + sum(lib.filter(x, (v) => v > 2.5)) <= 9,
      ['c: 5 ≤ 9'],
    ],
    [
      'a typed array on the way',
      ({ x }) => [Float64Array.from(x)[1] <= 1, 2 * x[0] === x[2]],
      ['c[0]: 2 ≤ 1', 'c[1]: 0 ≤ -1 ≤ 0'],
    ],
  ])('%s', (_name, constraint, rows) => {
    expect(rowsOf(build(constraint))).toEqual(rows);
  });

  test.each([
    ['||', ({ x }) => x[0] >= 1 || x[1] >= 2, /one comparison or another.*line \d+/],
    ['some', ({ x }) => x.some((v) => v >= 1), /one comparison or another/],
    ['a negated &&', ({ x }) => !(x[0] >= 1 && x[1] >= 2), /one comparison or another/],
    ['!==', ({ x }) => x[0] !== 4, /!==/],
    ['a number', ({ x }) => x[0] - 1, /returned 0 where a comparison belongs.*value/],
    ['nothing', () => {}, /returned undefined/],
    [
      'the outcome of an if',
      ({ x }) => {
        if (x[0] < 0) return false;
        return true;
      },
      /plain true or false/,
    ],
    [
      'a false among rows that the variables decide',
      ({ x }) => [x[0] <= 1, x[1] > 5 ? true : false],
      /plain true or false/,
    ],
    ['a chain', ({ x }) => 0 <= x[0] <= 5, /plain true or false/],
    ['every from a package', ({ x }) => lib.every(x, (v) => v >= 0), /plain true or false/],
    ['a native callback that is not known', ({ x }) => JSON.parse('0', () => x[0] >= 0), /plain true or false/],
    ['a verdict from a package', ({ x }) => Number.isInteger(lib.total(x)), /plain true or false/],
    ['an infinite limit', ({ x }) => x[0] >= Infinity, /compares with Infinity/],
  ])('%s is refused by name', (_name, constraint, message) => {
    expect(() => build(constraint)).toThrow(message);
    expect(() => build(constraint)).toThrow('subjectTo.c');
  });

  test('a branch may choose between comparisons with the same limit', () => {
    const model = build(({ x }) => (x[0] > 0 ? x[1] <= 5 : x[2] ** 2 <= 5));
    expect(rowsOf(model, vector(-1, 2, 3))).toEqual(['c: 9 ≤ 5']);
    expectClose(dense(model.jacobian(vector(-1, 2, 3))), [0, 0, 6]);
  });

  test.each([
    ['on the left', (excess) => excess <= 5, 4],
    ['on the right', (excess) => 5 >= excess, 4],
    ['in a limit', (excess, x) => x[1] <= 1 + excess, -8],
  ])('a sum that is empty at some points keeps its row, %s', (_name, compare, violation) => {
    const c = ({ x }) => compare(sum(x.filter((v) => v > 4)), x);
    for (const x of [
      [1, 2, 3],
      [7, 2, 3],
    ]) {
      const model = modelOf({ variables: { x }, subjectTo: { c } }, { derivatives });
      const violationAt = (at) =>
        Math.max(
          ...model
            .constraints(at)
            .map((v, i) => (model.rowUpper[i] < Infinity ? v - model.rowUpper[i] : model.rowLower[i] - v)),
        );
      expect(model.derivatives).toBe(derivatives === 'auto' ? 'exact' : derivatives);
      expect(Math.max(violationAt(vector(9, 2, 3)), 0)).toBe(Math.max(violation, 0));
      expect(Math.max(violationAt(vector(0, 2, 3)), 0)).toBe(violation < 0 ? 1 : 0);
      for (const at of [vector(9, 2, 3), vector(0, 2, 3)]) model.verify(at);
    }
  });

  test('a number of rows that changes is an error', () => {
    const model = build(({ x }) => x.filter((v) => v > 0).map((v) => v <= 5));
    expect(() => model.constraints(vector(-1, 2, 3))).toThrow('subjectTo.c returned 3 comparisons at the start and 2');
  });

  test('a relation that changes is an error', () => {
    const model = build(({ x }) => (x[0] > 0 ? x[1] <= 5 : x[1] >= 5));
    expect(() => model.constraints(vector(-1, 2, 3))).toThrow('subjectTo.c has one limit at the start');
  });

  test('a chain of 10,000 rows does not overflow the stack', () => {
    expect(build(({ x }) => range(10_000).reduce((holds, i) => holds && x[0] <= i, true)).rowCount).toBe(10_000);
  });
});

test('a side that is flat near the start still counts where it moves', () => {
  const c = ({ x }) => x[0] <= Math.max(4, x[1]);
  const model = modelOf({ variables, subjectTo: { c } }, { derivatives: 'finite-difference' });
  expect(model.constraints(vector(7, 9, 0))[0] - model.rowUpper[0]).toBe(-2);
});

test('a limit that hides a variable in a package is found out', () => {
  const model = modelOf({ variables, subjectTo: { c: ({ x }) => x[0] <= sum(lib.numbersOnly(x)) } });
  expect(model.derivatives).toBe('finite-difference');
  expectClose(dense(model.jacobian(model.start)), [0, -1, -1]);
});

test('a missing limit is refused at its row', () => {
  const c = ({ x }) => x.map((v, i) => v <= [1, 2][i]);
  expect(() => modelOf({ variables, subjectTo: { c } })).toThrow('subjectTo.c compares with NaN at [2]');
});

test('a cache of the latest point that already holds the start hides no row', () => {
  let at, total;
  const simulate = (x) => {
    if (!at || x.some((v, i) => v !== at[i])) [at, total] = [[...x], sum(x)];
    return total;
  };
  for (const c of [({ x }) => simulate(x) <= 0, ({ x }) => simulate(x) + 1 <= x[0]]) {
    simulate(variables.x);
    expect(rowsOf(modelOf({ variables, subjectTo: { c } }))).toEqual(['c: 6 ≤ 0']);
  }
});

test('constant conditions after a branch stay constant', () => {
  const c = ({ x }) => {
    const excess = sum(x.filter((v) => v > 4));
    return range(3).map((i) => i === 0 || (!(i === 1) ? excess <= 5 : x[i] <= 6));
  };
  const model = modelOf({ variables, subjectTo: { c } });
  expect(model.derivatives).toBe('exact');
  expect(rowsOf(model, vector(9, 2, 3))).toEqual(['c[0]: 0', 'c[1]: 2 ≤ 6', 'c[2]: 9 ≤ 5']);
});

test('a limit that changes with a branch is an error', () => {
  const model = modelOf({ variables, subjectTo: { c: ({ x }) => (x[0] > 0 ? x[1] <= 5 : x[1] <= 6) } });
  expect(() => model.constraints(vector(-1, 2, 3))).toThrow('subjectTo.c has one limit at the start');
});

test('in code that was not compiled, a comparison points to the value form', () => {
  const c = new Function('return ({ x }) => x[0] >= 1')();
  expect(() => modelOf({ variables, subjectTo: { c } })).toThrow(/subjectTo\.c .*value.*karush run/);
  expect(() => modelOf({ variables, subjectTo: { c: c.bind(null) } })).toThrow('subjectTo.c');
});

test('each function knows where it was written', () => {
  const definition = evaluate(
    'const result = { variables: { a: 1 },\n  minimize: ({ a }) => a,\n  subjectTo: { c: ({ a }) => a >= 0 } };',
  );
  const model = modelOf(problem(definition).definition);
  expect(model.objectiveLocation).toEqual({ source: 'model.ts', line: 2, column: 13 });
  expect(model.rowGroups[0].location).toEqual({ source: 'model.ts', line: 3, column: 19 });
});
