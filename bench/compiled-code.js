// Ordinary numeric code after the compiler, before and after it has been traced, against the same code in plain Node.
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { runInThisContext } from 'node:vm';
import { loadCompiler } from '../scripts/build/compile-plugin.js';

const target = 1.5;

/** Each defines `f`, a function of an array of 1,000 numbers. */
const programs = {
  'one loop': `const f = (x) => {
    let total = 0;
    for (let i = 0; i + 1 < x.length; i++) total += 100 * (x[i + 1] - x[i] * x[i]) ** 2 + (1 - x[i]) * (1 - x[i]);
    return total;
  };`,
  'small functions': `const square = (v) => v * v;
    const huber = (r) => (Math.abs(r) <= 1 ? 0.5 * square(r) : Math.abs(r) - 0.5);
    function f(x) {
      let total = 0;
      for (let i = 1; i < x.length; i++) total += huber(x[i] - x[i - 1]) + square(x[i]);
      return total;
    }`,
  callbacks: `const f = (x) => x.map((v, i) => v * i).filter((v) => v > 3).reduce((a, b) => a + Math.sqrt(b), 0);`,
  classes: `class Vector {
      constructor(x, y) { this.x = x; this.y = y; }
      minus(other) { return new Vector(this.x - other.x, this.y - other.y); }
      get length() { return Math.sqrt(this.x * this.x + this.y * this.y); }
    }
    function f(x) {
      let total = 0;
      for (let i = 3; i < x.length; i += 2) total += new Vector(x[i], x[i - 1]).minus(new Vector(x[i - 2], x[i - 3])).length;
      return total;
    }`,
  'Runge-Kutta': `const slope = ([y, v], k) => [v, -k * Math.sin(y)];
    const along = (state, h, rate) => state.map((value, i) => value + h * rate[i]);
    function f(x) {
      let state = [1, 0];
      for (const k of x) state = along(state, 0.01, slope(along(state, 0.005, slope(state, k)), k));
      return state[0];
    }`,
  recursion: `const power = (v, n) => (n === 0 ? 1 : v * power(v, n - 1));
    function f(x) {
      let total = 0;
      for (const v of x) total += power(v, 8);
      return total;
    }`,
};

const { compile } = await loadCompiler();
const dist = resolve(process.env.KARUSH_DIST ?? 'dist');
const { problem, solve } = await import(pathToFileURL(join(dist, 'index.js')).href);
const x = Array.from({ length: 1000 }, (_, i) => 1.5 + Math.sin(i));

function cpuTime(f, calls) {
  const before = process.cpuUsage();
  let total = 0;
  for (let call = 0; call < calls; call++) total += f(x);
  const { user, system } = process.cpuUsage(before);
  if (!Number.isFinite(total)) throw new Error('A program is undefined.');
  return user + system;
}

/** The best of several rounds of each, taken in turn. */
function ratio(compiled, plain) {
  let calls = 100;
  while (cpuTime(plain, calls) < 50_000) calls *= 2;
  const rounds = Array.from({ length: 7 }, () => [cpuTime(compiled, calls), cpuTime(plain, calls)]);
  return Math.min(...rounds.map(([time]) => time)) / Math.min(...rounds.map(([, time]) => time));
}

const rows = [];
for (const [program, body] of Object.entries(programs)) {
  const text = `(() => { ${body}\nreturn [f, ({ x }) => f(x)]; })()`;
  const [plain] = runInThisContext(text);
  const [compiled, minimize] = runInThisContext(compile(text, { source: program }).code);
  if (compiled(x) !== plain(x)) throw new Error(`${program}: the compiled code gives another value.`);
  const before = ratio(compiled, plain);
  const run = await solve(problem({ variables: { x }, minimize }), { method: 'l-bfgs', maxIterations: 1 });
  if (run.derivatives !== 'exact') throw new Error(`${program} was not traced.`);
  rows.push({ program, before: +before.toFixed(2), 'after a trace': +ratio(compiled, plain).toFixed(2), target });
}
console.table(rows);
