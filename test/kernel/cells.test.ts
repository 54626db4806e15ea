import { describe, expect, test } from 'vitest';
import { startKernel } from './client.ts';

const kernel = startKernel();

describe('cells share their variables', () => {
  test.each([
    ['const', ['const a = 1', 'const readA = () => a', 'const a = 2', 'readA()'], '2'],
    ['let', ['let b = 1; const bump = () => ++b', 'let b = 10', 'bump(); b'], '11'],
    ['function', ['function f() { return 1 } const g = () => f()', 'function f() { return 2 }', 'g()'], '2'],
    ['class', ['class A { v = 1 } const make = () => new A()', 'class A { v = 2 }', 'make()'], 'A { v: 2 }'],
    ['enum', ['enum E { Old }', 'enum E { New }', 'E'], "{ '0': 'New', New: 0 }"],
    ['var', ['if (true) { var v = 1 } for (var k of [1, 2]) v += k', '[v, k]'], '[ 4, 2 ]'],
    ['another kind', ['const c = 1', 'let c = 2', 'c = 3', 'function c() {}', 'var c = 4; c'], '4'],
    ['a name used before it exists', ['const early = () => late', 'const late = 5', 'early()'], '5'],
  ])('the newest declaration wins everywhere: %s', async (_, cells, expected) => {
    expect(await kernel.value(...cells)).toBe(expected);
  });

  test.each([
    [
      'const { p, q: [r = p + 1], ...rest } = { p: 1, q: [], z: 3 }, s = r * 2',
      '[p, r, rest, s]',
      '[ 1, 2, { z: 3 }, 4 ]',
    ],
    ['var { m, n = 2 } = { m: 1 } as any, [o] = [3]', '({ m, n, o })', '{ m: 1, n: 2, o: 3 }'],
    ['let u = 1, w = 2; [u, w] = [w, u]; ({ u = 9 } = {} as any)', '[u, w]', '[ 9, 1 ]'],
    ['const hoisted = later(); function later() { return 7 }', 'hoisted', '7'],
    ['const named = () => 1', 'named.name', "'named'"],
    ['function self() { return this }', 'self() === undefined', 'true'],
    ['export const shared = 1; export default 2; export { shared as other }', 'shared', '1'],
    ['class Point { static origin = new Point(); constructor(public x = 0) {} }', 'Point.origin', 'Point { x: 0 }'],
    ['const outer = 1; { const outer = 2 } try { throw 3 } catch (outer) {}', '((outer) => outer)(4) + outer', '5'],
    ['const key = "k"; const o2 = { [key](key = 2) { return key }, key }', '[o2.k(), o2.key]', "[ 2, 'k' ]"],
    ['globalThis.made = 1; made++', '[made, globalThis.made, typeof neverDeclared]', "[ 2, 2, 'undefined' ]"],
    ['interface Shape { a: number } type T = Shape; namespace N { export const a = 1 }', 'N.a', '1'],
  ])('declarations mean what they do in a module: %s', async (declaration, reading, expected) => {
    expect(await kernel.value(declaration, declaration, reading)).toBe(expected);
  });

  test.each([
    [['var kept = 1', 'var kept;', 'kept'], '1'],
    [['var same = 1; var same, unset; [same, unset]'], '[ 1, undefined ]'],
    [['let emptied = 1', 'let emptied;', 'String(emptied)'], "'undefined'"],
    [['namespace M { export const a = 1 }', 'namespace M { export const b = 2 }', 'M'], '{ b: 2 }'],
    [
      ['let gone = 1; enum U { A }', 'using none = null; let gone; enum U { B }', '[gone, U.A]'],
      '[ undefined, undefined ]',
    ],
  ])('only a bare `var` keeps the earlier value: %j', async (cells, expected) => {
    expect(await kernel.value(...cells)).toBe(expected);
  });

  test.each([
    'var fn = () => 1',
    'var fn = (async function () { await 1 })',
    'var fn = class {}',
    'let fn; fn = () => fn',
    'let fn; (() => (fn ??= () => 1))()',
    'var { fn = () => 1 } = {} as any',
    'let fn; [fn = () => 1] = []',
    'let fn; ({ fn = () => 1 } = {} as any)',
    'using none = null; const fn = () => 1',
  ])('a function is named after its variable: %s', async (code) => {
    expect(await kernel.value(code, "[...fn.name].join(' ')")).toBe("'f n'");
  });

  test.each([
    ['using held = open(); const two = 2; [two, held.isOpen]', '[ 2, true ]'],
    ['await using held = open(); held.isOpen; type Later = 1', 'true'],
    ['using held = open(); new Promise((done) => setTimeout(() => done(held.isOpen)))', 'true'],
    ['using held = open(); const quiet = 1', undefined],
    ['using held = open(); try { 1 } finally {}', undefined],
  ])('a cell with `using` has its value, and then disposes: %s', async (code, expected) => {
    const open = 'const open = () => ({ isOpen: true, [Symbol.dispose]() { this.isOpen = false } })';
    expect(await kernel.value(open, code)).toBe(expected);
    expect(await kernel.value('held.isOpen')).toBe('false');
  });

  test('a constant cannot be assigned, from any cell', async () => {
    await kernel.value('const fixed = 1');
    for (const code of ['fixed = 2', 'for (const i of [1]) fixed += i']) {
      expect((await kernel.run(code)).error.evalue).toBe("Assignment to constant variable 'fixed'.");
    }
  });

  test('a failing cell keeps what it declared so far, and the old values of the rest', async () => {
    await kernel.value('const first = 1, second = 1');
    await kernel.run('const first = 2; const second = JSON.parse("{")');
    expect(await kernel.value('[first, second]')).toBe('[ 2, 1 ]');
  });

  test('shadowing a global changes it for cells alone', async () => {
    const own = startKernel();
    const model = 'const problem = problem({ variables: { x: 0 }, minimize: ({ x }) => (x - 2) ** 2 + sum })';
    await own.value('const read = () => [process, Map, sum]', 'const process = 1, Map = 2, sum = 3, performance = 4');
    expect(await own.value('read()')).toBe('[ 1, 2, 3 ]');
    expect(await own.value(model, model, '(await solve(problem)).objective.toFixed(6)')).toBe("'3.000000'");
    expect((await own.run('sum([1])')).error.evalue).toContain("`import { sum } from 'karush'`");
    expect(await own.value("import { sum } from 'karush'", 'sum([1, 2])')).toBe('3');
  });
});

