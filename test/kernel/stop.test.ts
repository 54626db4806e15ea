import { expect, test } from 'vitest';
import { createFolder, startKernel } from './client.ts';

const kernel = startKernel(
  createFolder({
    'node_modules/spinner/index.js': 'exports.spin = () => { console.log("begun"); for (;;); };',
    'stuck.ts': 'if (!globalThis.freed) { console.log("begun"); for (;;); } export const loaded = true;',
  }),
);

/** With these options it takes thousands of steps, of 5 ms each. */
const slowProblem = `problem({
  variables: { x: range(40).map(() => -1.2) },
  minimize: ({ x }) => sum(39, (i) => 1e4 * (x[i + 1] - x[i] ** 2) ** 2 + (1 - x[i]) ** 2),
})`;
const slowly = `method: 'narushima', onIteration({ index }) {
  if (index === 1) console.log('begun');
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 5);
}`;

async function stop(code, presses = 1) {
  const cell = kernel.start(code);
  await cell.printed('begun');
  while (presses-- > 0) kernel.interrupt();
  await cell.finished();
  expect(cell.outcome).toBe('stopped');
  return cell;
}

test.each([
  ['a loop', 'begin(); while (true) {}'],
  ['a loop after an await', 'await sleep(1); begin(); while (true) {}'],
  ['a loop that catches everything', 'begin(); while (true) try { while (true) {} } catch {} finally {}'],
  ['a loop that prints', 'begin(); while (true) console.log(Math.random())'],
  ['a loop of microtasks', 'begin(); while (true) await null'],
  ['a loop in a timer', 'await new Promise(() => setInterval(() => { begin(); while (true) {} }))'],
  ['a loop in a package', "import { spin } from 'spinner'; spin()"],
  ['a regular expression', "begin(); /(a+)+$/.test('a'.repeat(80) + '!')"],
  ['a promise that never settles', 'begin(); await new Promise(() => {})'],
  ['a value that never prints', "({ [Symbol.for('nodejs.util.inspect.custom')]() { for (;;); }, began: begin() })"],
])('Stop ends %s and keeps the variables', async (name, code) => {
  await kernel.value(
    "const begin = () => console.log('begun'), sleep = (ms) => new Promise((done) => setTimeout(done, ms))",
  );
  await stop(`const kept = ${JSON.stringify(name)}; ${code}`);
  expect(await kernel.value('await sleep(1); console.log(1); kept')).toBe(`'${name}'`);
});

test("a stopped loop's variables hold the last values that it gave them", async () => {
  await stop(
    "let turns = 0, last; while (true) { last = `turn ${++turns}`; if (turns === 3) { console.log('begun'); for (;;); } }",
  );
  expect(await kernel.value('[turns, last]')).toBe("[ 3, 'turn 3' ]");
});

test.each([
  'while (true) try { ticks++; await new Promise((done) => setImmediate(done)) } catch {}',
  "const { stat } = await import('node:fs/promises'); while (true) { await stat('.'); ticks++ }",
  "const timers = await import('node:timers/promises'); for await (const _ of timers.setInterval(1)) ticks++",
  'setInterval(() => ticks++, 1); await new Promise(() => {})',
])('a stopped cell does not go on in the background: %s', async (code) => {
  await stop(`let ticks = 0; const count = () => ticks; console.log('begun'); ${code}`);
  expect(
    await kernel.value('const before = count(); await new Promise((done) => setTimeout(done, 50)); count() - before'),
  ).toBe('0');
});

test('Stop ends a solve with its best point, which the cell shows and keeps', async () => {
  const cell = await stop(`const run = await solve(${slowProblem}, { ${slowly} })`);
  expect(cell.views('run').map((view) => view.verdict.stop.reason)).toEqual(['interrupted']);
  expect(await kernel.value('[run.stop.reason, run.objective <= run.trace[0].objective]')).toBe(
    "[ 'interrupted', true ]",
  );
});

test.each([true, false])('a stopped sweep starts no further solve, with display %s', async (display) => {
  await stop(
    `const runs = []; for (const _ of range(1000)) runs.push(await solve(${slowProblem}, { display: ${display}, ${slowly} }))`,
  );
  expect(await kernel.value('runs.map((run) => run.stop.reason)')).toBe("[ 'interrupted' ]");
});

