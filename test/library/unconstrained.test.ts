import { listTestProblems, solve, testProblem } from 'karush';
import { expect, test } from 'vitest';

const unconstrained = listTestProblems().filter(({ constrained }) => !constrained);

test.each(unconstrained)('$name has exact derivatives, and its stated optimum is a solution', async ({ name }) => {
  const defined = testProblem(name);
  const run = await solve(defined);
  expect([run.derivatives, run.status]).toEqual(['exact', 'optimal']);
  const errors = [defined.optimum, ...defined.localOptima].map(
    (known) => Math.abs(run.objective - known) / (Math.abs(known) || 1e-3),
  );
  expect(Math.min(...errors)).toBeLessThan(1e-5);
});

test.each(['chained-tridiagonal-1', 'edensch', 'linear-rank-1', 'linear-rank-1-zeros', 'diagonal-2', 'extended-psc1'])(
  'the optimum of %s holds at another size',
  async (name) => {
    const defined = testProblem(name, { size: 30 });
    expect(defined.definition.variables.x).toHaveLength(30);
    expect((await solve(defined, { method: 'trust-newton' })).objective).toBeCloseTo(defined.optimum, 5);
  },
);

test.each([
  [['rosenbrok'], /Similar names: rosenbrock/],
  [['toString'], /no test problem/],
  [['wood', { size: 8 }], /one size only/],
  [['extended-powell', { size: 10 }], /multiple of 4/],
  [['watson', { size: 40 }], /from 2 to 31/],
  [['tridia', { size: 1e9 }], /to 1000000/],
  [['tridia', { n: 5 }], /only option/],
  [['tridia', 5], /only option/],
])('testProblem(%j) names the cause', (args, message) => {
  expect(() => testProblem(...args)).toThrow(message);
});
