import { runInNewContext } from 'node:vm';
import { expect, test } from 'vitest';
import { FactorTooLargeError, createSymmetricSolver } from '../../src/linalg/ldl/index.ts';
import { seededRandom } from '../../src/linalg/random.ts';
import { emptyPattern, fullPattern, multiplySymmetric } from '../../src/linalg/sparse.ts';
import { filled, normInf, subtract } from '../../src/linalg/vector.ts';
import { type Entry, factorAndSolve, gridEntries, randomEntries, range, symmetric } from './ldl-matrices.ts';

const grid = (...sides: number[]) =>
  symmetric(
    sides.reduce((a, b) => a * b),
    gridEntries(sides),
  );

test('empty, 1 × 1 and all-zero matrices are factored', () => {
  expect(factorAndSolve(symmetric(0, [])).inertia).toEqual({ positive: 0, negative: 0, zero: 0 });
  for (const value of [-1e-300, -3, -1e300]) {
    const { inertia, solution } = factorAndSolve(symmetric(1, [[0, 0, value]]));
    expect(inertia).toEqual({ positive: 0, negative: 1, zero: 0 });
    expect(solution[0]).toBeCloseTo(1, 14);
  }
  const { solver } = factorAndSolve(symmetric(3, []));
  expect(solver.zeroPivots()).toEqual([0, 1, 2]);
  expect(solver.solveRefined(filled(3, 1))).toEqual({ solution: filled(3, 0), backwardError: 1 });
});

test('an inconsistent singular system has a large backward error', () => {
  const solver = createSymmetricSolver(fullPattern(2, 2, true));
  expect(solver.factor(filled(3, 1)).zero).toBe(1);
  expect(solver.solveRefined(Float64Array.of(1, 2)).backwardError).toBeGreaterThan(0.1);
});

test.each([NaN, Infinity])('%d in the matrix or the right side is reported, and does no lasting harm', (bad) => {
  const { pattern, values } = grid(30, 30);
  const solver = createSymmetricSolver(pattern);
  expect(solver.factor(values.with(100, bad))).toEqual({ positive: 0, negative: 0, zero: 900 });
  expect(solver.solveRefined(filled(900, 1))).toEqual({ solution: filled(900, NaN), backwardError: Infinity });
  expect(solver.factor(values).positive).toBe(900);
  expect(solver.solveRefined(filled(900, 1).with(5, bad)).backwardError).toBe(Infinity);
  expect(solver.solveRefined(filled(900, 1)).backwardError).toBeLessThan(1e-14);
});

test('misuse is named', () => {
  expect(() => createSymmetricSolver(emptyPattern(2, 3))).toThrow('2 by 3');
  expect(() => createSymmetricSolver(fullPattern(2, 2))).toThrow('Row 0 of a lower triangle');
  const solver = createSymmetricSolver(fullPattern(2, 2, true));
  expect(() => solver.solve(filled(2, 1))).toThrow('not been factored');
  expect(() => solver.factor(filled(4, 1))).toThrow('Expected 3 matrix entries');
  solver.factor(filled(3, 1));
  expect(() => solver.solve(filled(1, 1))).toThrow('Expected 2 entries');
});

test('thousands of solvers, used in turns, keep their own factors', () => {
  const solvers = range(3000).map((k) => {
    const matrix = symmetric(1 + (k % 20), gridEntries([1 + (k % 20)], -k));
    return { matrix, solver: createSymmetricSolver(matrix.pattern) };
  });
  for (const { matrix, solver } of solvers) solver.factor(matrix.values);
  for (const { matrix, solver } of solvers) {
    const ones = filled(matrix.pattern.rowCount, 1);
    expect(normInf(subtract(solver.solve(multiplySymmetric(matrix, ones)), ones))).toBeLessThan(1e-12);
  }
});

