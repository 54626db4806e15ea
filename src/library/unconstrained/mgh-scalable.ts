import { range, sum } from '../../model/helpers.ts';
import { mgh, repeat, terms, unconstrained } from './shapes.ts';

/** x[i], or 0 past either end. */
function padded(x: number[], i: number): number {
  return i >= 0 && i < x.length ? x[i] : 0;
}

/** The start of the two discretized equations. */
function parabola(n: number): number[] {
  return terms(n, (i) => (i / (n + 1)) * (i / (n + 1) - 1));
}

function integralEquation(x: number[]): number[] {
  const h = 1 / (x.length + 1);
  const cubes = x.map((value, j) => (value + (j + 1) * h + 1) ** 3);
  let below = 0;
  let above = sum(cubes.map((cube, j) => (1 - (j + 1) * h) * cube));
  return x.map((value, i) => {
    const t = (i + 1) * h;
    below += t * cubes[i];
    above -= (1 - t) * cubes[i];
    return value + (h * ((1 - t) * below + t * above)) / 2;
  });
}

function chebyquad(x: number[]): number[] {
  const shifted = x.map((value) => 2 * value - 1);
  let previous = x.map(() => 1);
  let current = shifted;
  return terms(x.length, (degree) => {
    const mean = sum(current) / x.length;
    [previous, current] = [current, current.map((value, j) => 2 * shifted[j] * value - previous[j])];
    return degree % 2 === 0 ? mean + 1 / (degree ** 2 - 1) : mean;
  });
}

