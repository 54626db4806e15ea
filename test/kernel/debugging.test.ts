import { afterEach, expect, test } from 'vitest';
import { startKernel } from './client.ts';

const kernel = startKernel();
const none = { rejected: false, undefinedValue: false, restoration: false, conditions: [] };
const valley = `const limit = 3, valley = problem({ variables: { a: -1.2, b: 1 }, minimize: ({ a, b }) => 100 * (b - a * a) ** 2 + (1 - a) ** 2 });
const run = await solve(valley, { method: 'trust-newton' });`;
let cell;

afterEach(() => (kernel.interrupt(), cell.finished()));

function debug(code, breakpoints = {}) {
  cell = kernel.start(code, { debug: { ...none, ...breakpoints } });
  return kernel.until(() => cell.own('paused')[0]);
}

/** The next pause, or the cell's end. */
async function move(action) {
  const seen = cell.own('paused').length;
  await kernel.request('move', { action });
  return kernel.until(() => cell.own('paused')[seen] ?? cell.own('done')[0]);
}

const evaluate = async (expression) => (await kernel.request('evaluate', { expression })).value;
const open = async ({ reference }, page = {}) => {
  const children = await kernel.request('variables', { reference, ...page });
  return Object.fromEntries(children.map((child) => [child.name, child]));
};
const scope = (pause, name) => open(pause.scopes.find((one) => one.name === name));

test('a solve pauses at its start, moves a step at a time, and ends as it would have', async () => {
  expect(await debug(valley)).toMatchObject({
    reason: 'entry',
    iteration: 0,
    location: { source: cell.source, line: 2 },
  });
  expect(await move('step')).toMatchObject({ reason: 'step', iteration: 1 });
  expect(cell.views('run')).toMatchObject([{ state: 'paused', trace: { total: 2 } }]);
  expect(await move('continue')).toMatchObject({ type: 'done', outcome: 'ok' });
  const same = "JSON.stringify(run.trace) === JSON.stringify((await solve(valley, { method: 'trust-newton' })).trace)";
  expect(await kernel.value(same)).toBe('true');
});

test("scopes hold the point, the gradient, constraints and shadow prices, in the user's names and signs", async () => {
  const pause = await debug(
    `await solve(problem({ variables: { u: 1, v: range(300).map((i) => i) }, maximize: ({ u, v }) => 3 * u - sum(v.map((e) => e * e)),
      subjectTo: { cap: ({ u }) => u <= 2 } }))`,
    { conditions: ['kkt.stationarity + kkt.complementarity < 1e-5'] },
  );
  const { v } = await scope(pause, 'Point');
  expect(v.indexed).toBe(300);
  expect(Object.values(await open(v, { filter: 'indexed', start: 200, count: 2 })).map(({ value }) => value)).toEqual([
    '200',
    '201',
  ]);
  expect((await scope(pause, 'Gradient')).u.value).toBe('3');
  const rows = await open((await scope(pause, 'Constraints')).cap);
  expect(await open(rows[0])).toMatchObject({ value: { value: '1' }, upper: { value: '2' } });
  const late = await move('continue');
  expect(Number((await open((await scope(late, 'Multipliers')).constraints)).cap.value)).toBeCloseTo(3, 3);
  expect(await scope(late, 'Method')).toHaveProperty('barrier');
  expect(await scope(late, 'Residuals')).toHaveProperty('feasibility');
});

test('expressions see the iteration, the variables of the problem and those of the notebook', async () => {
  await debug(valley);
  expect(await evaluate('[index, x.a, b, limit, norm([3, 4]), ratio]')).toBe('[ 0, -1.2, 1, 3, 5, undefined ]');
  await expect(evaluate('nothing')).rejects.toThrow('nothing is not defined');
  await expect(evaluate('a = 1')).rejects.toThrow('cannot be changed');
});

