import { describe, expect, test, vi } from 'vitest';
import { centralGradient, evaluate, expectClose, modelOf, vector } from './support.ts';

const points = [vector(0.7, -1.3, 2.1), vector(-0.4, 1.6, 0.2), vector(2.2, 2.6, -3.1), vector(0.7, -1.3, 2.1)];

/** The body of an objective in a, b and c, or in x = [a, b, c]. It starts on line 3. */
function objectiveOf(body) {
  const [before, inside] = body.includes('@') ? body.split('@') : ['', body];
  return evaluate(`${before}\nconst result = ({ x }) => { const [a, b, c] = x;\n${inside}\n};`);
}

function expectRightEverywhere(model, body) {
  const plain = objectiveOf(body);
  const f = (x) => plain({ x: [...x] });
  for (const x of points) {
    expectClose(model.objective(x), f(x), 1e-12);
    expectClose(model.gradient(x), centralGradient(f, x), 1e-5);
    model.verify(x);
  }
}

const build = (body) => modelOf({ variables: { x: [...points[0]] }, minimize: objectiveOf(body) });

/** These stay in one graph, with no guard to flip. */
const branchFree = {
  'destructured Math': 'const { sin, max } = Math, m = Math; @ return sin(a) * m.cos(b) + max(a, b, c);',
  'Math as a callback': 'return sum(x.map(Math.abs)) + sum(Array.from(x, Math.exp)) + sum(x.map(Number));',
  'call, apply and spread':
    'return Math.max.apply(null, x) + Math.pow.call(null, a, 2) + Math.hypot(...x) + Reflect.apply(Math.min, null, x);',
  'a shadowed Math': 'const Math = { sin: (v) => v * v }; return Math.sin(a);',
  'compound assignment':
    'let t = a; t += b; t *= c; t -= 1; t /= 2; t **= 2; t++; const o = { t }; o.t--; ++o.t; o["t"] %= 100; return o.t;',
  'text that is a number': 'return a * "2" - "1" + +b;',
  'defaults and fields':
    'class P { k = this.make() * 2; make() { return 3; } }; const f = (u, v = u * u, { w = -u } = {}) => v + w; @ return f(a) * new P().k;',
  'private fields, accessors and super':
    'class A { #v; constructor(v) { this.#v = v; } get v() { return this.#v; } set v(w) { this.#v = w * 2; } f() { return this.v ** 2; } } class B extends A { constructor(v) { super(v + 1); } f() { return super.f() + 1; } } @ const o = new B(a); o.v += b; return o.f();',
  'a generator':
    'function* powers(v) { for (let p = v, i = 0; i < 3; i++, p *= v) yield p; } @ return sum([...powers(a)]);',
  arguments: 'function add() { return arguments[0] + arguments[1]; } @ return add(a, b) * c;',
  'a bound function': 'const twice = ((k, v) => k * v).bind(null, 2); @ return twice(a);',
  typeof:
    'const size = (v) => (typeof v === "number" ? v * v : sum(v.map(size))); @ return size([a, [b, c]]) + (a instanceof Object ? 1 : 0);',
  '?? and ?.': 'const o = { a, f: Math.sin }; return (o?.a ?? 5) + (o.z?.y ?? b) + o.f?.(c) + x?.map(Math.cos)[0];',
  'comparison with null': 'return a == null || b === undefined ? 0 : a * b;',
  'values of a Map': 'const m = new Map([["a", a]]); m.set("b", b); return m.get("a") * m.get("b");',
  'a conditional expression': 'return a > 0 && b < 0 ? a * b : !(c > 0) || a < 0 ? c : -c;',
  'a root that its condition protects': 'return (a > 0 ? Math.sqrt(a) : 0) + (b <= 0 ? 0 : b * Math.log(b));',
  'early returns':
    'function huber(r) { const size = Math.abs(r); if (size <= 1) return 0.5 * r * r; if (size > 3) return 2.5; const excess = size - 0.5; return excess; } @ return sum(x.map(huber));',
  'a conditional term': 'let t = 0; for (const v of x) { if (v > 1) t += v * v; else if (v < -1) t -= v; } return t;',
  'a running maximum': 'let m = -Infinity; for (const v of x) if (v > m) m = v; return m * m;',
  'helpers in a branch': 'const sq = (v) => v * v; @ return a > 0 ? sq(b) : dot(x, x) + norm(x);',
  'an array through a package': 'return lib.reversed(x)[0] * a;',
  'swapping by destructuring':
    'let p = a, q = b; [p, q] = [q, p * q]; [x[0], x[1]] = [x[1], x[0]]; return p + q * x[0];',
  structuredClone: 'const copy = structuredClone({ rows: [x] }); copy.rows[0][1] *= a; return copy.rows[0][1] + x[1];',
  'a long sum': `return ${Array.from({ length: 2000 }, (_v, i) => `${i % 7} * x[${i % 3}] / 1000`).join(' + ')};`,
};