test('a checkpoint can stop the work inside one dense front, and the solver can be used again', () => {
  const pattern = fullPattern(900, 900, true);
  const random = seededRandom(1);
  const values = Float64Array.from(pattern.columns, () => random() - 0.5);
  const solver = createSymmetricSolver(pattern);
  const inertia = solver.factor(values);
  let calls = 0;
  const checkpoint = () => {
    if (++calls === 6) throw new Error('stop');
  };
  expect(() => solver.factor(values, { checkpoint })).toThrow('stop');
  expect(() => solver.solve(filled(900, 1))).toThrow('stopped');
  expect(solver.factor(values)).toEqual(inertia);
  expect(solver.solveRefined(filled(900, 1)).backwardError).toBeLessThan(1e-14);
});

test('the work stops early exactly when there are more negative eigenvalues than allowed', () => {
  const { pattern, values } = symmetric(1600, gridEntries([40, 40], 1.2345));
  const solver = createSymmetricSolver(pattern);
  const inertia = solver.factor(values);
  expect(solver.factor(values, { mostNegative: inertia.negative - 1 }).negative).toBe(inertia.negative);
  expect(solver.factor(values, { mostNegative: 0 })).toEqual({ positive: 0, negative: 1, zero: 0 });
  expect(() => solver.solve(filled(1600, 1))).toThrow('stopped');
  expect(solver.factor(values, { mostNegative: inertia.negative })).toEqual(inertia);
  expect(solver.solveRefined(filled(1600, 1)).backwardError).toBeLessThan(1e-14);
});

test('terminating execution at any moment leaves other solvers intact', () => {
  const { solver, solution } = factorAndSolve(grid(5, 5));
  const rightSide = multiplySymmetric(grid(5, 5), solution);
  const expected = solver.solve(rightSide);
  const other = grid(6, 6, 6);
  const work = () => {
    createSymmetricSolver(other.pattern).factor(other.values);
    solver.solve(rightSide);
  };
  for (const timeout of range(20)) {
    expect(() => runInNewContext('for (;;) work();', { work }, { timeout: timeout + 1 })).toThrow('timed out');
    expect(solver.solve(rightSide)).toEqual(expected);
    expect(factorAndSolve(other).residual).toBeLessThan(1e-13);
  }
});

test('a factor past the memory limit is predicted, and refused before any arithmetic', () => {
  const size = 70_000;
  const { pattern, values } = symmetric(size, randomEntries(seededRandom(1), size, 6, 1));
  const solver = createSymmetricSolver(pattern);
  expect(8 * solver.factorEntries).toBeGreaterThan(2 ** 31);
  expect(() => solver.factor(values)).toThrow(FactorTooLargeError);
  expect(() => solver.factor(values)).toThrow('the limit is 2.0 GiB');
});

test('the orderings fill about as little as nested dissection does in theory', () => {
  // George (1973): 31/4 n² log₂ n entries on an n × n mesh. The natural order of the cube needs 30⁷ = 2e10 flops.
  expect(createSymmetricSolver(grid(128, 128).pattern).factorEntries).toBeLessThan(0.6 * 7.75 * 128 ** 2 * 7);
  expect(createSymmetricSolver(grid(30, 30, 30).pattern).factorFlops).toBeLessThan(3.3e9);
});

test('a discretized equation with no objective is solved accurately, every time that it is factored', () => {
  // No diagonal at all, so pivots are delayed until the solver reorders.
  const n = 60 * 60;
  const entries = gridEntries([60, 60]).flatMap(([i, j, value]): Entry[] => {
    const half: Entry = [n + i, j, value];
    return i === j ? [half] : [half, [n + j, i, value]];
  });
  const matrix = symmetric(2 * n, entries);
  const solver = createSymmetricSolver(matrix.pattern);
  const ones = filled(2 * n, 1);
  for (const round of range(5)) {
    expect(solver.factor(matrix.values), `round ${round}`).toEqual({ positive: n, negative: n, zero: 0 });
    const { solution } = solver.solveRefined(multiplySymmetric(matrix, ones));
    expect(normInf(subtract(solution, ones))).toBeLessThan(1e-9);
  }
});