test('after Stop inside an objective that is being traced, models still get exact derivatives', async () => {
  await stop(`let calls = 0; await solve(problem({ variables: { x: 1 }, minimize: ({ x }) => {
    if (globalThis.__karush) { console.log('begun'); while (true) {} } return x * x } }))`);
  const code =
    'const again = await solve(problem({ variables: { x: 1 }, minimize: ({ x }) => x * x })); [again.derivatives, again.status]';
  expect(await kernel.value(code)).toBe("[ 'exact', 'optimal' ]");
});

test('a solve whose objective hangs midway is ended, and does not stay on show as running', async () => {
  const cell = await stop(
    `let hangs = false;
    await solve(problem({ variables: { x: 3 }, minimize: ({ x }) => { if (hangs) { console.log('begun'); for (;;); } return x ** 4 } }),
      { derivatives: 'finite-difference', onIteration: ({ index }) => (hangs = index > 1) })`,
    2,
  );
  expect(cell.views('run').map((view) => view.state)).toEqual(['stopped']);
  expect(cell.text).toContain('has no result');
});

test('Stop gives the best point of a slow black box, whose gradient would outlast the patience', async () => {
  const cell = await stop(`let slowCalls;
    const best = await solve(problem({ variables: { x: range(200).map(() => 3) }, minimize: ({ x }) => {
      if (slowCalls !== undefined && ++slowCalls === 4) console.log('begun');
      if (slowCalls) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 100);
      return sum(200, (i) => (i + 1) * x[i] ** 4);
    } }), { derivatives: 'finite-difference', onIteration({ index }) { if (index === 2) slowCalls = 0 } })`);
  expect(cell.views('run').map((view) => view.verdict?.stop.reason)).toEqual(['interrupted']);
  expect(await kernel.value('best.objective < best.trace[0].objective')).toBe('true');
});

test.each([
  ['comparison', "compare(bowl, ['l-bfgs', 'trust-newton', 'narushima'], { onIteration })"],
  ['multistart', 'multistart(bowl, { starts: 3, onIteration })'],
])('a %s that hangs midway is ended, and does not stay on show as running', async (kind, experiment) => {
  const cell = await stop(
    `let begun = 0;
    const bowl = problem({ variables: { x: 3 }, minimize: ({ x }) => x * x });
    const onIteration = ({ index }) => { if (index === 0 && ++begun === 3) { console.log('begun'); for (;;); } };
    await ${experiment}`,
    2,
  );
  const views = cell
    .views(kind)
    .map(({ cutOff, planned, finished, solves }) => [cutOff, finished ?? solves.total, planned]);
  expect(views).toEqual([['stopped', 2, 3]]);
});

test('a file that was stopped while loading loads afresh', async () => {
  await stop("import './stuck.ts'");
  expect(await kernel.value('globalThis.freed = true', "import { loaded } from './stuck.ts'; loaded")).toBe('true');
});

test('Stop drops the cells that wait, also behind a timer that spins', async () => {
  const earlier = await kernel.run("let ran = false; setTimeout(() => { console.log('begun'); for (;;); }, 50); 0");
  await earlier.printed('begun');
  const waiting = [kernel.start('ran = true'), kernel.start('ran = true')];
  kernel.interrupt();
  for (const cell of waiting) expect((await cell.finished()).outcome).toBe('stopped');
  expect(await kernel.value('ran')).toBe('false');
});

test('an immediate that was due after the stopped one does not keep the event loop busy', async () => {
  await stop(
    "await new Promise(() => { setImmediate(() => { console.log('begun'); for (;;); }); setImmediate(() => {}) })",
  );
  const pending =
    "await new Promise((done) => setTimeout(done, 5)); process.getActiveResourcesInfo().includes('Immediate')";
  expect(await kernel.value(pending)).toBe('false');
});

test('Stop with nothing running spares the next cell', async () => {
  kernel.interrupt();
  expect(await kernel.value('await new Promise((done) => setTimeout(done, 400)); 1')).toBe('1');
});

test('a spinning kernel exits when its parent goes', async () => {
  const orphan = startKernel();
  await orphan.start("console.log('begun'); while (true) {}").printed('begun');
  orphan.child.stdio[3].destroy();
  await orphan.exited;
  expect(orphan.child.exitCode === 0).toBe(false);
});

test('what a cell printed before it exits the process is not lost', async () => {
  const leaver = startKernel();
  const cell = leaver.start("console.log('farewell'); process.exit(3)");
  expect((await leaver.exited)[0]).toBe(3);
  expect(cell.text).toBe('farewell\n');
});
