import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { can, directory, errorsIn, write } from './notebook.js';

write({
  'model.ts': 'export const model = problem({ variables: { speed: 1 } });\nexport default 3;',
  'plain.js': 'export const twice = (x) => 2 * x;',
  'old.cjs': 'module.exports = { size: 2 };',
  'data.json': '{ "cost": 4 }',
  'node_modules/untyped/index.js': 'exports.f = 1;',
  'node_modules/typed/index.d.ts': 'export declare function half(x: number): number;',
  'node_modules/karush/index.d.ts': 'export declare const older: 1;',
});

test.each(
  Object.entries({
    'a name from an earlier cell': [can, 'run.x.r + run.x.path[0] + run.constraints.full[0].multiplier'],
    'a later name inside a function': ['const f = () => later.toFixed();', 'const later = 1;'],
    'a redeclared const': ['const a = 1;', "const a = 'text';", 'a.toUpperCase()'],
    'a redeclared let, assigned from a third cell': ["let a = '';", 'let a = 1;', 'a = 2; a++;'],
    'a redeclared class': ['class A { p = 1 }', 'class A { q = 1 }', 'const a: A = new A(); a.q'],
    'a redeclared function': ['function f() {}', 'function f(x: number) { return x }', 'f(1).toFixed()'],
    'a redeclared enum': ['enum E { A }', 'enum E { B }', 'E.B'],
    'redeclared types': [
      'type T = string; interface I { a: 1 }',
      'type T = 1; interface I { b: T }',
      'const i: I = { b: 1 }',
    ],
    'a redeclared import': [
      "import { join } from 'node:path';",
      "import { join } from 'node:path';",
      'const join = 1;',
      'join * 2',
    ],
    'exported declarations': ['export const a = 1; export interface I { a: number }', 'const i: I = { a };'],
    'hoisted and destructured names': ['if (true) { var v = 1; } const { a, b = a } = { a: 1, b: 2 };', 'v + a + b'],
    'names that hide globals': ['const sum = 1, process = 2, Map = 3, name = 4;', 'sum * process * Map * name'],
    'a global that a later cell hides': ['range(2); process.cwd();', 'const range = 1, process = 2;'],
    'a global in its own initializer': [
      'const problem = problem({ variables: { x: 1 } });',
      '(await solve(problem)).x.x',
    ],
    'an earlier value in its own initializer': ['const a = 1;', 'const a = { a };', 'a.a.toFixed()'],
    'an earlier value above its redeclaration': ['const a = 1;', "a.toFixed(); const a = ''; a.trim();"],
    'top-level await and return': ['for await (const x of [1]) await x;', 'await (1); return 1;'],
    'unannotated parameters': ['const f = (x, { y }) => x * y; function g(...all) { return all; }', 'f(1, { y: 2 })'],
    'variables that start empty': [
      'let best = null, worst; const all = [];',
      'best = { a: 1 }; all.push(best.a, worst.b);',
    ],
    'optional results': [can, 'run.standardErrors.r + run.trace.at(-1).x.h; try {} catch (e) { e.message }'],
    'trailing expressions': ['({ a: 1 })', '[1, 2]', '1 + 1', "'text'"],
    'ids kept as plain strings': [
      can,
      "const ids = ['l-bfgs'], names = ['rosenbrock'], options = { stopping: 'paper' };",
      'for (const id of ids) await solve(can, { method: id }), method(id);',
      'compare(names.map((name) => testProblem(name)), ids); solve(can, options);',
    ],
    "a method's own columns": [
      can,
      'const { radius, kind } = run.trace[1].details;',
      'radius < 1; 2 * radius + Math.log(radius); radius.toFixed(); kind.trim(); plot({ y: run.trace.map((step) => step.details.ratio) })',
    ],
    'a variable of unknown shape': ['const run: Run = await solve(problem({ variables: { x: 1 } }));', 'run.x.x ** 2'],
    'starts of unknown type': [
      'const make = (y) => problem({ variables: { x: Array(3).fill(0), y }, minimize: ({ x, y }) => sum(x) + dot(x, y) });',
    ],
    'a spread definition with other variables': [
      can,
      'problem({ ...can.definition, variables: { r: { start: 1, upper: 3 }, h: 1, path: [0] } })',
    ],
    'problems of several shapes in one list': [can, "compare([can, testProblem('rosenbrock')])"],
    'a test of a setting': ["const mode = 'a', n = 3;", "mode === 'b' || n === 4"],
    "Node's globals": [
      'console.log(process.argv, __dirname, import.meta.url, require("node:os"), WebAssembly); setTimeout(() => {}, 1).unref(); performance.now(); structuredClone([1].toSorted());',
    ],
    'a global that a cell makes': ['globalThis.made = 1;', 'made + 1'],
    "Karush's own packages": [
      "import { sum, type Run } from 'karush'; import { Matrix } from 'ml-matrix';",
      'let r: Run; sum(Matrix.eye(2).to1DArray())',
    ],
    'local files': [
      "import three, { model } from './model'; import { twice } from './plain.js'; import { size } from './old.cjs'; import { cost } from './data.json';",
      'twice(three) + size + cost + (await solve(model)).x.speed',
    ],
    'a file URL': [`import three from '${pathToFileURL(join(directory, 'model.ts'))}'; three * 2`],
    'an untyped package': ["import anything, { f } from 'untyped';", 'anything(f)'],
  }),
)('there is no error for %s', (_, cells) => expect(errorsIn(cells)).toEqual([]));

