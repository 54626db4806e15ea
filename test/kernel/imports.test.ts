import { join } from 'node:path';
import { expect, test } from 'vitest';
import { createFolder, startKernel } from './client.ts';

const folder = createFolder({
  'node_modules/modern/package.json': '{ "type": "module", "exports": { ".": { "import": "./main.js" } } }',
  'node_modules/modern/main.js': 'export const kind = "esm"; export default await Promise.resolve(1);',
  'node_modules/classic/package.json': '{ "main": "lib" }',
  'node_modules/classic/lib/index.js': 'Object.assign(module.exports, { kind: "cjs", sees: typeof window });',
  'node_modules/classic/lib/extra.js': 'module.exports = 3;',
});
const kernel = startKernel(folder);

test('packages load whether they are ES modules or CommonJS, and do not see the variables of cells', async () => {
  const imports = `import one, { kind } from 'modern'; import { kind as other, sees } from 'classic';
    import three from 'classic/lib/extra'; import { basename } from 'node:path'; import os from 'os'`;
  expect(
    await kernel.value(
      'const window = 5',
      imports,
      "[one, kind, other, sees, three, basename('a/b'), typeof os.cpus].join()",
    ),
  ).toBe("'1,esm,cjs,undefined,3,b,function'");
  expect(await kernel.value("require('classic').kind + (await import('modern')).kind")).toBe("'cjsesm'");
});

test('karush and ml-matrix need no installing', async () => {
  const code =
    "import { sum as add } from 'karush'; import { Matrix } from 'ml-matrix'; [add === sum, Matrix.eye(3).trace()]";
  expect(await kernel.value(code)).toBe('[ true, 3 ]');
});

test('files are found with any usual spelling, and are evaluated once', async () => {
  folder.write({
    'lib/index.ts': '\ufeffconsole.log("loaded");\r\nexport const token = {};',
    'data.json': '{ "size": 2 }',
    'old.js': 'const { size } = require("./data.json"); exports.twice = 2 * size;',
  });
  const cell = await kernel.run(`const all = [a, b, (await import('./lib/index')).token];
    import { token as a } from './lib'; import { token as b } from './lib/index.js';
    import data, { size } from './data.json' with { type: 'json' }; import { twice } from './old.js';
    [new Set(all).size, data.size, size, twice]`);
  expect([cell.text, cell.value]).toEqual(['loaded\n', '[ 1, 2, 2, 4 ]']);
});

test('a file is read again when it, or one that it imports, has changed', async () => {
  folder.write({
    'top.ts': "import { base } from './base.ts'; export const top = base + 1",
    'base.ts': 'export const base = 1',
  });
  const cell = "import { top } from './top.ts'; top";
  expect(await kernel.value(cell)).toBe('2');
  folder.write({ 'base.ts': 'export const base = 5' });
  expect(await kernel.value(cell)).toBe('6');
  folder.write({ 'base.ts': 'export const base = ;' });
  expect((await kernel.run(cell)).errorLocation).toMatchObject({ source: join(folder.path, 'base.ts'), line: 1 });
  folder.write({ 'base.ts': 'export const base = 7' });
  expect(await kernel.value(cell)).toBe('8');
});

test('every form of export works, and bindings are live', async () => {
  folder.write({
    'forms.ts': `export let count = 0; export const bump = () => count++; export interface Shape {}
      export default function () { return 'anonymous' } const hidden = 1; export { hidden as shown }; export enum Side { Left }`,
    'barrel.ts': `export * from './forms.ts'; export * as all from './forms.ts'; export { default as run, Shape } from './forms.ts';
      export default class {} export const here = import.meta.dirname;`,
  });
  const imports = "import Unnamed, { count, bump, shown, run, all, Side, Shape, here } from './barrel.ts'";
  expect(
    await kernel.value(
      imports,
      'bump(); bump(); [count, all.count, shown, run(), Side.Left, typeof Unnamed, here === __dirname].join()',
    ),
  ).toBe("'2,2,1,anonymous,0,function,true'");
  expect(await kernel.value('const count = -1', 'bump(); count')).toBe('-1');
});

test('files may import each other, and await at their top level', async () => {
  folder.write({
    'even.ts': `import { odd } from './odd.ts'; export const zero = await Promise.resolve(0);
      export function even(n: number): boolean { return n === zero || odd(n - 1) } export const five = odd(5);`,
    'odd.ts': "import { even, zero } from './even.ts'; export const odd = (n: number) => n !== zero && even(n - 1);",
  });
  const code = "const [e, f] = await Promise.all([import('./even.ts'), import('./even.ts')]); [e.five, f.even(7)]";
  expect(await kernel.value(code)).toBe('[ true, false ]');
});

test('functions from files get exact derivatives', async () => {
  folder.write({ 'shape.ts': 'export const bowl = (v: number) => Math.cosh(v - 2);' });
  const code = `import { bowl } from './shape';
    const run = await solve(problem({ variables: { v: 0 }, minimize: ({ v }) => bowl(v) })); [run.derivatives, run.x.v.toFixed(5)]`;
  expect(await kernel.value(code)).toBe("[ 'exact', '2.00000' ]");
});

test.each([
  ["import { absent } from './small.ts'", "'./small.ts' has no export named 'absent'."],
  ["import whole from './small.ts'; whole", "'./small.ts' has no default export."],
  ["import { slove } from 'karush'; slove()", "'karush' has no export named 'slove'."],
  ["import 'not-installed'", "Cannot find the package 'not-installed'"],
  ["import './broken.json'", 'broken.json is not valid JSON'],
  ["import './table.csv'", 'only TypeScript, JavaScript and JSON'],
  ["require('./small.ts')", 'use import, not require'],
])('%s is an error that names the cause', async (code, message) => {
  folder.write({ 'small.ts': 'export const one = 1', 'broken.json': '{', 'table.csv': 'a' });
  expect((await kernel.run(code)).error.evalue).toContain(message);
});
