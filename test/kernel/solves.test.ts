import { expect, test } from 'vitest';
import { createFolder, startKernel } from './client.ts';

const kernel = startKernel(createFolder(), ['--expose-gc']);
const ready = kernel.value(`
  const valley = problem({ name: 'valley', variables: { a: -1.2, b: 1 }, minimize: ({ a, b }) => 100 * (b - a * a) ** 2 + (1 - a) ** 2 });
  const bowl = (centre: number) => problem({ variables: { x: 0 }, minimize: ({ x }) => (x - centre) ** 2 + centre });`);
const run = async (code, options) => (await ready, kernel.run(code, options));

test.each([
  ['await solve(valley)', 1],
  ['solve(valley)', 1],
  ['const kept = await solve(valley)', 1],
  ['const quiet = await solve(valley, { display: false })', 0],
  ['await solve(valley, { display: false })', 1],
  ['await Promise.all([solve(valley), solve(bowl(1))]).then(() => {})', 2],
])('%s shows each run once', async (code, count) => {
  const cell = await run(code);
  expect(cell.outputs).toHaveLength(count);
  expect(cell.views('run').map(({ verdict }) => verdict.status)).toEqual(Array(count).fill('optimal'));
});

test('a solve is drawn while the thread is busy, and then finished in the same place', async () => {
  await ready;
  const cell = kernel.start(`const { existsSync } = await import('node:fs');
    await solve(valley, { onIteration({ index }) {
      if (index === 2) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 200);
      while (index === 3 && !existsSync('seen'));
    } })`);
  await kernel.until(() => cell.views('run')[0]?.state === 'running');
  kernel.folder.write({ seen: '' });
  await cell.finished();
  expect(cell.views('run').map(({ state }) => state)).toEqual(['finished']);
});

test('a stepper shows its state in whichever cell moves it', async () => {
  const states = async (code) => (await run(code)).views('run').map(({ state, trace }) => [state, trace.total]);
  expect(await states('const stepper = await debug(valley); stepper')).toEqual([['paused', 1]]);
  expect(await states('await stepper.step(2); stepper')).toEqual([['paused', 3]]);
  expect(await states('await stepper.finish()')).toEqual([['finished', expect.any(Number)]]);
});

test('a thousand solves fold to the first ten, a summary and the last, and leave nothing behind', async () => {
  const sweep = 'for (let k = 1; k <= 1000; k++) { console.log(k); await solve(bowl(k)) }';
  const heap = async () =>
    Number(await kernel.value('gc(); await new Promise(setImmediate); gc(); process.memoryUsage().heapUsed'));
  const cell = await run(sweep, { source: 'sweep' });
  expect(cell.views('run').map(({ objective }) => Math.round(objective))).toEqual([
    1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 1000,
  ]);
  expect(cell.views('batch').map(({ counts }) => counts)).toEqual([[{ status: 'optimal', count: 1000 }]]);
  expect(cell.outputs.length).toBeLessThan(30);
  const before = await heap();
  await run(sweep, { source: 'sweep' });
  // One solve's state alone is over 10 kB.
  expect((await heap()) - before).toBeLessThan(3e6);
});

test('the inspector can ask about a shown solve', async () => {
  const [{ solve, trace }] = (await run('await solve(valley)')).views('run');
  const ask = (id) => kernel.request('query', { solve: id, query: { kind: 'run' } });
  expect((await ask(solve)).result.trace.total).toBe(trace.total);
  expect(await ask('unknown')).toEqual({ gone: true });
});

test("a cell's method applies to its solves that name none", async () => {
  const code = "[await solve(valley), await solve(valley, { method: 'trust-newton' })].map((one) => one.method)";
  expect((await run(code, { method: 'l-bfgs' })).value).toBe("[ 'l-bfgs', 'trust-newton' ]");
  expect((await run('(await solve(valley)).method')).value).not.toBe("'l-bfgs'");
});

test('findings come with their place in the cell that holds the code, once each', async () => {
  const first = await run('const opaque = (v: number) =>\n  JSON.parse(JSON.stringify(v)) ** 2');
  const model = 'problem({ variables: { v: 1 }, minimize: ({ v }) => opaque(v) })';
  for (const code of [`for (const _ of [1, 2]) await solve(${model})`, `await diagnose(${model})`]) {
    const { findings } = await run(code);
    expect(findings.filter(({ code }) => code === 'finite-differences')).toMatchObject([
      { location: { source: first.source, line: 2 } },
    ]);
  }
});

test.each(['await solve(fenced)', "await solve(fenced, { method: 'trust-newton' })", 'fenced'])(
  '%s reports which methods do not fit, and why',
  async (code) => {
    const fenced =
      "const fenced = problem({ name: 'fenced', variables: { x: 2 }, minimize: ({ x }) => x * x, subjectTo: { c: ({ x }) => x >= 1 } })";
    const { methodFit } = await run(`${fenced}; ${code}`);
    expect(methodFit.problem).toBe('fenced');
    expect(methodFit.refusals['trust-newton']).toContain('1 inequality');
    expect(methodFit.refusals).not.toHaveProperty('interior-point');
  },
);

test('a record that only resembles a problem does not hide the one that was solved', async () => {
  const { methodFit } = await run("await solve(valley); ({ name: 'glossary', definition: 'a list of words' })");
  expect(methodFit.problem).toBe('valley');
});

test('records that only resemble findings are a table', async () => {
  const cell = await run("[{ code: 'A1', severity: 'high', message: 'Leak', advice: 'Seal it', involves: [3, 4] }]");
  expect([cell.findings, cell.views('table').length]).toEqual([[], 1]);
});
