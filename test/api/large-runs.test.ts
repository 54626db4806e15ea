import { inspect } from 'node:util';
import { expect, test } from 'vitest';
import { problem, range, solve, sum } from 'karush';

const n = 600;
const solved = () =>
  solve(
    problem({
      variables: { x: { start: range(n).map(() => 2), lower: 1 } },
      minimize: ({ x }) => sum(n, (i) => x[i] ** 2),
      subjectTo: { rising: ({ x }) => range(n - 1).map((i) => x[i + 1] >= x[i] - 1) },
    }),
  );

test.each([
  ['as they are', (run) => run],
  ['through JSON', (run) => JSON.parse(JSON.stringify(run))],
  ['cloned', structuredClone],
  ['frozen', (run) => ([run.bounds, run.constraints, run.trace.at(-1)].forEach(Object.freeze), run)],
])('the rows and points of a large run can be read %s', async (_, copy) => {
  const { bounds, constraints, trace } = copy(await solved());
  expect(bounds.x).toBe(bounds.x);
  expect(bounds.x[n - 1]).toMatchObject({ label: `x[${n - 1}]`, active: true, multiplier: expect.closeTo(2, 5) });
  expect(constraints.rising).toHaveLength(n - 1);
  expect(trace.at(-1).x.x[0]).toBeCloseTo(1, 6);
});

test('they print as values, and can be replaced', async () => {
  const { bounds, trace } = await solved();
  expect(inspect(bounds)).toContain("label: 'x[0]'");
  trace[0].x = 'mine';
  expect(trace[0].x).toBe('mine');
});
