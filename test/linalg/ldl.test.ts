import { describe, expect, test } from 'vitest';
import { seededRandom } from '../../src/linalg/random.ts';
import {
  type Entry,
  type Random,
  factorAndSolve,
  gridEntries,
  inertiaByEigenvalues,
  integer,
  jacobianEntries,
  randomEntries,
  range,
  signed,
  symmetric,
} from './ldl-matrices.ts';

function forSeeds(count: number, check: (random: Random, label: string) => void) {
  for (const seed of range(count)) check(seededRandom(seed), `seed ${seed}`);
}

const families: Record<string, (random: Random) => [number, Entry[]]> = {
  sparse(random) {
    const size = 1 + integer(random, 60);
    return [size, randomEntries(random, size, 1 + integer(random, 3), random())];
  },
  'zero-diagonal'(random) {
    const size = 1 + integer(random, 60);
    return [size, randomEntries(random, size, 1 + integer(random, 3), 0)];
  },
  dense(random) {
    const size = 1 + integer(random, 120);
    return [size, randomEntries(random, size, size >> 1, random())];
  },
  'low-rank'(random) {
    const size = 2 + integer(random, 25);
    const entries = range(1 + integer(random, size)).flatMap(() => {
      const vector = range(size).map(() => signed(random) / 2);
      const weight = signed(random);
      return range(size).flatMap((i) => range(i + 1).map((j): Entry => [i, j, weight * vector[i] * vector[j]]));
    });
    return [size, entries];
  },
  'indefinite KKT'(random) {
    const n = 1 + integer(random, 40);
    const m = integer(random, 1.5 * n);
    return [n + m, [...randomEntries(random, n, integer(random, 2), random()), ...jacobianEntries(random, n, m)]];
  },
};

describe.each([undefined, 0.5])('with pivot threshold %s', (threshold) => {
  test.each(Object.keys(families))('%s matrices have the inertia of their eigenvalues, and are solved', (family) => {
    let judged = 0;
    forSeeds(120, (random, label) => {
      const [size, entries] = families[family](random);
      const expected = inertiaByEigenvalues(size, entries);
      if (!expected) return;
      judged++;
      const { solver, inertia, residual } = factorAndSolve(symmetric(size, entries), threshold);
      expect(inertia, label).toEqual(expected);
      expect(solver.zeroPivots(), label).toHaveLength(expected.zero);
      expect(residual, label).toBeLessThan(1e-10);
    });
    expect(judged).toBeGreaterThan(100);
  });
});

test('scaling rows and columns by up to 1e±10 keeps the inertia of a matrix with a full diagonal', () => {
  forSeeds(100, (random, label) => {
    const size = 1 + integer(random, 40);
    const entries = randomEntries(random, size, 2, 1);
    const scales = range(size).map(() => 10 ** (20 * random() - 10));
    const scaled = entries.map(([i, j, value]): Entry => [i, j, value * scales[i] * scales[j]]);
    const { inertia, backwardError } = factorAndSolve(symmetric(size, scaled));
    expect(inertia, label).toEqual(inertiaByEigenvalues(size, entries));
    expect(backwardError, label).toBeLessThan(1e-14);
  });
});

test('barrier terms from 1e-20 to 1e20 at a nondegenerate point give no zero pivots', () => {
  forSeeds(200, (random, label) => {
    const n = 2 + integer(random, 100);
    const m = integer(random, n);
    const barrier = range(n).map((i): Entry => [i, i, 10 ** ((i < m ? -20 : 20) * random())]);
    const { inertia, backwardError } = factorAndSolve(symmetric(n + m, [...barrier, ...jacobianEntries(random, n, m)]));
    expect(inertia, label).toEqual({ positive: n, negative: m, zero: 0 });
    expect(backwardError, label).toBeLessThan(1e-14);
  });
});