const guarded = {
  filter: 'return sum(x.filter((v) => v > 0).map((v) => v * v));',
  'filter(Boolean)': 'return sum(x.map((v) => Math.max(v, 0)).filter(Boolean).map((v) => 1 / v));',
  sort: 'return dot([...x].sort((u, v) => u - v), [1, 2, 3]);',
  'find, some and every':
    'return x.find((v) => v > 1) + (x.some((v) => v < -2) ? a : b) + (x.every((v) => v > -1) ? c : 0);',
  'indexOf and includes':
    'return x[x.indexOf(Math.max(...x))] ** 2 + (x.includes(a) ? b : 0) + ([0.7].includes(1 * c) ? 9 : 0);',
  '|| and &&': 'return (Math.max(a, 0) || b) + ((c > 0 && c) || 0);',
  'logical assignment': 'let t = Math.max(a, 0); t ||= b; t &&= t * c; return t;',
  'a boolean as a number': 'return (a > 0) * b + Number(c > 0) * c;',
  switch:
    'switch (true) { case a > 1: return a * b; case a > 0: return c; } switch (Math.sign(b)) { case 1: return b * b; default: return 0; }',
  'a table lookup':
    'const table = [3, 1, 4, 1, 5, 9, 2, 6, 5, 3]; @ const t = a + 4, i = Math.floor(t); return table[i] + (t - i) * (table[i + 1] - table[i]);',
  'bitwise operators': 'return (a | 0) * b + (~~c & 1) * a;',
  'isFinite and isNaN':
    'const r = Math.sqrt(a); return (Number.isFinite(r) ? r : b) + (isNaN(r) ? c : 0) + (Number.isInteger(b) ? 1 : 0);',
  'a loop that runs until it converges':
    'let r = 1; const t = 1 + a * a; while (Math.abs(r * r - t) > 1e-14) r = (r + t / r) / 2; return r;',
  'a recursion': 'const halve = (v) => (v > 0.1 ? halve(v / 2) : v); @ return halve(a);',
  'a count':
    'let k = 0; for (const v of x) if (v > 0) k += 1; return sum(range(k).map((i) => x[i])) + new Array(k).length * a;',
  'a branch with an effect':
    'let calls = 0; const f = (v) => { calls++; return v; }; const y = a > 0 ? f(b) : f(c) * 2; return y * calls;',
  'a getter with an effect':
    'let k = 1; const o = { get v() { return ++k; } }; const y = a > 0 ? o.v : 0; return y + k * b;',
  'a branch that would throw': 'const o = a > 0 ? { k: 2 } : null; return a > 0 ? o.k * b : c;',
  'try and catch': 'try { if (a < 0) throw new Error("negative"); return a * b; } catch { return c; }',
  'text chosen by a condition': 'const mode = a > 0 ? "up" : "down"; return mode === "up" ? b : c;',
  'a callback to a package': 'return sum(lib.filter(x, (v) => v > 0));',
  'a cache of the latest point':
    'let at, value; const f = (v) => { if (v !== at) { at = v; value = v * v; } return value; }; f(0.7); @ return f(a) + f(a) * b;',
  'a cache by stage':
    'const memo = new Map(); const f = (k) => { if (!memo.has(k)) memo.set(k, k < 2 ? x[k] : f(k - 1) * f(k - 2)); return memo.get(k); }; return f(4);',
};

/** The escape is on the last line of each. */
const lost = {
  'a typed array': 'const s = new Float64Array(1);\ns[0] = a; return s[0] * b;',
  'a typed array by its constructor': 'const k = 2;\nreturn k * new Float64Array(x)[1];',
  'a typed array by set': 'const s = new Float64Array(3);\ns.set(x); return s[2] * b;',
  'a typed array by destructuring': 'const s = new Float64Array(2);\n[s[0], s[1]] = x; return s[0] * s[1];',
  'a template': 'const k = 2;\nreturn k * Number(`${a}`);',
  concatenation: 'const k = Math.abs(-2);\nreturn k * Number(a + "");',
  toFixed: 'const k = 2;\nreturn k * Number(a.toFixed(14));',
  JSON: 'const k = 2;\nreturn k * JSON.parse(JSON.stringify({ x })).x[1];',

  'a number to a package': 'const k = 2;\nreturn k * lib.square(a);',
  'arithmetic in a package': 'const k = 2;\nreturn k * lib.total(x);',
  'typeof in a package': 'const k = 2;\nreturn k * sum(lib.numbersOnly(x));',
  'a swallowed escape': 'const s = new Float64Array(1);\ntry { s[0] = a; return s[0] * b; } catch { return 0; }',
  'a cache by key': 'const cache = {}; @ const k = 2;\nreturn k * (cache[a] ??= a * a);',
  'a cache by Map':
    'const cache = new Map(); @ const k = 2;\nif (!cache.has(a)) cache.set(a, a * a); return k * cache.get(a);',
  'a Set': 'const k = 2;\nreturn k * sum([...new Set([a, 1 * a, b])]);',
  'sorting as text': 'const k = 2;\nreturn k * [...x].sort()[0];',
  'Math.random': 'const k = 2;\nreturn k * a + 0 * Math.random();',
};

describe.each([
  ['without a guard', branchFree],
  ['with guards', guarded],
])('is exact %s', (_kind, table) => {
  test.each(Object.entries(table))('%s', (_name, body) => {
    const model = build(body);
    expect(model.notes).toEqual([]);
    expect(model.derivatives).toBe('exact');
    if (table === branchFree) expect(model.expressions(points[0]).guards).toEqual([]);
    expectRightEverywhere(model, body);
  });
});

describe('falls back, and names the line', () => {
  test.each(Object.entries(lost))('%s', (_name, body) => {
    const model = build(body);
    expect(model.derivatives).toBe('finite-difference');
    expect(model.notes).toMatchObject([{ code: 'finite-differences', location: { source: 'model.ts', line: 4 } }]);
    expect(model.notes[0].message).toContain('line 4');
    expectRightEverywhere(model, body);
  });
});

test('console.log shows plain numbers, and does not cost the trace', () => {
  const log = vi.spyOn(console, 'log').mockImplementation(() => {});
  const model = build('console.log(a, `b = ${b.toFixed(1)}`, "c = " + c); return a * b;');
  const [first] = log.mock.calls;
  log.mockRestore();
  expect(first).toEqual([0.7, 'b = -1.3', 'c = 2.1']);
  expect(model.derivatives).toBe('exact');
});
