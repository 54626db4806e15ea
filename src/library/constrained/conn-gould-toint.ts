import type { LibraryEntry } from '../entry.ts';
import type { VectorVariables } from './hock-schittkowski.ts';

/** A function of the set, with the minimizer `solution` that it has within its own bounds. */
interface Family {
  start: number[];
  solution: number[];
  lower?: number[];
  upper?: number[];
  objective(x: number[]): number;
}

export function wood(a: number, b: number, c: number, d: number): number {
  const valleys = 100 * (b - a ** 2) ** 2 + (1 - a) ** 2 + 90 * (d - c ** 2) ** 2 + (1 - c) ** 2;
  return valleys + 10.1 * ((b - 1) ** 2 + (d - 1) ** 2) + 19.8 * (b - 1) * (d - 1);
}

function singular(a: number, b: number, c: number, d: number): number {
  return (a + 10 * b) ** 2 + 5 * (c - d) ** 2 + (b - 2 * c) ** 4 + 10 * (a - d) ** 4;
}

/** The sum of `term` over runs of four variables that begin `stride` apart. */
function sumOfFours(x: number[], stride: number, term: typeof wood): number {
  let total = 0;
  for (let i = 0; i + 3 < x.length; i += stride) total += term(x[i], x[i + 1], x[i + 2], x[i + 3]);
  return total;
}

function genrose(): Family {
  return {
    start: [-1.2, 1, -1.2, 1, 1, 1, 1, 1],
    solution: Array(8).fill(1),
    objective: (x) => x.slice(1).reduce((total, next, i) => total + 100 * (next - x[i] ** 2) ** 2 + (1 - x[i]) ** 2, 1),
  };
}

function woods(stride: number): () => Family {
  return () => ({
    start: [-3, -1, -3, -1, -2, 0, -2, 0],
    solution: Array(8).fill(1),
    objective: (x) => 1 + sumOfFours(x, stride, wood),
  });
}

function singulars(stride: number): () => Family {
  return () => ({
    start: Array(5).fill([3, -1, 0, 1]).flat(),
    solution: Array(20).fill(0),
    objective: (x) => sumOfFours(x, stride, singular),
  });
}

function hosc45(): Family {
  const upper = Array.from({ length: 10 }, (_, i) => i + 1);
  return {
    start: Array(10).fill(2),
    solution: upper,
    lower: Array(10).fill(0),
    upper,
    objective: (x) => 2 - x.reduce((product, value) => product * value) / 3628800,
  };
}

/** Form U has bounds of ±100, or the function's own. Form C shuts the solution out, on every other variable. */
function form(
  family: () => Family,
  kind: 'U' | 'C',
  optimum: number,
  localOptima?: number[],
): LibraryEntry<VectorVariables, never> {
  return {
    source: `After Conn, Gould and Toint (1988), form ${kind}`,
    build() {
      const { start, solution, lower, upper, objective } = family();
      const bounds = (own: number[] | undefined, wide: number, offset: number): number[] =>
        solution.map((value, i) => (kind === 'C' && i % 2 === 0 ? value + offset : (own?.[i] ?? wide)));
      const x = { start, lower: bounds(lower, -100, 0.1), upper: bounds(upper, 100, 1.1) };
      return { optimum, localOptima, definition: { variables: { x }, minimize: (point) => objective(point.x) } };
    },
  };
}

/** Six of the bound-constrained functions that Dennis and Vicente ran, which their paper names but does not define. */
export const connGouldToint = {
  'genrose-u': form(genrose, 'U', 1, [4.98588777]),
  'genrose-c': form(genrose, 'C', 5.358616076),
  'genwood-u': form(woods(4), 'U', 1),
  'genwood-c': form(woods(4), 'C', 3.953030486),
  'chainwood-u': form(woods(2), 'U', 1),
  'chainwood-c': form(woods(2), 'C', 5.43101319),
  'gensing-u': form(singulars(4), 'U', 0),
  'gensing-c': form(singulars(4), 'C', 0.009706942017),
  'chainsing-u': form(singulars(2), 'U', 0),
  'chainsing-c': form(singulars(2), 'C', 0.4864713367),
  'hosc45-u': form(hosc45, 'U', 1),
  'hosc45-c': form(hosc45, 'C', 2 - (2.1 * 4.1 * 6.1 * 8.1 * 10.1) / 945),
};
