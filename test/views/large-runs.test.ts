import { multistart, problem, range, solve, sum } from 'karush';
import { expect, test } from 'vitest';
import { renderValue } from '../../src/views/index.ts';
import { ask, banana, shown } from './support.ts';

const n = 600;
const start = range(n).map(() => 2);
const floored = problem({
  variables: { held: { start: 7, lower: 7, upper: 7 }, x: { start, lower: 1 } },
  minimize: ({ x }) => sum(n, (i) => x[i] ** 2),
  subjectTo: { caps: ({ x }) => x.map((entry) => entry <= 3) },
});
const chain = problem({ variables: { x: start }, minimize: ({ x }) => sum(n - 1, (i) => banana(x[i], x[i + 1])) });

const longRun = () => solve(chain, { method: 'l-bfgs', maxIterations: 40 });
const isBuilt = (holder, key) => 'value' in Object.getOwnPropertyDescriptor(holder, key);
const builtPoints = ({ trace }) => trace.filter((step) => isBuilt(step, 'x')).length;

test.each([
  ['bounds', (run) => run.bounds, "label: 'x[0]'"],
  ['constraints', (run) => run.constraints, "label: 'caps[0]'"],
  ['step', (run) => run.trace[0], '500 more items'],
  ['parts in an object', (run) => ({ run }), '500 more items'],
])("a large run's %s can be a cell's value", async (_, part, expected) => {
  const text = renderValue(part(await solve(floored)))['text/plain'];
  expect(text).toContain(expected);
  expect(text).not.toMatch(/Getter|Symbol/);
});

test("a large run's output and the inspector's rows build no point of its trace", async () => {
  const run = await longRun();
  expect(shown(run).solution.variables.total).toBe(n);
  const rows = (more) => ask(run, { kind: 'rows', table: 'variables', filter: '', offset: n - 1, count: 1, ...more });
  expect(rows().result.rows).toMatchObject([{ label: 'x[599]', value: run.x.x[n - 1] }]);
  expect(rows({ iteration: 0 }).result.rows).toMatchObject([{ label: 'x[599]', value: 2 }]);
  expect(builtPoints(run)).toBe(0);
});

test.each([
  ['variables', 'bounds', 'x'],
  ['constraints', 'constraints', 'caps'],
])('the output of a large run lists its %s without building their rows', async (family, field, name) => {
  const run = await solve(floored);
  const { position, label, value, lower, upper, active, multiplier } = shown(run).solution[family];
  expect(isBuilt(run[field], name)).toBe(false);
  expect(position.length).toBeGreaterThan(10);
  const rows = position.map((_, k) => {
    const limits = { lower: lower[k], upper: upper[k], active: active[k] !== '' };
    return { label: label[k], value: value[k], ...limits, multiplier: multiplier[k], violation: 0 };
  });
  const all = Object.values(run[field]).flat();
  expect(rows).toEqual(position.map((place) => all[place]));
});

test('a table of a long trace builds only its first points and its last', async () => {
  const run = await longRun();
  const { values } = shown(run.trace).columns.items.find(({ name }) => name === 'x');
  expect([values[0], values[30], values.at(-1)]).toEqual([
    expect.stringMatching(/^\{ x: \[ 2, 2, /),
    '{ … }',
    expect.stringContaining(String(run.x.x[0])),
  ]);
  expect(builtPoints(run)).toBe(21);
});

test("a table shows every value of the user's own getters", () => {
  const records = range(30).map((k) => Object.defineProperty({}, 'k', { get: () => k, enumerable: true }));
  expect(shown(records).columns.items[0].values).toEqual(range(30));
});

test('a multistart shows its first variables without building the rows of all', async () => {
  const result = await multistart(floored, { starts: 2 });
  const { labels, optima } = shown(result);
  expect(labels).toEqual({ total: n + 1, items: ['held', ...range(7).map((i) => `x[${i}]`)] });
  expect(optima.items[0].x).toEqual([7, ...result.best.x.x.slice(0, 7)]);
  expect(isBuilt(result.best.bounds, 'x')).toBe(false);
});
