import { blocks, mgh, repeat, terms, unconstrained } from './shapes.ts';

function rosenbrock(a: number, b: number): number[] {
  return [10 * (b - a ** 2), 1 - a];
}

function powell(a: number, b: number, c: number, d: number): number[] {
  return [a + 10 * b, Math.sqrt(5) * (c - d), (b - 2 * c) ** 2, Math.sqrt(10) * (a - d) ** 2];
}

function wood(a: number, b: number, c: number, d: number): number[] {
  return [
    ...rosenbrock(a, b),
    Math.sqrt(90) * (d - c ** 2),
    1 - c,
    Math.sqrt(10) * (b + d - 2),
    (b - d) / Math.sqrt(10),
  ];
}

function helix(a: number, b: number, c: number): number[] {
  // Turns in (−1/4, 3/4], from atan2 so that the derivatives are defined at a = 0.
  const turns = Math.atan2(-a, b) / (2 * Math.PI) + 0.25;
  return [10 * (c - 10 * turns), 10 * (Math.sqrt(a ** 2 + b ** 2) - 1), c];
}

function beale(a: number, b: number): number[] {
  return [1.5 - a * (1 - b), 2.25 - a * (1 - b ** 2), 2.625 - a * (1 - b ** 3)];
}

/** The problems of Moré, Garbow and Hillstrom in a few variables, and sums of copies of them. */
export const mghSmall = {
  rosenbrock: unconstrained(mgh(1), () => ({
    start: [-1.2, 1],
    residuals: (x) => blocks(x, 2, rosenbrock),
    optimum: 0,
  })),
  'freudenstein-roth': unconstrained(mgh(2), () => ({
    start: [0.5, -2],
    residuals: ([a, b]) => [-13 + a + ((5 - b) * b - 2) * b, -29 + a + ((b + 1) * b - 14) * b],
    optimum: 0,
    localOptima: [48.98425368],
  })),
  'powell-badly-scaled': unconstrained(mgh(3), () => ({
    start: [0, 1],
    residuals: ([a, b]) => [1e4 * a * b - 1, Math.exp(-a) + Math.exp(-b) - 1.0001],
    optimum: 0,
  })),
  'brown-badly-scaled': unconstrained(mgh(4), () => ({
    start: [1, 1],
    residuals: ([a, b]) => [a - 1e6, b - 2e-6, a * b - 2],
    optimum: 0,
  })),
  beale: unconstrained(mgh(5), () => ({ start: [1, 1], residuals: (x) => blocks(x, 2, beale), optimum: 0 })),
  'jennrich-sampson': unconstrained(mgh(6), () => ({
    start: [0.3, 0.4],
    residuals: ([a, b]) => terms(10, (i) => 2 + 2 * i - Math.exp(i * a) - Math.exp(i * b)),
    optimum: 124.362182,
  })),
  'helical-valley': unconstrained(mgh(7), () => ({
    start: [-1, 0, 0],
    residuals: (x) => blocks(x, 3, helix),
    optimum: 0,
  })),
  gulf: unconstrained(mgh(11), () => ({
    start: [5, 2.5, 0.15],
    residuals: ([a, b, c]) =>
      terms(99, (i) => Math.exp(-(Math.abs(25 + (-50 * Math.log(i / 100)) ** (2 / 3) - b) ** c) / a) - i / 100),
    optimum: 0,
  })),
  'box-3d': unconstrained(mgh(12), () => ({
    start: [0, 10, 20],
    residuals: ([a, b, c]) =>
      terms(10, (i) => Math.exp((-i / 10) * a) - Math.exp((-i / 10) * b) - c * (Math.exp(-i / 10) - Math.exp(-i))),
    optimum: 0,
  })),
  'powell-singular': unconstrained(mgh(13), () => ({
    start: [3, -1, 0, 1],
    residuals: (x) => blocks(x, 4, powell),
    optimum: 0,
  })),
  wood: unconstrained(mgh(14), () => ({ start: [-3, -1, -3, -1], residuals: (x) => blocks(x, 4, wood), optimum: 0 })),
  'brown-dennis': unconstrained(mgh(16), () => ({
    start: [25, 5, -5, -1],
    residuals: ([a, b, c, d]) =>
      terms(20, (i) => (a + (i / 5) * b - Math.exp(i / 5)) ** 2 + (c + d * Math.sin(i / 5) - Math.cos(i / 5)) ** 2),
    optimum: 85822.2016,
  })),
  'biggs-exp6': unconstrained(mgh(18), () => ({
    start: [1, 2, 1, 1, 1, 1],
    residuals: (x) =>
      terms(13, (i) => {
        const t = i / 10;
        const y = Math.exp(-t) - 5 * Math.exp(-10 * t) + 3 * Math.exp(-4 * t);
        return x[2] * Math.exp(-t * x[0]) - x[3] * Math.exp(-t * x[1]) + x[5] * Math.exp(-t * x[4]) - y;
      }),
    optimum: 0,
    localOptima: [5.65565e-3],
  })),
  'extended-rosenbrock': unconstrained(
    mgh(21),
    (n) => ({ start: repeat(n, -1.2, 1), residuals: (x) => blocks(x, 2, rosenbrock), optimum: 0 }),
    { default: 10, multipleOf: 2 },
  ),
  'extended-powell': unconstrained(
    mgh(22),
    (n) => ({ start: repeat(n, 3, -1, 0, 1), residuals: (x) => blocks(x, 4, powell), optimum: 0 }),
    { default: 12, multipleOf: 4 },
  ),
  'extended-beale': unconstrained(
    'Andrei (2008)',
    (n) => ({ start: repeat(n, 1, 0.8), residuals: (x) => blocks(x, 2, beale), optimum: 0 }),
    { default: 10, multipleOf: 2 },
  ),
  'extended-wood': unconstrained(
    'Andrei (2008)',
    (n) => ({ start: repeat(n, -3, -1), residuals: (x) => blocks(x, 4, wood), optimum: 0 }),
    { default: 12, multipleOf: 4 },
  ),
  'extended-helical-valley': unconstrained(
    `Copies of ${mgh(7)}`,
    (n) => ({ start: repeat(n, -1, 0, 0), residuals: (x) => blocks(x, 3, helix), optimum: 0 }),
    { default: 9, multipleOf: 3 },
  ),
};