test('a tiny pivot that comes from no cancellation is not a zero', () => {
  // Two variables with barrier terms of 1e-20 share a constraint, so the reduced Hessian is 2e-20.
  const matrix = symmetric(3, [
    [0, 0, 1e-20],
    [1, 1, 1e-20],
    [2, 0, 1],
    [2, 1, 1],
  ]);
  const { solver, inertia } = factorAndSolve(matrix);
  expect(inertia).toEqual({ positive: 2, negative: 1, zero: 0 });
  expect(solver.solve(Float64Array.of(1e-20, -1e-20, 0))[0]).toBeCloseTo(1, 12);
});

test.each([0, 3])('each dependent constraint gives one zero pivot, with curvatures within 1e±%i', (decades) => {
  forSeeds(200, (random, label) => {
    const n = 4 + integer(random, 100);
    const m = 2 + integer(random, n - 2);
    const extra = 1 + integer(random, 4);
    const jacobian = jacobianEntries(random, n, m);
    const combinations = range(3 * extra).flatMap((k) => {
      const [row, weight] = [n + integer(random, m), signed(random)];
      return jacobian.filter(([i]) => i === row).map(([, j, value]): Entry => [n + m + (k % extra), j, weight * value]);
    });
    const hessian = range(n).map((i): Entry => [i, i, 10 ** (decades * (2 * random() - 1))]);
    const { solver, inertia } = factorAndSolve(symmetric(n + m + extra, [...hessian, ...jacobian, ...combinations]));
    expect(inertia, label).toEqual({ positive: n, negative: m, zero: extra });
    expect(Math.min(...solver.zeroPivots()), label).toBeGreaterThanOrEqual(n);
  });
});

test.each([[[70, 71]], [[24, 25, 26]]])('a shifted Laplacian on a grid of %j has its known inertia', (sides) => {
  const shift = 1.2345;
  const eigenvalues = sides.reduce(
    (sums, side) =>
      sums.flatMap((sum) => range(side).map((k) => sum + 2 - 2 * Math.cos(((k + 1) * Math.PI) / (side + 1)))),
    [0],
  );
  const negative = eigenvalues.filter((value) => value < shift).length;
  const { inertia, residual } = factorAndSolve(symmetric(eigenvalues.length, gridEntries(sides, shift)));
  expect(inertia).toEqual({ positive: eigenvalues.length - negative, negative, zero: 0 });
  expect(residual).toBeLessThan(1e-12);
});

test.each([
  [6000, 400, 1],
  [3000, 200, 0.5],
  [600, 400, 1],
])('%i variables under %i dense constraints cost about one Schur complement', (n, m, density) => {
  const random = seededRandom(n);
  const rows = range(m).map(() => range(n).filter(() => random() < density));
  const pattern = {
    rowCount: n + m,
    columnCount: n + m,
    rowStart: Int32Array.from(range(n + m + 1)),
    columns: Int32Array.from(range(n).concat(...rows)),
  };
  rows.forEach((row, r) => (pattern.rowStart[n + r + 1] = pattern.rowStart[n + r] + row.length));
  const values = Float64Array.from(pattern.columns, (_, k) => (k < n ? 1 + random() : signed(random)));
  const { solver, inertia, residual } = factorAndSolve({ pattern, values });
  expect(solver.factorFlops).toBeLessThan(1.5 * (n * m * m + m ** 3 / 3));
  expect(inertia).toEqual({ positive: n, negative: m, zero: 0 });
  expect(residual).toBeLessThan(1e-12);
});

test.each([1, 1e-12, 0])('a dense row over a diagonal of %d stays sparse', (diagonal) => {
  const n = 50_000;
  const entries = range(n).flatMap((i): Entry[] => [
    [i, i, diagonal],
    [n, i, 1 + (i % 3)],
  ]);
  const { solver, inertia, backwardError } = factorAndSolve(symmetric(n + 1, entries));
  expect(solver.factorEntries).toBeLessThan(3 * n);
  expect(inertia).toEqual({ positive: diagonal ? n : 1, negative: 1, zero: diagonal ? 0 : n - 1 });
  expect(backwardError).toBeLessThan(1e-12);
});
