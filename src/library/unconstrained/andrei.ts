import { sum } from '../../model/helpers.ts';
import type { Sizes } from '../entry.ts';
import { blocks, repeat, terms, unconstrained, type Formula } from './shapes.ts';

type Entry = ReturnType<typeof unconstrained>;

function andrei(formula: (n: number) => Formula, sizes?: Partial<Sizes>): Entry {
  return unconstrained('Andrei (2008)', formula, { default: 10, ...sizes });
}

/** Σ term(xᵢ, i) with i from 1, from a start of equal entries. `least` is the least value of term i. */
function separable(start: number, term: (x: number, i: number) => number, least: (i: number) => number): Entry {
  return andrei((n) => ({
    start: repeat(n, start),
    minimize: (x) => sum(n, (i) => term(x[i], i + 1)),
    optimum: sum(terms(n, least)),
  }));
}

/** A sum over disjoint pairs. `least` is the least value of one term. */
function pairs(start: [number, number], term: (a: number, b: number) => number, least = 0): Entry {
  return andrei(
    (n) => ({ start: repeat(n, ...start), minimize: (x) => sum(blocks(x, 2, term)), optimum: (n / 2) * least }),
    { multipleOf: 2 },
  );
}

/** A sum over neighbours. */
function chain(
  start: number[],
  term: (a: number, b: number) => number,
  known: (n: number) => Pick<Formula, 'optimum' | 'localOptima'>,
): Entry {
  return andrei(
    (n) => ({ start: repeat(n, ...start), minimize: (x) => sum(n - 1, (i) => term(x[i], x[i + 1])), ...known(n) }),
    { min: 2 },
  );
}

/** Any other function whose least value is `optimum`. */
function coupled(
  start: number,
  minimize: (x: number[], n: number) => number,
  optimum: (n: number) => number | undefined = () => 0,
): Entry {
  return andrei((n) => ({ start: repeat(n, start), minimize: (x) => minimize(x, n), optimum: optimum(n) }), { min: 3 });
}

const weightedSquares = (x: number[]): number => sum(x.length, (i) => (i + 1) * x[i] ** 2);
const tridiagonal1 = (a: number, b: number): number => (a + b - 3) ** 2 + (a - b + 1) ** 4;
const whiteHolst = (a: number, b: number): number => 100 * (b - a ** 3) ** 2 + (1 - a) ** 2;
const zero = (): { optimum: number } => ({ optimum: 0 });