test('the parts of a large run that are made when read show and open as values', async () => {
  await kernel.value(`const wide = await solve(problem({ variables: { v: { start: range(600).map(() => 2), lower: 1 } },
    minimize: ({ v }) => sum(v.map((e) => (e - 1.5) ** 4)), subjectTo: { caps: ({ v }) => v.map((e) => e <= 3) } }))`);
  const pause = await debug(
    'await solve(problem({ variables: { v: range(600).map(() => 2) }, minimize: ({ v }) => sum(v), subjectTo: { floors: ({ v }) => v.map((e) => e >= 1) } }))',
  );
  expect((await scope(pause, 'Constraints')).floors.indexed).toBe(600);
  const parts = await open(await kernel.request('evaluate', { expression: 'wide' }));
  expect(parts.bounds.value).toMatch(/^\{ v: \[ \[Object\], .* 594 more items \] \}$/);
  expect((await open(parts.constraints)).caps.indexed).toBe(600);
  const [step] = Object.values(await open(parts.trace, { filter: 'indexed', start: 0, count: 1 }));
  expect((await open((await open(step)).x)).v.value).toMatch(/^\[ 2, 2, /);
  // A preview lists six entries.
  const unbuilt = "Object.getOwnPropertyDescriptor(wide.trace[6], 'x').get !== undefined";
  expect(await evaluate(unbuilt)).toBe('true');
});

test('a typed array opens by the page, up to its end', async () => {
  await debug(valley);
  const list = await kernel.request('evaluate', { expression: 'Float64Array.of(5, 6, 7)' });
  const page = await open(list, { filter: 'indexed', start: 1, count: 100 });
  expect([list.indexed, ...Object.values(page).map(({ value }) => value)]).toEqual([3, '6', '7']);
});

test('in a sweep, each solve pauses at its start, and expressions see how far the loop has come', async () => {
  await debug(
    'let turn = 0; while (++turn < 3) await solve(problem({ variables: { x: 1 }, minimize: ({ x }) => x * x }))',
  );
  expect(await evaluate('turn')).toBe('1');
  expect((await move('continue')).reason).toBe('entry');
  expect(await evaluate('turn')).toBe('2');
});

test('it breaks on a rejected step, and on a condition that is set while it is paused', async () => {
  await debug(valley, { rejected: true });
  expect((await move('continue')).description).toMatch(/was rejected/);
  expect(await evaluate('outcome')).toBe("'rejected'");
  await kernel.request('breakpoints', { ...none, conditions: ['objective < 1e-3'] });
  await move('continue');
  expect(Number(await evaluate('objective'))).toBeLessThan(1e-3);
});

test('a faulty condition pauses once to say so', async () => {
  expect((await debug(valley, { conditions: ['kkt.'] })).description).toContain('The condition kkt. failed');
  expect((await move('continue')).type).toBe('done');
});

test('it breaks at the operation that is undefined', async () => {
  await debug(
    "await solve(problem({ variables: { x: 30 }, minimize: ({ x }) =>\n x - Math.log(x) }), { method: 'trust-newton' })",
    { undefinedValue: true },
  );
  const pause = await move('continue');
  expect(pause.description).toMatch(/undefined value: log\(/);
  expect(pause.location).toMatchObject({ source: cell.source, line: 2 });
});

test('it breaks on entering restoration, and not on staying there', async () => {
  await debug(
    `await solve(problem({ variables: { x: 3, y: 1 }, minimize: ({ x, y }) => x + y,
      subjectTo: { disc: ({ x, y }) => x * x + y * y <= 1, far: ({ x }) => x >= 2 } }), { method: 'interior-point' })`,
    { restoration: true },
  );
  const { iteration } = await move('continue');
  expect(await evaluate('details.phase')).toBe("'restoration'");
  expect(await move('step')).toMatchObject({ reason: 'step', iteration: iteration + 1 });
});

test('Pause holds a running solve, and Stop then ends it with its best point', async () => {
  const nap = 'Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 5)';
  await debug(valley.replace("'trust-newton'", `'narushima', onIteration: () => ${nap}`).replace('100', '1e6'));
  await kernel.request('move', { action: 'continue' });
  expect((await move('pause')).reason).toBe('pause');
  kernel.interrupt();
  expect((await cell.finished()).outcome).toBe('stopped');
  expect(await kernel.value('run.stop.reason')).toBe("'interrupted'");
});

test('Stop ends an expression that never returns', async () => {
  await debug(valley);
  const endless = evaluate('(() => { for (;;); })()');
  kernel.interrupt();
  await expect(endless).rejects.toThrow('Stopped');
});
