import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { listMethods } from 'karush';
import { expect, test } from 'vitest';
import { can, caret, directory, service, write } from './notebook.js';

const completions = (...cells) =>
  service
    .completions(...caret(...cells))
    .map(({ name }) => name)
    .sort();
const hover = (...cells) => service.hover(...caret(...cells));

function rename(name, ...marked) {
  const [at, offset] = caret(...marked);
  const { all, isOwn } = service.occurrences(at, offset);
  for (const { cell, start, end, prefix = '', suffix = '' } of all.toSorted((a, b) => b.start - a.start)) {
    at.cells[cell] = at.cells[cell].slice(0, start) + prefix + name + suffix + at.cells[cell].slice(end);
  }
  return isOwn && at.cells;
}

test("the API, Node's globals and the names of earlier cells complete, each once", () => {
  const names = completions('const a = 1;', 'const a = a, sum = 2;', '‸');
  for (const name of ['a', 'sum', 'solve', 'process', 'Math'])
    expect(names.filter((each) => each === name)).toEqual([name]);
  expect(names.filter((name) => name.includes(' '))).toEqual([]);
});

test('the names of variables and constraints complete', () => {
  expect(completions('problem({ variables: { x: 1, y: [2] }, minimize: ({ ‸ }) => 0 })')).toEqual(['x', 'y']);
  expect(completions('problem({ variables: { x: 1, y: 2 }, subjectTo: { c: ({ x, ‸ }) => x < 1 } })')).toEqual(['y']);
  expect(completions(can, 'run.x.‸')).toEqual(['h', 'path', 'r']);
  expect(completions(can, 'run.constraints.‸')).toEqual(['full', 'short']);
  expect(completions(can, 'solve(can, { start: { ‸ } })')).toEqual(expect.arrayContaining(['h', 'path', 'r']));
  expect(completions('problem({ variables: { x: { start: 1, ‸ } } })')).toEqual(
    expect.arrayContaining(['lower', 'upper']),
  );
});

test("method ids and each method's own options complete", () => {
  const ids = listMethods().map(({ id }) => id);
  for (const call of ["solve(can, { method: '‸' })", "method('‸')", "compare(can, ['‸'])"]) {
    expect(completions(can, call)).toEqual(ids.toSorted());
  }
  expect(completions("method('narushima', { ‸ })")).toContain('directions');
  expect(completions("method('zhu-curvilinear', { ‸ })")).not.toContain('directions');
  expect(completions("method('zhu-curvilinear', { path: '‸' })")).toEqual(['gradient', 'optimal']);
});

test('the paths of local files complete', () => {
  write({ 'parts/beam.ts': 'export {};' });
  expect(completions("import {} from './parts/‸';")).toEqual([expect.stringMatching(/^beam/)]);
});

test('hovers and completions carry types and doc comments', () => {
  expect(hover('/** In litres. */ const volume = 1;', 'vol‸ume')).toMatchObject({
    signature: 'const volume: 1',
    documentation: 'In litres.',
    start: 0,
    end: 6,
  });
  expect(hover(can, 'sol‸ve(can)').signature).toMatch(/^function solve<V[^\n]*$/);
  expect(hover('me‸thod').signature).toMatch(/^function method</);
  expect(hover('me‸thod').documentation).toMatch(/own options[^]*```typescript\nawait solve/);
  expect(hover('const problem = prob‸lem({ variables: {} })').signature).toMatch(/^function problem</);
  expect(hover(can, 'solve(can, { toler‸ance: 1 })').documentation).toMatch(/KKT[^]*1e-8/);
  expect(service.completionDetails(...caret(can, 'run.‸'), 'status').documentation).toContain('locally optimal');
});

test('signature help marks the argument being written', () => {
  const { all, active, argument } = service.signatures(...caret(can, 'solve(can, ‸)'));
  const { start, end } = all[active].parameters[argument];
  expect(all[active].signature.slice(start, end)).toMatch(/^options\?: SolveOptions/);
});

test('a definition is found in the newest cell above, a local file or the API', () => {
  const lineAt = ([{ path, line }]) => readFileSync(path, 'utf8').split('\n')[line];
  expect(service.definitions(...caret('let a;', 'const a = 1;', '‸a', 'let a;'))).toEqual([
    { cell: 1, start: 6, end: 7 },
  ]);
  write({ 'beam.ts': '\nexport const load = 1;' });
  const [local] = service.definitions(...caret("import { load } from './beam.ts';", 'lo‸ad'));
  expect({ ...local, path: join(local.path) }).toEqual({ path: join(directory, 'beam.ts'), line: 1, character: 13 });
  expect(lineAt(service.definitions(...caret('sol‸ve')))).toContain('function solve<');
});

test('renaming reaches every cell and redeclaration, and keeps properties and imports working', () => {
  expect(
    rename(
      'b',
      "import { sep } from 'node:path';",
      'const sep = { sep };',
      '(sep) => sep; s‸ep.sep',
      'const { sep } = {sep: 1}',
    ),
  ).toEqual([
    "import { sep as b } from 'node:path';",
    'const b = { sep: b };',
    '(sep) => sep; b.sep',
    'const { sep: b } = {sep: 1}',
  ]);
  expect(rename('y', 'const x = 1;', '(‸x) => x')).toEqual(['const x = 1;', '(y) => y']);
  expect(rename('y', 'sol‸ve')).toBe(false);
  expect(rename('y', 'Math.P‸I')).toBe(false);
});

test("formatting follows the editor's indentation", () => {
  const [at] = caret('‸if(1){\nx=1}');
  const edits = service.format(at, { tabSize: 2, insertSpaces: true });
  const text = edits.reduceRight(
    (all, { start, end, text }) => all.slice(0, start) + text + all.slice(end),
    at.cells[0],
  );
  expect(text).toBe('if (1) {\n  x = 1\n}');
});