describe('top-level loops', () => {
  test.each([
    ['let total = 0; for (let i = 1; i <= 4; i++) total += i', 'total', '10'],
    [
      'let n1 = 0, text; outer: while (true) { for (;;) { text = `#${n1}`; if (n1++ > 1) break outer; continue outer } }',
      '[n1, text]',
      "[ 3, '#2' ]",
    ],
    ['let f0 = 0, f1 = 1; do [f0, f1] = [f1, f0 + f1]; while (f1 < 10)', '({ f0, f1 })', '{ f0: 8, f1: 13 }'],
    [
      'let d0, seen = []; for (const o of [{}]) { ({ d0 = 4 } = o); seen.push({ d0 }) }',
      '[d0, seen]',
      '[ 4, [ { d0: 4 } ] ]',
    ],
    ['for (var j = 0, acc = 1; j < 3; j++) { var twice = 2 * j; acc *= 2 }', '[j, acc, twice]', '[ 3, 8, 4 ]'],
    ['let item; for (item of [1, 2]) item *= 2', 'item', '4'],
    ['let waited = 0; for await (const v of [1, 2]) waited += await v', 'waited', '3'],
    [
      'let watched = 0; const log = [], look = () => log.push(watched); while (watched < 2) { watched++; look() }',
      'log',
      '[ 1, 2 ]',
    ],
  ])('leave the values that plain JavaScript would: %s', async (loop, reading, expected) => {
    expect(await kernel.value(loop, reading)).toBe(expected);
  });

  test("are seen at once by an earlier cell's function", async () => {
    const loop = 'const looks = []; for (level = 0; level < 2; level++) looks.push(peek()); looks';
    expect(await kernel.value('let level; const peek = () => level', loop)).toBe('[ 0, 1 ]');
  });

  test('keep their progress when they throw', async () => {
    await kernel.run('let progress = 0; for (;;) if (++progress === 3) throw new Error()');
    expect(await kernel.value('progress')).toBe('3');
  });
});