/** The scalable functions of Andrei's collection that the papers use; several come from CUTE. */
export const andreiProblems = {
  quartc: separable(
    2,
    (x) => (x - 1) ** 4,
    () => 0,
  ),
  'raydan-1': separable(
    1,
    (x, i) => (i / 10) * (Math.exp(x) - x),
    (i) => i / 10,
  ),
  'raydan-2': separable(
    1,
    (x) => Math.exp(x) - x,
    () => 1,
  ),
  hager: separable(
    1,
    (x, i) => Math.exp(x) - Math.sqrt(i) * x,
    (i) => Math.sqrt(i) * (1 - Math.log(i) / 2),
  ),
  'diagonal-1': andrei((n) => ({
    start: repeat(n, 1 / n),
    minimize: (x) => sum(n, (i) => Math.exp(x[i]) - (i + 1) * x[i]),
    optimum: sum(terms(n, (i) => i * (1 - Math.log(i)))),
  })),
  'diagonal-2': andrei((n) => ({
    start: terms(n, (i) => 1 / i),
    minimize: (x) => sum(n, (i) => Math.exp(x[i]) - x[i] / (i + 1)),
    optimum: sum(terms(n, (i) => (1 + Math.log(i)) / i)),
  })),
  'diagonal-4': pairs([1, 1], (a, b) => (a ** 2 + 100 * b ** 2) / 2),
  'diagonal-5': separable(
    1.1,
    (x) => Math.log(Math.exp(x) + Math.exp(-x)),
    () => Math.LN2,
  ),
  // The next two are unbounded below; the value is that of their one local minimizer.
  'diagonal-7': separable(
    1,
    (x) => Math.exp(x) - 2 * x - x ** 2,
    () => -0.8168486189,
  ),
  'diagonal-8': separable(
    1,
    (x) => x * Math.exp(x) - 2 * x - x ** 2,
    () => -(Math.LN2 ** 2),
  ),

  'extended-white-holst': pairs([-1.2, 1], whiteHolst),
  'extended-himmelblau': pairs([1, 1], (a, b) => (a ** 2 + b - 11) ** 2 + (a + b ** 2 - 7) ** 2),
  'extended-tridiagonal-1': pairs([2, 2], tridiagonal1),
  'extended-three-exponentials': pairs(
    [0.1, 0.1],
    (a, b) => Math.exp(a + 3 * b - 0.1) + Math.exp(a - 3 * b - 0.1) + Math.exp(-a - 0.1),
    2 * Math.SQRT2 * Math.exp(-0.1),
  ),
  'extended-psc1': pairs(
    [3, 0.1],
    (a, b) => (a ** 2 + b ** 2 + a * b) ** 2 + Math.sin(a) ** 2 + Math.cos(b) ** 2,
    0.7731990565,
  ),
  'extended-bd1': pairs([0.1, 0.1], (a, b) => (a ** 2 + b ** 2 - 2) ** 2 + (Math.exp(a - 1) - b) ** 2),
  'extended-hiebert': pairs([0, 0], (a, b) => (a - 10) ** 2 + (a * b - 50000) ** 2),
  'extended-denschnb': pairs([1, 1], (a, b) => (a - 2) ** 2 + (a - 2) ** 2 * b ** 2 + (b + 1) ** 2),
  'extended-denschnf': pairs(
    [2, 0],
    (a, b) => (2 * (a + b) ** 2 + (a - b) ** 2 - 8) ** 2 + (5 * a ** 2 + (b - 3) ** 2 - 9) ** 2,
  ),

  'chained-rosenbrock': chain(
    [-1.2, 1],
    (a, b) => 100 * (b - a ** 2) ** 2 + (1 - a) ** 2,
    (n) => ({ optimum: 0, localOptima: n >= 10 ? [n < 13 ? 3.98658 : 3.986624] : undefined }),
  ),
  'chained-white-holst': chain([-1.2, 1], whiteHolst, zero),
  'chained-tridiagonal-1': chain([2], tridiagonal1, (n) => ({
    optimum: n >= 20 ? n - 2.7896925 : n === 10 ? 7.2112167 : undefined,
  })),
  'chained-quartic': chain([1], (a, b) => a ** 2 + (b + a ** 2) ** 2, zero),
  fletchcr: chain([0], (a, b) => 100 * (b - a + 1 - a ** 2) ** 2, zero),
  engval1: chain(
    [2],
    (a, b) => (a ** 2 + b ** 2) ** 2 - 4 * a + 3,
    (n) => ({ optimum: { 2: 0, 10: 9.17746996 }[n] }),
  ),

  'perturbed-quadratic': coupled(0.5, (x) => weightedSquares(x) + sum(x) ** 2 / 100),
  'almost-perturbed-quadratic': coupled(0.5, (x, n) => weightedSquares(x) + (x[0] + x[n - 1]) ** 2 / 100),
  'perturbed-quadratic-diagonal': coupled(0.5, (x) => sum(x) ** 2 + weightedSquares(x) / 100),
  'quadratic-qf1': coupled(
    1,
    (x, n) => weightedSquares(x) / 2 - x[n - 1],
    (n) => -1 / (2 * n),
  ),
  arwhead: coupled(1, (x, n) => sum(n - 1, (i) => (x[i] ** 2 + x[n - 1] ** 2) ** 2 - 4 * x[i] + 3)),
  nondia: andrei(
    (n) => ({
      start: repeat(n, -1),
      minimize: (x) => (x[0] - 1) ** 2 + sum(n - 1, (i) => 100 * (x[0] - x[i] ** 2) ** 2),
      optimum: 0,
      localOptima: [0.989896874],
    }),
    { min: 2 },
  ),
  dqdrtic: coupled(3, (x, n) => sum(n - 2, (i) => x[i] ** 2 + 100 * x[i + 1] ** 2 + 100 * x[i + 2] ** 2)),
  liarwhd: coupled(4, (x, n) => sum(n, (i) => 4 * (x[i] ** 2 - x[0]) ** 2 + (x[i] - 1) ** 2)),
  tridia: coupled(1, (x, n) => (x[0] - 1) ** 2 + sum(n - 1, (i) => (i + 2) * (2 * x[i + 1] - x[i]) ** 2)),
  dixon3dq: coupled(
    -1,
    (x, n) => (x[0] - 1) ** 2 + sum(n - 2, (i) => (x[i + 1] - x[i + 2]) ** 2) + (x[n - 1] - 1) ** 2,
  ),
  biggsb1: coupled(0, (x, n) => (x[0] - 1) ** 2 + sum(n - 1, (i) => (x[i + 1] - x[i]) ** 2) + (1 - x[n - 1]) ** 2),
  edensch: coupled(
    0,
    (x, n) => 16 + sum(n - 1, (i) => (x[i] - 2) ** 4 + (x[i] * x[i + 1] - 2 * x[i + 1]) ** 2 + (x[i + 1] + 1) ** 2),
    (n) => (n >= 10 ? 6 * n + 3.284592 : undefined),
  ),
};
