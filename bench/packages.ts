// Unconstrained problems against the npm packages fmin and optimization-js: `node dist/cli.js run bench/packages.ts`.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { problem, range, solve } from 'karush';
import { fetchPackage } from '../scripts/editor/fetch-package.js';

const require = createRequire(import.meta.url);
// It lists its release tools as dependencies, a thousand packages that its source does not need.
const { minimize_L_BFGS } = require(await fetchPackage('optimization-js', '1.5.0'));
// fmin declares itself an ES module but ships a UMD file, so it cannot be imported.
const fmin: Record<string, (...given: unknown[]) => { fx: number }> = {};
new Function('exports', 'module', readFileSync(require.resolve('fmin'), 'utf8'))(fmin, {});

/** Each has the least value 0. The packages get the hand-written gradient; Karush gets only `f`, and traces it. */
interface Case {
  start: number[];
  f(x: number[]): number;
  gradient(x: number[], g: number[]): void;
}

const rosenbrock = (n: number, stride: number): Case => ({
  start: range(n).map((i) => (i % 2 ? 1 : -1.2)),
  f(x) {
    let total = 0;
    for (let i = 0; i + 1 < n; i += stride) total += 100 * (x[i + 1] - x[i] ** 2) ** 2 + (1 - x[i]) ** 2;
    return total;
  },
  gradient(x, g) {
    g.fill(0);
    for (let i = 0; i + 1 < n; i += stride) {
      const valley = x[i + 1] - x[i] * x[i];
      g[i] += -400 * x[i] * valley - 2 * (1 - x[i]);
      g[i + 1] += 200 * valley;
    }
  },
});

const powell = (n: number): Case => ({
  start: range(n).map((i) => [3, -1, 0, 1][i % 4]),
  f(x) {
    let total = 0;
    for (let i = 0; i < n; i += 4) {
      total += (x[i] + 10 * x[i + 1]) ** 2 + 5 * (x[i + 2] - x[i + 3]) ** 2;
      total += (x[i + 1] - 2 * x[i + 2]) ** 4 + 10 * (x[i] - x[i + 3]) ** 4;
    }
    return total;
  },
  gradient(x, g) {
    for (let i = 0; i < n; i += 4) {
      const a = 2 * (x[i] + 10 * x[i + 1]);
      const b = 10 * (x[i + 2] - x[i + 3]);
      const c = 4 * (x[i + 1] - 2 * x[i + 2]) ** 3;
      const d = 40 * (x[i] - x[i + 3]) ** 3;
      g[i] = a + d;
      g[i + 1] = 10 * a + c;
      g[i + 2] = b - 2 * c;
      g[i + 3] = -b - d;
    }
  },
});

const tridiagonal = (n: number): Case => ({
  start: range(n).map(() => 1),
  f(x) {
    let total = (x[0] - 1) ** 2;
    for (let i = 1; i < n; i++) total += (i + 1) * (2 * x[i] - x[i - 1]) ** 2;
    return total;
  },
  gradient(x, g) {
    g[0] = 2 * (x[0] - 1);
    for (let i = 1; i < n; i++) {
      const term = 2 * (i + 1) * (2 * x[i] - x[i - 1]);
      g[i] = 2 * term;
      g[i - 1] -= term;
    }
  },
});

const cases: Record<string, Case> = {
  'Rosenbrock, 2': rosenbrock(2, 1),
  'Chained Rosenbrock, 100': rosenbrock(100, 1),
  'Chained Rosenbrock, 1,000': rosenbrock(1000, 1),
  'Extended Rosenbrock, 10,000': rosenbrock(10_000, 2),
  'Extended Rosenbrock, 100,000': rosenbrock(100_000, 2),
  'Extended Powell, 100': powell(100),
  'Extended Powell, 10,000': powell(10_000),
  'Tridiagonal, 1,000': tridiagonal(1000),
  'Tridiagonal, 10,000': tridiagonal(10_000),
};

const accuracy = 1e-6;
const patienceMilliseconds = 5000;

/** Neither package has a time limit, and optimization-js has no limit at all. */
function impatient(f: Case['f']): Case['f'] {
  const end = performance.now() + patienceMilliseconds;
  return (x) => {
    if (performance.now() > end) throw new RangeError('out of time');
    return f(x);
  };
}

const karush = (method: 'auto' | 'l-bfgs') => async (given: Case) => {
  const model = problem({ variables: { x: given.start }, minimize: ({ x }) => given.f(x) });
  // The packages stop at a gradient of 1e-5. Where that is not accurate enough for us, we go on, and the time counts.
  const run = await solve(model, { method, tolerance: 1e-5, display: false });
  return run.objective <= accuracy
    ? run.objective
    : (await solve(model, { method, start: run, display: false })).objective;
};
const solvers: Record<string, (given: Case) => number | Promise<number>> = {
  fmin({ start, f, gradient }) {
    const value = impatient(f);
    const both = (x: number[], g: number[]) => (gradient(x, g), value(x));
    return fmin.conjugateGradient(both, start, { maxIterations: 1e6 }).fx;
  },
  'optimization-js'({ start, f, gradient }) {
    const slope = (x: number[], g = x.slice()) => (gradient(x, g), g);
    return minimize_L_BFGS(impatient(f), slope, start).fncvalue;
  },
  'l-bfgs': karush('l-bfgs'),
  auto: karush('auto'),
};

/** The best of three, in milliseconds. */
async function measure(solver: (typeof solvers)[string], given: Case): Promise<string> {
  let best = Infinity;
  for (let round = 0; round < 3; round++) {
    const began = performance.now();
    try {
      if (!((await solver(given)) <= accuracy)) return 'fails';
    } catch (error) {
      if (error instanceof RangeError && error.message === 'out of time') return 'fails';
      throw error;
    }
    best = Math.min(best, performance.now() - began);
  }
  return best.toFixed(best < 10 ? 1 : 0);
}

console.log(`| Problem, variables | ${Object.keys(solvers).join(' | ')} |\n|---|---|---|---|---|`);
for (const [name, given] of Object.entries(cases)) {
  const cells = [];
  for (const solver of Object.values(solvers)) cells.push(await measure(solver, given));
  console.log(`| ${name} | ${cells.join(' | ')} |`);
}
console.log(
  `Milliseconds to an objective of at most ${accuracy}. "fails": not there, or not within ${patienceMilliseconds} ms.`,
);
