import { range, sum } from '../../model/helpers.ts';
import { repeat, terms, unconstrained } from './shapes.ts';

const source = (test: number): string => `Shi and Shen, On memory gradient method with trust region, Test ${test}`;

/** The residuals of Test 13. The paper omits their squares, and j ≠ i in the inner sum. */
function oscillating(x: number[]): number[] {
  return terms(30, (i) => {
    const others = range(30)
      .filter((j) => j + 1 !== i)
      .map((j) => Math.sqrt(x[j] ** 2 + i / (j + 1)));
    return (
      420 * x[i - 1] +
      (i - 15) ** 3 +
      sum(others.map((v) => v * (Math.sin(Math.log(v)) ** 5 + Math.cos(Math.log(v)) ** 5)))
    );
  });
}

/** The tests that Shi and Shen print. Their Test 12 is `watson`, Test 14 is `freudenstein-roth`, and Test 11 is unbounded. */
export const shiShenProblems = {
  'shi-shen-1': unconstrained(source(1), () => ({
    start: [2, 2, -2, -2],
    minimize: ([a, b, c, d]) => (a + 10 * b) ** 4 + 5 * (c - d) ** 4 + (b - 2 * c) ** 4 + 10 * (a - d) ** 4,
    optimum: 0,
  })),
  'shi-shen-2': unconstrained(source(2), () => ({
    start: repeat(10, -2),
    minimize: (x) => (1 - x[0]) ** 2 + (1 - x[9]) ** 2 + sum(9, (i) => (x[i] ** 2 - x[i + 1]) ** 2),
    optimum: 0,
  })),
  'overlapping-powell': unconstrained(
    source(3),
    (n) => ({
      start: repeat(n, 3, -1, 0, 1),
      minimize: (x) =>
        sum(
          n - 3,
          (i) =>
            (x[i] + 10 * x[i + 1]) ** 2 +
            5 * (x[i + 2] - x[i + 3]) ** 2 +
            (x[i + 1] - 2 * x[i + 2]) ** 4 +
            10 * (x[i] - x[i + 3]) ** 4,
        ),
      optimum: 0,
    }),
    { default: 12, min: 4 },
  ),
  'shi-shen-10': unconstrained(source(10), () => ({
    start: [25, 5, -5, -1],
    minimize: ([a, b, c, d]) =>
      sum(
        terms(20, (i) => (a + (b * i) / 5 - Math.exp(i / 5)) ** 2 + (c + d * Math.sin(i / 5) - Math.cos(i / 5)) ** 2),
      ),
    optimum: 903.2343,
  })),
  'shi-shen-13': unconstrained(source(13), () => ({
    start: oscillating(repeat(30, 0)).map((value) => -2.8742711 * value),
    residuals: oscillating,
    optimum: 0,
  })),
  'shi-shen-15': unconstrained(source(15), () => ({
    start: [100, -1, 2.5],
    residuals: ([a, b, c]) => [a - b + c, -a + b + c, a + b - c],
    optimum: 0,
  })),
};
