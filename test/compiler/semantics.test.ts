import fc from 'fast-check';
import ts from 'typescript';
import { describe, expect, test } from 'vitest';
import { record } from '../../src/autodiff/tracer/session.ts';
import { compile } from '../../src/compiler/compile.ts';

/** What a function returns or throws, and the effects that it logs on the way. */
function observe(code, around) {
  const events = [];
  const log = (value) => (events.push(value), value);
  const main = new Function('log', `'use strict';\n${code}\nreturn main;`)(log);
  return around(() => {
    try {
      return { result: main(), events };
    } catch (error) {
      return { thrown: error.constructor.name, events };
    }
  });
}

const directly = (run) => run();
const recording = (run) => record(new Float64Array(0), ({ call }) => call(run, false).result);

function expectSameAsJavaScript(body) {
  const text = `function main() {\n${body}\n}`;
  const reference = ts.transpile(text, { target: ts.ScriptTarget.ES2023 });
  const expected = observe(reference, directly);
  const { code } = compile(text, { source: 'program.ts' });
  expect(observe(code, directly)).toStrictEqual(expected);
  expect(observe(code, recording)).toStrictEqual(expected);
  return expected;
}

const programs = {
  'getters and keys are evaluated once':
    'const o = { get p() { log("get"); return 1; }, set p(v) { log(v); } }; log(o)[log("p")] += log(2); log(o).p++; o.p ||= 5; o.p &&= 7 > 1; o.p ??= 9; return 0;'.replaceAll(
      'log(o)',
      '(log("o"), o)',
    ),
  'valueOf is called once, in order':
    'const v = (k) => ({ valueOf() { return log(k); } }); let u = v(5); return [v(1) + v(2), v(3) > v(4), -v(6), u++, u, v(7) | v(8), +v(9)];',
  'functions keep their names and lengths':
    'let f, g; const o = { m(a, b = 1) {}, n: () => 1 }; f = () => 1; g ??= function () {}; const [h = () => 2] = []; class K {} return [f.name, g.name, h.name, o.m.name, o.m.length, o.n.name, K.name];',
  'BigInt and text':
    'let n = 5n, s = "1"; n++; n **= 2n; n >>= 1n; s += 2; const t = s++; return [n, -n, ~n, s, t, "a" < "b", 1n == 1, "3" * "4", [1] + [2], null + 1, -0 * 1];',
  'this in calls, chains and tags':
    'const o = { k: 1, f() { return this?.k; } }; const { f } = o; return [o.f(), (o.f)(), (o.f as any)(), o["f"](), f(), (0, o.f)(), o?.f(), o.f?.(), (o?.f)(), o!.f!(), o.f`x`, o.g?.(), o.g?.h.i(log(1))];',
  'hoisting inside a body':
    'var g; function g() { return 1; } function h(a) { var a; function b() { return 1; } function b() { return 2; } return a + b(); } return [g(), h(1)];',
  'arguments, new.target and super':
    'function F() { this.n = arguments.length + (new.target === F ? 1 : 0); } class A { static s() { return 1; } m() { return 2; } } class B extends A { y = 2 * 3; constructor(public z = 1 + 1) { super(); super.w = 4; } static s() { return super.s() + 1; } m() { return (() => super.m() * 2)(); } } const b = new B(); return [new F(1, 2).n, B.s(), b.m(), b.y, b.z, b.w];',
  generators:
    'function* g(a) { try { const b = (yield a) && (yield 2); let c = 1; c += yield (b ? yield 3 : 4); return c; } finally { log("end"); } } const it = g(1); return [it.next(), it.next(1), it.next(1), it.next(7), it.next(2)];',
  'closures in loops':
    'const fs = []; for (let i = 0; i < 3; i++) fs.push(() => i * 2); outer: for (const i of [1, 2]) { for (;;) { if (i > 1) break outer; continue outer; } } return fs.map((f) => f());',
  'switch falls through':
    'const r = []; for (const v of [1, "1", 2, NaN]) switch (log(v)) { case log(1): r.push("a"); default: r.push("d"); case log(2): r.push("b"); break; case NaN: r.push("n"); } return r;',
  'typeof, delete and in':
    'const o = { a: { b: 1 }, c: 2 }; class P { #p = 1; static has(v) { return #p in v; } bump() { return this.#p++ + ++this.#p; } } return [typeof missing, typeof o, typeof null, delete o?.a.b, delete o["c"], "a" in o, o, P.has(o), new P().bump()];',
  destructuring:
    'let a, b, rest; const o = {}; ({ a = log(1) + 1, ["k" + 1]: o.b = 2 * 3, ...rest } = { z: 1 }); [b, , o["c"] = 4, ...o.d] = [1, 2, undefined, 5]; for ([a, o.e] of [[7, 8]]); for (o.f in { q: 1 }); return [a, b, rest, o];',
  'array methods':
    'const v = [3, 1, , 2]; return [v.every((x) => log(x) > 1), v.some((x) => log(x) < 2), v.filter(Boolean), v.includes(undefined), v.indexOf(2, 1), v.toSorted(), v.toSorted((a, b) => b - a), [Math.abs].includes(Math.abs), ["1", "2"].map(parseFloat), Array(2), new Array(1, 2), new Float64Array(2).fill(3), new Map([[1, 2]]).set(3, 4), new Set("ab"), v.find(function (x) { return x === this.k; }, { k: 2 })];',
  'enums and namespaces': 'enum E { a = 1, b = a * 2 } return [E.b, E[2]];',
  'assigning to a constant throws': 'const a = 1; a += log(1);',
  'a frozen object throws': 'const o = Object.freeze({ a: 1 }); o.a++;',
  'arguments are evaluated before a bad callee throws': 'const o = {}; o.f(log(1));',
  'direct eval sees the scope': 'const a = 2; return eval("a * 3");',
};

