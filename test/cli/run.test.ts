import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { expect, test } from 'vitest';
import { createFolder, dist } from '../kernel/client.ts';

const folder = createFolder();

function run(name, content) {
  if (content !== undefined) folder.write({ [name]: content });
  return spawnSync(process.execPath, [join(dist, 'cli.js'), 'run', resolve(folder.path, name)], { encoding: 'utf8' });
}

function notebook(...cells) {
  const cellOf = (cell) => ({
    cell_type: 'code',
    metadata: {},
    ...(typeof cell === 'string' ? { source: cell } : cell),
  });
  return JSON.stringify({ nbformat: 4, nbformat_minor: 5, metadata: {}, cells: cells.map(cellOf) });
}

test.each(['model', 'trap', 'finding', 'method'])('every %s case passes as a script', (kind) => {
  const cases = readdirSync('test/cases').filter((name) => name.startsWith(`${kind}-`));
  const imports = cases.map((name) => `import ${JSON.stringify(resolve('test/cases', name))};`);
  const { status, stderr } = run('cases.ts', imports.join('\n'));
  expect(status, stderr).toBe(0);
  expect(stderr).toContain({ model: '17.014017', trap: '19.372694', finding: 'Infeasible', method: 'narushima' }[kind]);
});

test('a script has the API as globals, keeps stdout to itself, outlives its last line, and sets its exit code', () => {
  const script = `#!/usr/bin/env karush
    const { x } = await solve(problem({ variables: { x: 0 }, minimize: ({ x }) => (x - 2) ** 2 }));
    setTimeout(() => { console.log(x.x.toFixed(3)); process.exitCode = 4 }, 20);`;
  expect(run('script.ts', script)).toMatchObject({
    status: 4,
    stdout: '2.000\n',
    stderr: expect.stringContaining('Locally optimal'),
  });
});

test("a script's verdicts are worded as a notebook's are", () => {
  const script = `
    await solve(problem({ name: 'gap', variables: { x: 0 }, subjectTo: { c: ({ x }) => x >= 1 } }));
    await solve(problem({ name: 'fit', variables: { x: 0 }, residuals: ({ x }) => [x - 1, x + 1] }));`;
  expect(run('wording.ts', script).stderr).toMatch(
    /^gap: Feasible point found · interior-point .*\nfit: Locally optimal · sum of squares 2 · /,
  );
});

test("users' names send no control codes to the terminal", () => {
  const code = `const name = 'a\\u001b[2J';
    const model = problem({ name, variables: { x: 1, [name]: 1 }, minimize: ({ x }) => x * x });
    display(await solve(model)); display(model); plot({ y: [1] }, { title: name });`;
  const { stdout, stderr } = run('names.ts', code);
  expect(stdout).toContain('uses a [2J');
  expect(stdout + stderr).not.toContain('\u001b');
});

test("a finding names the file that holds its line, and none in Karush's own library", () => {
  folder.write({
    'idle.ts': 'export const idle = problem({ variables: { x: 1, y: 1 },\n minimize: ({ x }) => x * x });',
  });
  const { stdout } = run(
    'places.optnb',
    notebook("import { idle } from './idle.ts'; await diagnose(idle)", "await diagnose(testProblem('nondia'))"),
  );
  expect(stdout.match(/^warning.*?: /gm)).toEqual(['warning at idle.ts:2: ', 'warning: ']);
});

test.each([
  [
    "import assert from 'node:assert';\nsetInterval(() => {}, 10);\nassert.equal(1, 2);",
    /1 == 2\n {4}at .*failing.ts:3:8\n$/,
  ],
  ["\nsetTimeout(() => Promise.reject(new Error('late')));", /late\n.*failing.ts:2:/],
  ['\nlet x = ;', /SyntaxError.*\n.*failing.ts:2:9/],
  ['await new Promise(() => {})', /nothing is left to settle/],
])('%j fails, with the place or the cause', (script, message) => {
  expect(run('failing.ts', script)).toMatchObject({ status: 1, stderr: expect.stringMatching(message) });
});

test("a notebook's cells share state, honour their methods and print their outputs once", () => {
  folder.write({ 'inner/start.txt': '3' });
  const { status, stdout } = run(
    'inner/book.optnb',
    notebook(
      { cell_type: 'markdown', source: 'not code' },
      "import { readFileSync } from 'node:fs'; const start = 0; setInterval(() => {}, 10); 6 * 7",
      "const start = Number(readFileSync('start.txt')), bowl = problem({ variables: { x: start }, minimize: ({ x }) => x * x })",
      { source: 'const stepper = await debug(bowl)', metadata: { karush: { method: 'l-bfgs' } } },
      'await stepper.finish()',
    ),
  );
  expect(status).toBe(0);
  expect(stdout).toMatch(/^42\nLocally optimal.*l-bfgs/);
  expect(stdout.match(/Locally optimal/g)).toHaveLength(1);
});

test('a notebook stops at its first error, and names the cell', () => {
  const result = run('failing.ipynb', notebook('1', '\nnull!.x', "console.log('after')"));
  expect(result).toMatchObject({ status: 1, stdout: '1\n', stderr: expect.stringContaining('at Cell 2:2:') });
});

test.each([
  ['absent.ts', undefined, 'no such file'],
  ['corrupt.optnb', '{', 'not valid JSON'],
  ['snake.ipynb', '{ "nbformat": 4, "cells": [], "metadata": { "language_info": { "name": "python" } } }', 'python'],
])('%s is refused with the reason', (name, content, reason) => {
  expect(run(name, content)).toMatchObject({ status: 1, stderr: expect.stringContaining(reason) });
});

test('only running code loads the compiler', () => {
  folder.write({
    'empty.ts': '',
    'spy.cjs':
      "process.on('exit', () => console.log(Object.keys(require.cache).some((path) => path.includes('typescript'))))",
  });
  const loadsCompiler = (...args) =>
    spawnSync(process.execPath, ['--require', './spy.cjs', ...args], {
      cwd: folder.path,
      encoding: 'utf8',
    }).stdout.endsWith('true\n');
  const cli = join(dist, 'cli.js');
  expect(
    [[join(dist, 'index.js')], [cli, 'solve', 'absent.nl'], [cli, 'run', 'empty.ts']].map((args) =>
      loadsCompiler(...args),
    ),
  ).toEqual([false, false, true]);
});
