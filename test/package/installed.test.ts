import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { dist, root } from '../../scripts/paths.js';
import { npm, run } from '../../scripts/programs.js';
import { writeFiles } from '../editor/harness/basics.js';
import { hs71, parabolaNl } from '../editor/models.js';

const scratch = mkdtempSync(join(tmpdir(), 'karush-'));
const project = join(scratch, 'my prôject');
const karush = (...args) => npm(['exec', '--offline', '--no', '--', 'karush', ...args], project);

function node(source) {
  writeFiles(project, { 'plain.mjs': `import { problem, solve } from 'karush';\n${source}` });
  return run(process.execPath, ['plain.mjs'], { cwd: project });
}

beforeAll(() => {
  // Packed from a copy without `prepare`, which would rebuild the files that other tests are running.
  const copy = join(scratch, 'copy');
  const { scripts, ...manifest } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
  writeFiles(copy, { 'package.json': JSON.stringify(manifest) });
  for (const name of ['.npmignore', '.gitignore', 'LICENSE', 'src']) {
    cpSync(join(root, name), join(copy, name), { recursive: true });
  }
  cpSync(dist, join(copy, 'dist'), { recursive: true });
  const archive = npm(['pack', '--loglevel=error'], copy).trim();

  mkdirSync(project);
  writeFiles(project, { 'package.json': '{ "type": "module" }' });
  npm(['install', '--offline', '--no-audit', '--no-fund', join(copy, archive)], project);
}, 120_000);
afterAll(() => rmSync(scratch, { recursive: true, force: true }));

test('the package brings its build and its notices, and no other package', () => {
  const listing = (...path) => readdirSync(join(project, 'node_modules', ...path)).filter((name) => name[0] !== '.');
  expect(listing()).toEqual(['karush']);
  expect(listing('karush')).toEqual(['LICENSE', 'dist', 'package.json']);
  expect(listing('karush', 'dist')).not.toContain('plotly.js');
  const notices = readFileSync(join(project, 'node_modules/karush/dist/THIRD-PARTY-NOTICES.txt'), 'utf8');
  expect(notices).toMatch(/^typescript \d.*Apache[^]*Apache License/m);
});

test('npx karush run compiles a model, so its derivatives are exact', () => {
  const imports = "import { dot, problem, solve } from 'karush';";
  writeFiles(project, { 'model.ts': `${imports}\n${hs71}\nconsole.log(run.derivatives, run.objective.toFixed(5));` });
  expect(karush('run', 'model.ts')).toContain('exact 17.01402');
});

test('npx karush solve solves an .nl file', () => {
  writeFiles(project, { 'parabola.nl': parabolaNl });
  const { status, objective } = JSON.parse(karush('solve', 'parabola.nl', '--json'));
  expect(status).toBe('optimal');
  expect(objective).toBeCloseTo(7, 8);
});

test('code that was not compiled gets finite differences', () => {
  const printed = node(`
    const { status, derivatives, x } = await solve(problem({
      variables: { a: 0, b: 0 },
      minimize: ({ a, b }) => (a - 3) ** 2 + b ** 2,
      subjectTo: { cap: { value: ({ a, b }) => a - b, upper: 1 } },
    }));
    console.log(status, derivatives, x.a.toFixed(4), x.b.toFixed(4));`);
  expect(printed.trim()).toBe('optimal finite-difference 2.0000 1.0000');
});

test('a comparison in code that was not compiled is refused, with both ways out', () => {
  const printed = node(`
    const capped = { variables: { a: 0 }, minimize: ({ a }) => a * a, subjectTo: { cap: ({ a }) => a >= 1 } };
    try { await solve(problem(capped)); } catch (error) { console.log(error.message); }`);
  expect(printed).toContain('value');
  expect(printed).toContain('karush run');
});

test.each([
  ['nodenext', 'nodenext'],
  ['bundler', 'preserve'],
])('the types check under %s resolution with nothing else installed', (moduleResolution, module) => {
  const compilerOptions = { moduleResolution, module, target: 'es2022', strict: true, noEmit: true, types: [] };
  writeFiles(project, {
    'tsconfig.json': JSON.stringify({
      compilerOptions: { ...compilerOptions, skipDefaultLibCheck: true },
      files: ['typed.ts'],
    }),
    'typed.ts': `import { problem, solve } from 'karush';
      const run = await solve(problem({ variables: { a: [0, 0] }, minimize: ({ a }) => a[0] ** 2 }));
      export const a: number[] = run.x.a;
      // @ts-expect-error: there is no such variable
      run.x.b;`,
  });
  const tsc = join(root, 'node_modules/typescript/bin/tsc');
  const { status, stdout } = spawnSync(process.execPath, [tsc], { cwd: project, encoding: 'utf8' });
  expect({ status, stdout }).toEqual({ status: 0, stdout: '' });
});
