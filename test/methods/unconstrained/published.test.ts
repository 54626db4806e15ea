import { method, solve, testProblem } from 'karush';
import { expect, test } from 'vitest';

async function counts(name, size, id, options) {
  const run = await solve(testProblem(name, { size }), { method: method(id, options), stopping: 'paper' });
  expect(run.stop.reason).toBe('converged');
  return [run.iterations, run.evaluations.objective];
}

test.each([
  [10_000, 0, 0, 63, 123],
  [10_000, 0, 9, 59, 80],
  [10_000, 5, 9, 57, 72],
  [10_000, 7, 0, 72, 127],
  [10_000, 7, 9, 47, 63],
  [100_000, 7, 9, 48, 64],
])(
  "Narushima's Tables 2 and 3: n = %i, m = %i, M = %i takes %i/%i",
  async (size, directions, nonmonotoneMemory, ...published) => {
    expect(await counts('extended-rosenbrock', size, 'narushima', { directions, nonmonotoneMemory })).toEqual(
      published,
    );
  },
);

// The paper counts the start as an iteration.
test.each([
  ['quartc', 1000, 2, 2],
  ['raydan-2', 5000, 7, 7],
  ['diagonal-5', 1000, 6, 6],
  ['diagonal-7', 10_000, 7, 7],
  ['chained-tridiagonal-1', 100, 29, 30],
  ['chained-tridiagonal-1', 1000, 29, 30],
  ['dqdrtic', 5000, 40, 40],
])("Saeidian and Peyghami's Table 1: %s, n = %i takes %i/%i", async (name, size, iterations, evaluations) => {
  for (const reference of ['blend', 'max']) {
    expect(await counts(name, size, 'saeidian-peyghami', { reference })).toEqual([iterations - 1, evaluations]);
  }
});

test.each(['saeidian-peyghami', 'yang-limited-memory', 'shi-shen', 'narushima'])(
  '%s solves extended Rosenbrock in 100,000 variables',
  async (id) => {
    const run = await solve(testProblem('extended-rosenbrock', { size: 100_000 }), { method: id });
    expect(run.status).toBe('optimal');
    expect(run.objective).toBeLessThan(1e-6);
  },
);