test.each([
  [[can, 'run.x.radius'], /^radius: Property 'radius' does not exist/],
  [[can, 'run.constraints.ful'], /^ful: .*Did you mean 'full'/],
  [[can, "run.status === 'optmal'"], /no overlap/],
  [[can, "solve(can, { method: 'newtn' })"], /^method: /],
  [["method('narushima', { radius: 1 })"], /^radius: /],
  [['problem({ variables: { x: 1 }, minimize: ({ y }) => y })'], /^y: /],
  [['problem({ variables: { x: [1] }, minimize: ({ x }) => x * 2 })'], /^x: /],
  [['const problem = problem({ variables: { x: 1 } });', '(await solve(problem)).x.y'], /^y: /],
  [["const a = '';", 'const a = 1;', 'a.trim()'], /^trim: /],
  [['let a = 1;', "a = 'text';"], /^a: Type 'string' is not assignable to type 'number'/],
  [['const a = 1;', 'a = 2;'], /^a: .*constant/],
  [['const a = a + 1;'], /^a: (Cannot find name 'a'|.*'a' used before)/],
  [['a; const a = 1;'], /^a: (Cannot find name 'a'|.*'a' used before)/],
  [['later + 1', 'const later = 1;'], /^later: .*later cell/],
  [[can, 'run.trace[0].details.radius.nothing'], /^nothing: /],
  [[can, 'run.status * 2'], /^run.status: /],
  [["Math.log('1')"], /^'1': /],
  [['nowhere + 1'], /^nowhere: Cannot find name/],
  [['document.title'], /^document: Cannot find name/],
  [["import { model } from './model.ts';", '(await solve(model)).x.pace'], /^pace: /],
  [["import { half } from 'typed';", "half('one')"], /^'one': /],
  [["import { Matrix } from 'ml-matrix';", 'Matrix.eyes(2)'], /^eyes: /],
  [["import { readFileSync } from 'node:fs';", 'readFileSync()'], /^readFileSync: Expected/],
  [["(await fetch('')).stats"], /^stats: /],
  [["import x from 'absent';"], /Cannot find module/],
  [['const broken = (1;', 'broken.toFixed()'], /'\)' expected/],
])('%j has one error', (cells, error) => expect(errorsIn(cells)).toEqual([expect.stringMatching(error)]));

test('a notebook sees nothing of another, nor of a cell that was removed or moved', () => {
  expect(errorsIn(['const a = 1;', 'a.toFixed()'])).toEqual([]);
  expect(errorsIn(["const a = '';", 'a.toFixed()'])).toHaveLength(1);
  expect(errorsIn(['', 'a.toFixed()'])).toEqual(["a: Cannot find name 'a'."]);
  expect(errorsIn(['a.toFixed()', 'const a = 1;'])).toHaveLength(1);
  expect(errorsIn(['const a = 1;', 'a.toFixed()'])).toEqual([]);
});

test('an import follows its file as that is made, changed and deleted', () => {
  const cells = ["import { value } from './new.ts';", 'value.toFixed()'];
  const missing = [expect.stringContaining('Cannot find module')];
  expect(errorsIn(cells)).toEqual(missing);
  write({ 'new.ts': 'export const value = 1;' });
  expect(errorsIn(cells)).toEqual([]);
  write({ 'new.ts': "export const value = 'text';" });
  expect(errorsIn(cells)).toEqual([expect.stringMatching(/^toFixed: /)]);
  rmSync(join(directory, 'new.ts'));
  expect(errorsIn(cells)).toEqual(missing);
});