/** The problems of Moré, Garbow and Hillstrom in any number of variables. The linear ones have n + 1 residuals. */
export const mghScalable = {
  watson: unconstrained(
    mgh(20),
    (n) => ({
      start: repeat(n, 0),
      residuals: (x) => [
        ...terms(
          29,
          (i) => sum(n - 1, (j) => (j + 1) * x[j + 1] * (i / 29) ** j) - sum(n, (j) => x[j] * (i / 29) ** j) ** 2 - 1,
        ),
        x[0],
        x[1] - x[0] ** 2 - 1,
      ],
      optimum: { 6: 2.28767e-3, 9: 1.39976e-6, 12: 4.72238e-10 }[n],
    }),
    { default: 6, min: 2, max: 31 },
  ),
  'penalty-1': unconstrained(
    mgh(23),
    (n) => ({
      start: terms(n, (j) => j),
      residuals: (x) => [...x.map((value) => Math.sqrt(1e-5) * (value - 1)), sum(n, (j) => x[j] ** 2) - 0.25],
      optimum: { 4: 2.24998e-5, 10: 7.08765e-5 }[n],
    }),
    { default: 10 },
  ),
  'penalty-2': unconstrained(
    mgh(24),
    (n) => ({
      start: repeat(n, 0.5),
      residuals: (x) => [
        x[0] - 0.2,
        ...terms(
          n - 1,
          (i) =>
            Math.sqrt(1e-5) *
            (Math.exp(x[i] / 10) + Math.exp(x[i - 1] / 10) - Math.exp((i + 1) / 10) - Math.exp(i / 10)),
        ),
        ...terms(n - 1, (i) => Math.sqrt(1e-5) * (Math.exp(x[i] / 10) - Math.exp(-0.1))),
        sum(n, (j) => (n - j) * x[j] ** 2) - 1,
      ],
      optimum: { 4: 9.37629e-6, 10: 2.93661e-4 }[n],
    }),
    { default: 4, max: 1000 },
  ),
  'variably-dimensioned': unconstrained(
    mgh(25),
    (n) => ({
      start: terms(n, (j) => 1 - j / n),
      residuals: (x) => {
        const weighted = sum(n, (j) => (j + 1) * (x[j] - 1));
        return [...x.map((value) => value - 1), weighted, weighted ** 2];
      },
      optimum: 0,
    }),
    { default: 10 },
  ),
  trigonometric: unconstrained(
    mgh(26),
    (n) => ({
      start: repeat(n, 1 / n),
      residuals: (x) => {
        const shortfall = n - sum(n, (j) => Math.cos(x[j]));
        return x.map((value, i) => shortfall + (i + 1) * (1 - Math.cos(value)) - Math.sin(value));
      },
      optimum: 0,
      localOptima: n === 10 ? [2.79506e-5, 4.21863e-5] : undefined,
    }),
    { default: 10 },
  ),
  'brown-almost-linear': unconstrained(
    mgh(27),
    (n) => ({
      start: repeat(n, 0.5),
      residuals: (x) => {
        const excess = sum(x) - (n + 1);
        return [...x.slice(0, -1).map((value) => value + excess), x.reduce((product, value) => product * value) - 1];
      },
      optimum: 0,
      localOptima: [1],
    }),
    { default: 10, min: 2 },
  ),
  'boundary-value': unconstrained(
    mgh(28),
    (n) => ({
      start: parabola(n),
      residuals: (x) =>
        x.map(
          (value, i) =>
            2 * value - padded(x, i - 1) - padded(x, i + 1) + (value + (i + 1) / (n + 1) + 1) ** 3 / (2 * (n + 1) ** 2),
        ),
      optimum: 0,
    }),
    { default: 10 },
  ),
  'integral-equation': unconstrained(
    mgh(29),
    (n) => ({ start: parabola(n), residuals: integralEquation, optimum: 0 }),
    { default: 10 },
  ),
  'broyden-tridiagonal': unconstrained(
    mgh(30),
    (n) => ({
      start: repeat(n, -1),
      residuals: (x) => x.map((value, i) => (3 - 2 * value) * value - padded(x, i - 1) - 2 * padded(x, i + 1) + 1),
      optimum: 0,
    }),
    { default: 10 },
  ),
  'broyden-banded': unconstrained(
    mgh(31),
    (n) => ({
      start: repeat(n, -1),
      residuals: (x) =>
        x.map((value, i) => {
          const neighbours = [-5, -4, -3, -2, -1, 1].map((offset) => padded(x, i + offset));
          return value * (2 + 5 * value ** 2) + 1 - sum(neighbours.map((other) => other * (1 + other)));
        }),
      optimum: 0,
    }),
    { default: 10 },
  ),
  'linear-full-rank': unconstrained(
    mgh(32),
    (n) => ({
      start: repeat(n, 1),
      residuals: (x) => {
        const common = (2 * sum(x)) / (n + 1) + 1;
        return range(n + 1).map((i) => padded(x, i) - common);
      },
      optimum: 1,
    }),
    { default: 10 },
  ),
  'linear-rank-1': unconstrained(
    mgh(33),
    (n) => ({
      start: repeat(n, 1),
      residuals: (x) => {
        const weighted = sum(n, (j) => (j + 1) * x[j]);
        return terms(n + 1, (i) => i * weighted - 1);
      },
      optimum: (n * (n + 1)) / (2 * (2 * n + 3)),
    }),
    { default: 10 },
  ),
  'linear-rank-1-zeros': unconstrained(
    mgh(34),
    (n) => ({
      start: repeat(n, 1),
      residuals: (x) => {
        const weighted = sum(n - 2, (j) => (j + 2) * x[j + 1]);
        return [-1, ...terms(n - 1, (i) => i * weighted - 1), -1];
      },
      optimum: (n * n + 5 * n - 2) / (2 * (2 * n - 1)),
    }),
    { default: 10, min: 3 },
  ),
  chebyquad: unconstrained(
    mgh(35),
    (n) => ({
      start: terms(n, (j) => j / (n + 1)),
      residuals: chebyquad,
      optimum: n <= 7 || n === 9 ? 0 : { 8: 3.51687e-3, 10: 4.77271e-3 }[n],
      localOptima: n === 10 ? [6.50395e-3] : undefined,
    }),
    { default: 8, max: 200 },
  ),
};