describe('outputs', () => {
  test.each([
    ['1 + 1; // two', '2'],
    ["'text'", "'text'"],
    ['Promise.resolve(3)', '3'],
    ['await (Promise.resolve(4))', '4'],
    ['null', 'null'],
    ['new Array(3)', '[ <3 empty items> ]'],
    ['const quiet = 1', undefined],
    ['// nothing', undefined],
    ['', undefined],
  ])('the value of %j is its last expression', async (code, expected) => {
    expect(await kernel.value(code)).toBe(expected);
  });

  test('streams keep their order, and bytes are decoded across writes', async () => {
    const { outputs } = await kernel.run(`
      console.log('a', { b: 1 }); console.error('c');
      for (const byte of Buffer.from('é')) await new Promise((done) => process.stdout.write(Uint8Array.of(byte), done))`);
    expect(outputs.map(({ name, text }) => [name, text])).toEqual([
      ['stdout', 'a { b: 1 }\n'],
      ['stderr', 'c\n'],
      ['stdout', 'é'],
    ]);
  });

  test('a million lines fold to their head and tail, with an exact count', async () => {
    const cell = await kernel.run('for (let i = 1; i <= 1e6; i++) process.stdout.write(`${i}\\n`)');
    const lines = cell.text.trimEnd().split('\n');
    expect([lines.length, lines[0], ...lines.slice(499, 502), lines.at(-1)]).toEqual([
      ...[1001, '1', '500', '… 999,000 lines left out …', '999501', '1000000'],
    ]);
  });

  test('one endless line, and streams that take turns, fold too', async () => {
    expect((await kernel.run("console.log('x'.repeat(5e6) + 'end')")).text).toMatch(
      /^x{40000}\n… [\d,]+ characters left out …\nx+end\n$/,
    );
    const { outputs } = await kernel.run('for (let i = 0; i < 5000; i++) { console.log(i); console.error(i) }');
    expect(outputs).toHaveLength(40);
    expect(outputs.at(-1).text).toMatch(/4999\n$/);
  });

  test('what a cell leaves behind prints and fails in that cell, even while another runs', async () => {
    const earlier = await kernel.run(`let release; const released = new Promise((done) => (release = done));
      released.then(() => setTimeout(() => { console.log('late'); Promise.reject(new Error('lost')); throw new Error('timer') })); 0`);
    const later = await kernel.run(
      `release(); await new Promise((done) => process.once('unhandledRejection', done)); 1`,
    );
    await earlier.printed('lost');
    expect(earlier.text).toMatch(
      new RegExp(`^late\nUncaught Error: timer\n.*${earlier.label}:2:\\d+.*\nUnhandled rejection: Error: lost`),
    );
    expect([later.outcome, later.outputs.length]).toEqual(['ok', 1]);
  });
});

describe('errors', () => {
  test("the stack names the user's cells and lines, and nothing else", async () => {
    const first = await kernel.run(
      'type Unused = 1;\n\nfunction fail(v: number) {\n  throw new RangeError(`bad ${v}`);\n}',
    );
    const second = await kernel.run('await null;\n[1].map(fail);');
    expect(second.outcome).toBe('error');
    expect(second.error.traceback).toEqual([
      'RangeError: bad 1',
      `    at fail (${first.label}:4:9)`,
      `    at ${second.label}:2:5`,
    ]);
    expect(second.errorLocation).toEqual({ source: first.source, line: 4, column: 9 });
  });

  test.each([
    ['1;\nconst = 2', 'SyntaxError', /expected/],
    ['const twice = 1;\nconst twice = 2', 'SyntaxError', /^Identifier 'twice' has already been declared$/],
    ['1;\nmissing + 1', 'ReferenceError', /^missing is not defined$/],
    ['1;\nconst loop = loop', 'ReferenceError', /before initialization/],
    ["1;\nimport './nowhere'", 'Error', /Cannot find '.\/nowhere'/],
    ['1;\nawait solve(problem({ variables: { x: NaN } }))', /Error/, /x/],
    [
      "const p1 = problem({ variables: { x: 1 }, minimize: ({ x }) => x * x });\nawait solve(p1, { method: 'nope' })",
      /Error/,
      /nope/,
    ],
    ['await solve(problem({ variables: { x: 1 },\nminimize: ({ x }) => x.y.z }))', 'TypeError', /'z'/],
  ])('%j fails on its second line', async (code, name, message) => {
    const { error, errorLocation, source } = await kernel.run(code);
    expect(error.ename).toMatch(name);
    expect(error.evalue).toMatch(message);
    expect(errorLocation).toMatchObject({ source, line: 2 });
    expect(error.traceback.slice(1).filter((line) => !line.includes('Cell '))).toEqual([]);
  });

  test.each(['[revoked]', 'throw revoked', 'Promise.reject(revoked); throw undefined'])(
    'a cell ends even if its value or its error cannot be looked at: %s',
    async (code) => {
      const cell = await kernel.run(`const { proxy: revoked, revoke } = Proxy.revocable({}, {}); revoke(); ${code}`);
      expect(cell.outcome).toBe('error');
    },
  );

  test('causes are listed, and values that are not errors are shown', async () => {
    const { error } = await kernel.run("throw new Error('outer', { cause: new TypeError('inner') })");
    expect(error.traceback).toContain('Caused by TypeError: inner');
    expect((await kernel.run('throw { code: 7 }')).error.evalue).toBe('{ code: 7 }');
    expect((await kernel.run('const deep = () => deep() + 1; deep()')).error.ename).toBe('RangeError');
  });
});