describe('on plain values, rewritten code does what JavaScript does', () => {
  test.each(Object.entries(programs))('%s', (name, body) => {
    expect('thrown' in expectSameAsJavaScript(body)).toBe(name.endsWith('throws'));
  });

  const place = fc.constantFrom('a', 'b', 'o.p', 'v[log(0)]', 'box().q');
  const binary = fc.constantFrom(...'+ - * / % < <= > >= == === != !== && || ?? & | ^ >>> ,'.split(' '));
  const assignment = fc.constantFrom(...'= += -= *= /= %= |= &&= ||= ??='.split(' '));
  const literal = fc.constantFrom(...'0 (-0) 1 2.5 NaN "3" "" 2n true null undefined [4] thing'.split(' '));
  const join = (strings, ...parts) => fc.tuple(...parts).map((values) => String.raw({ raw: strings }, ...values));
  const { statement } = fc.letrec((tie) => {
    const [e, s] = [tie('expression'), tie('statement')];
    return {
      expression: fc.oneof(
        { maxDepth: 3 },
        fc.oneof(literal, place),
        join`(${e} ${binary} ${e})`,
        join`(${e} ${binary} ${e})`,
        join`(${place} ${assignment} ${e})`,
        join`(${fc.constantFrom('-', '+', '!', '~', 'typeof')} ${e})`,
        fc.oneof(join`(${place}++)`, join`(--${place})`),
        join`(${e} ? ${e} : ${e})`,
        join`${fc.constantFrom('log', 'Math.abs', 'Math.max', 'Number', 'o.f?.', '((k, m = k + k) => m)')}(${e})`,
      ),
      statement: fc.oneof(
        { maxDepth: 2 },
        join`log(${e});`,
        join`a ${assignment} ${e};`,
        join`if (${e}) { ${s} } else { ${s} }`,
        join`if (${e}) return ${e};`,
        join`for (let i = 0; i < 2 && ${e}; i++) { ${s} }`,
        join`switch (${e}) { case ${e}: ${s} default: ${s} }`,
        join`try { ${s} } catch { log('caught'); }`,
      ),
    };
  });

  test('random programs', () => {
    const start = `let a = 1, b = '2', held = 3; const v = [5], shared = { q: 2 }, box = () => (log('box'), shared);
      const o = { get p() { return log(held); }, set p(k) { held = log(k); }, f(k) { return this.p + k; } };
      const thing = new Date(7);`;
    fc.assert(
      fc.property(fc.array(statement, { minLength: 3, maxLength: 6 }), (statements) => {
        expectSameAsJavaScript(`${start}\n${statements.join('\n')}\nreturn [a, b, held, v, shared];`);
      }),
      { seed: 1, numRuns: 120 },
    );
  });
});

test('a syntax error names the line of the text as written', () => {
  const text = 'interface A {\n  a: number;\n}\nconst b = (1 + ;';
  expect(() => compile(text, { source: 'cell:1' })).toThrow(
    expect.objectContaining({ name: 'SyntaxError', location: { source: 'cell:1', line: 4, column: 16 } }),
  );
});

test('output grows with the square of the nesting, not exponentially', () => {
  const size = (depth) =>
    compile(`${'(function (b) { return b * '.repeat(depth)}1${'; })'.repeat(depth)}`, { source: 's' }).code.replace(
      /\s/g,
      '',
    ).length;
  expect(size(20) / size(10)).toBeLessThan(4.5);
});

test('code that is nested too deeply is refused with advice', () => {
  expect(() => compile(`${'['.repeat(20_000)}${']'.repeat(20_000)}`, { source: 's' })).toThrow('too deeply nested');
});

test('a compiled function runs where there is no runtime', async () => {
  const { runInNewContext } = await import('node:vm');
  expect(runInNewContext(compile('((a: number) => a * 2)(4)', { source: 's' }).code)).toBe(8);
});
