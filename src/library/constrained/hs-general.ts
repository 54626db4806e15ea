import { hockSchittkowski, sphereAndCubic } from './hock-schittkowski.ts';

/** Hock-Schittkowski problems with equalities beside bounds or inequalities. */
export const hsGeneral = {
  hs32: hockSchittkowski(32, () => ({
    optimum: 1,
    definition: {
      variables: { x: { start: [0.1, 0.7, 0.2], lower: 0 } },
      minimize: ({ x: [x1, x2, x3] }) => (x1 + 3 * x2 + x3) ** 2 + 4 * (x1 - x2) ** 2,
      subjectTo: { c: ({ x: [x1, x2, x3] }) => [6 * x2 + 4 * x3 - x1 ** 3 >= 3, x1 + x2 + x3 === 1] },
    },
  })),
  hs53: hockSchittkowski(53, () => ({
    optimum: 176 / 43,
    definition: {
      variables: { x: { start: [2, 2, 2, 2, 2], lower: -10, upper: 10 } },
      minimize: ({ x: [x1, x2, x3, x4, x5] }) => (x1 - x2) ** 2 + (x2 + x3 - 2) ** 2 + (x4 - 1) ** 2 + (x5 - 1) ** 2,
      subjectTo: { c: ({ x: [x1, x2, x3, x4, x5] }) => [x1 + 3 * x2 === 0, x3 + x4 - 2 * x5 === 0, x2 - x5 === 0] },
    },
  })),
  hs60: hockSchittkowski(60, () => ({
    optimum: 0.03256820025,
    definition: {
      variables: { x: { start: [2, 2, 2], lower: -10, upper: 10 } },
      minimize: ({ x: [x1, x2, x3] }) => (x1 - 1) ** 2 + (x1 - x2) ** 2 + (x2 - x3) ** 4,
      subjectTo: { c: ({ x: [x1, x2, x3] }) => x1 * (1 + x2 ** 2) + x3 ** 4 === 4 + 3 * Math.SQRT2 },
    },
  })),
  hs63: hockSchittkowski(63, () => ({
    optimum: 961.7151721,
    definition: {
      variables: { x: { start: [2, 2, 2], lower: 0 } },
      minimize: ({ x: [x1, x2, x3] }) => 1000 - x1 ** 2 - 2 * x2 ** 2 - x3 ** 2 - x1 * x2 - x1 * x3,
      subjectTo: { c: ({ x: [x1, x2, x3] }) => [8 * x1 + 14 * x2 + 7 * x3 === 56, x1 ** 2 + x2 ** 2 + x3 ** 2 === 25] },
    },
  })),
  hs71: hockSchittkowski(71, () => ({
    optimum: 17.01401729,
    definition: {
      variables: { x: { start: [1, 5, 5, 1], lower: 1, upper: 5 } },
      minimize: ({ x: [x1, x2, x3, x4] }) => x1 * x4 * (x1 + x2 + x3) + x3,
      subjectTo: {
        c: ({ x: [x1, x2, x3, x4] }) => [x1 * x2 * x3 * x4 >= 25, x1 ** 2 + x2 ** 2 + x3 ** 2 + x4 ** 2 === 40],
      },
    },
  })),
  hs73: hockSchittkowski(73, () => ({
    optimum: 29.89437816,
    definition: {
      variables: { x: { start: [1, 1, 1, 1], lower: 0 } },
      minimize: ({ x: [x1, x2, x3, x4] }) => 24.55 * x1 + 26.75 * x2 + 39 * x3 + 40.5 * x4,
      subjectTo: {
        c: ({ x: [x1, x2, x3, x4] }) => [
          2.3 * x1 + 5.6 * x2 + 11.1 * x3 + 1.3 * x4 >= 5,
          12 * x1 +
            11.9 * x2 +
            41.8 * x3 +
            52.1 * x4 -
            1.645 * Math.sqrt(0.28 * x1 ** 2 + 0.19 * x2 ** 2 + 20.5 * x3 ** 2 + 0.62 * x4 ** 2) >=
            21,
          x1 + x2 + x3 + x4 === 1,
        ],
      },
    },
  })),
  hs80: hockSchittkowski(80, () => ({
    optimum: 0.05394984777,
    definition: {
      variables: {
        x: { start: [-2, 2, 2, -1, -1], lower: [-2.3, -2.3, -3.2, -3.2, -3.2], upper: [2.3, 2.3, 3.2, 3.2, 3.2] },
      },
      minimize: ({ x: [x1, x2, x3, x4, x5] }) => Math.exp(x1 * x2 * x3 * x4 * x5),
      subjectTo: { c: sphereAndCubic },
    },
  })),
  hs81: hockSchittkowski(81, () => ({
    optimum: 0.05394984777,
    definition: {
      variables: {
        x: { start: [-2, 2, 2, -1, -1], lower: [-2.3, -2.3, -3.2, -3.2, -3.2], upper: [2.3, 2.3, 3.2, 3.2, 3.2] },
      },
      minimize: ({ x: [x1, x2, x3, x4, x5] }) => Math.exp(x1 * x2 * x3 * x4 * x5) - 0.5 * (x1 ** 3 + x2 ** 3 + 1) ** 2,
      subjectTo: { c: sphereAndCubic },
    },
  })),
};
