import { customMethod, dot, norm, solve, testProblem } from 'karush';
import { expect, test } from 'vitest';

const choices = {
  curvature: ['exact', 'bfgs', 'damped-bfgs', 'modified-bfgs', 'limited-memory', 'scalar'],
  step: ['exact', 'dogleg', 'subspace', 'gradient-path', 'conjugate-gradient', 'cauchy'],
  reference: ['monotone', 'max', 'mean', 'blend', 'dai-zhang', 'zhang-hager'],
  afterPoorStep: ['shrink', 'armijo', 'wolfe'],
  radius: ['banded', 'adaptive'],
};
const small = testProblem('extended-denschnb', { size: 2 });

test('every pair of named parts works together', async () => {
  const named = Object.entries(choices).flatMap(([name, values]) => values.map((value) => [name, value]));
  for (const first of named) {
    for (const second of named.filter(([name]) => name > first[0])) {
      const method = customMethod(Object.fromEntries([first, second]));
      const run = await solve(small, { method });
      expect([run.status, run.objective], method.label).toEqual(['optimal', expect.closeTo(0, 10)]);
    }
  }
});

test('each named part changes the iterates or the reference value', async () => {
  for (const [name, values] of Object.entries(choices)) {
    const paths = new Set();
    for (const value of values) {
      const options = { method: customMethod({ [name]: value }), maxIterations: 40 };
      const runs = [await solve(testProblem('wood'), options), await solve(testProblem('box-3d'), options)];
      paths.add(runs.map(({ trace }) => trace.map(({ objective, details }) => [objective, details.reference])).join());
    }
    expect(paths.size, name).toBe(values.length);
  }
});

test('own parts that restate named ones take the same steps, and add their columns', async () => {
  const own = customMethod({
    label: 'mine',
    step: ({ gradient, radius, multiply }) => {
      const curvature = dot(gradient, multiply(gradient));
      const t = Math.min(radius / norm(gradient), curvature > 0 ? dot(gradient, gradient) / curvature : Infinity);
      return { step: gradient.map((g) => -t * g), details: { t } };
    },
    reference: (objectives) => Math.max(...objectives.slice(-6)),
    radius: ({ radius, ratio, stepNorm }) => (ratio >= 0.75 ? 2 * radius : ratio >= 0.25 ? radius : stepNorm / 4),
  });
  const [mine, named] = await Promise.all(
    [own, customMethod({ step: 'cauchy', reference: 'max' })].map((method) =>
      solve(testProblem('beale'), { method, maxIterations: 15 }),
    ),
  );
  expect(mine.trace.map(({ objective }) => objective)).toEqual(
    named.trace.map(({ objective }) => expect.closeTo(objective, 8)),
  );
  expect([own.label, mine.trace[1].details.t]).toEqual(['mine', expect.any(Number)]);
});

test('an own curvature starts afresh in each solve, and sees every accepted step', async () => {
  const updates = [];
  const method = customMethod({
    curvature: () => {
      const solveIndex = updates.push(0) - 1;
      let gamma = 1;
      return {
        multiply: (v) => v.map((entry) => gamma * entry),
        update({ step, gradientChange }) {
          updates[solveIndex]++;
          gamma = norm(gradientChange) / norm(step);
        },
      };
    },
  });
  const runs = [await solve(small, { method }), await solve(small, { method })];
  expect(runs.map(({ status, iterations }) => [status, iterations - 1])).toEqual(
    updates.map((count) => ['optimal', count]),
  );
});

test('a radius rule that never shrinks ends as stalled', async () => {
  const run = await solve(testProblem('rosenbrock'), { method: customMethod({ radius: () => 100 }) });
  expect(run.stop.reason).toBe('stalled');
});

test('parts without a dense matrix take a large problem, and the others refuse it', async () => {
  const large = testProblem('raydan-2', { size: 5000 });
  expect((await solve(large, { method: customMethod({ curvature: 'limited-memory' }) })).status).toBe('optimal');
  await expect(solve(large, { method: customMethod({ curvature: 'bfgs' }) })).rejects.toThrow(/at most 500/);
  await expect(solve(large, { method: customMethod({ step: ({ matrix }) => matrix()[0] }) })).rejects.toThrow(
    /use multiply/,
  );
});

test.each([
  [{ stepp: 'exact' }, /Did you mean 'step'/],
  [{ step: 'newton' }, /step of customMethod, unless it is a function, must be 'exact' or/],
  [{ afterPoorStep: () => 1 }, /must be 'shrink' or/],
  [{ initialRadius: -1 }, /above 0/],
  [{ label: 3 }, /label/],
  ['bfgs', /object of parts/],
])('%o is refused at once', (parts, message) => {
  expect(() => customMethod(parts)).toThrow(message);
});

test.each([
  [{ step: () => [0.1] }, /step part .* 2 finite numbers, but its length is 1/],
  [{ step: () => [NaN, 0] }, /entry 0 is NaN/],
  [{ step: () => [3, 4] }, /within the radius, 1, but its step has length 5/],
  [{ step: async () => [0, 0] }, /cannot be async/],
  [{ step: () => ({ step: [0.1, 0], details: { list: [] } }) }, /list is an array/],
  [{ reference: () => undefined }, /reference part .* finite number/],
  [{ reference: () => -1 }, /at least the newest objective/],
  [{ radius: () => 0 }, /radius part .* positive number/],
  [{ curvature: () => ({}) }, /multiply function/],
  [{ curvature: () => ({ multiply: () => 1 }) }, /curvature part .* array of 2/],
])('a part that breaks its contract is named: %#', async (parts, message) => {
  await expect(solve(small, { method: customMethod(parts) })).rejects.toThrow(message);
});
