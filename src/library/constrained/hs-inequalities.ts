import { hockSchittkowski } from './hock-schittkowski.ts';

/** Hock-Schittkowski problems with inequalities, and perhaps bounds. */
export const hsInequalities = {
  hs10: hockSchittkowski(10, () => ({
    optimum: -1,
    definition: {
      variables: { x: { start: [-10, 10] } },
      minimize: ({ x: [x1, x2] }) => x1 - x2,
      subjectTo: { c: ({ x: [x1, x2] }) => 3 * x1 ** 2 - 2 * x1 * x2 + x2 ** 2 <= 1 },
    },
  })),
  hs11: hockSchittkowski(11, () => ({
    optimum: -8.498464223,
    definition: {
      variables: { x: { start: [4.9, 0.1] } },
      minimize: ({ x: [x1, x2] }) => (x1 - 5) ** 2 + x2 ** 2 - 25,
      subjectTo: { c: ({ x: [x1, x2] }) => x2 - x1 ** 2 >= 0 },
    },
  })),
  hs12: hockSchittkowski(12, () => ({
    optimum: -30,
    definition: {
      variables: { x: { start: [0, 0] } },
      minimize: ({ x: [x1, x2] }) => 0.5 * x1 ** 2 + x2 ** 2 - x1 * x2 - 7 * x1 - 7 * x2,
      subjectTo: { c: ({ x: [x1, x2] }) => 4 * x1 ** 2 + x2 ** 2 <= 25 },
    },
  })),
  hs22: hockSchittkowski(22, () => ({
    optimum: 1,
    definition: {
      variables: { x: { start: [2, 2] } },
      minimize: ({ x: [x1, x2] }) => (x1 - 2) ** 2 + (x2 - 1) ** 2,
      subjectTo: { c: ({ x: [x1, x2] }) => [x1 + x2 <= 2, x2 - x1 ** 2 >= 0] },
    },
  })),
  hs24: hockSchittkowski(24, () => ({
    optimum: -1,
    definition: {
      variables: { x: { start: [1, 0.5], lower: 0 } },
      minimize: ({ x: [x1, x2] }) => (((x1 - 3) ** 2 - 9) * x2 ** 3) / (27 * Math.sqrt(3)),
      subjectTo: {
        c: ({ x: [x1, x2] }) => [x1 / Math.sqrt(3) - x2 >= 0, x1 + Math.sqrt(3) * x2 >= 0, x1 + Math.sqrt(3) * x2 <= 6],
      },
    },
  })),
  hs29: hockSchittkowski(29, () => ({
    optimum: -16 * Math.SQRT2,
    definition: {
      variables: { x: { start: [1, 1, 1] } },
      minimize: ({ x: [x1, x2, x3] }) => -x1 * x2 * x3,
      subjectTo: { c: ({ x: [x1, x2, x3] }) => x1 ** 2 + 2 * x2 ** 2 + 4 * x3 ** 2 <= 48 },
    },
  })),
  hs30: hockSchittkowski(30, () => ({
    optimum: 1,
    definition: {
      variables: { x: { start: [1, 1, 1], lower: [1, -10, -10], upper: 10 } },
      minimize: ({ x: [x1, x2, x3] }) => x1 ** 2 + x2 ** 2 + x3 ** 2,
      subjectTo: { c: ({ x: [x1, x2] }) => x1 ** 2 + x2 ** 2 >= 1 },
    },
  })),
  hs33: hockSchittkowski(33, () => ({
    optimum: Math.SQRT2 - 6,
    localOptima: [-4],
    definition: {
      variables: { x: { start: [0, 0, 3], lower: 0, upper: [Infinity, Infinity, 5] } },
      minimize: ({ x: [x1, , x3] }) => (x1 - 1) * (x1 - 2) * (x1 - 3) + x3,
      subjectTo: { c: ({ x: [x1, x2, x3] }) => [x3 ** 2 - x2 ** 2 - x1 ** 2 >= 0, x1 ** 2 + x2 ** 2 + x3 ** 2 >= 4] },
    },
  })),
  hs34: hockSchittkowski(34, () => ({
    optimum: -0.8340324452,
    definition: {
      variables: { x: { start: [0, 1.05, 2.9], lower: 0, upper: [100, 100, 10] } },
      minimize: ({ x: [x1] }) => -x1,
      subjectTo: { c: ({ x: [x1, x2, x3] }) => [x2 - Math.exp(x1) >= 0, x3 - Math.exp(x2) >= 0] },
    },
  })),
  hs35: hockSchittkowski(35, () => ({
    optimum: 1 / 9,
    definition: {
      variables: { x: { start: [0.5, 0.5, 0.5], lower: 0 } },
      minimize: ({ x: [x1, x2, x3] }) =>
        9 - 8 * x1 - 6 * x2 - 4 * x3 + 2 * x1 ** 2 + 2 * x2 ** 2 + x3 ** 2 + 2 * x1 * x2 + 2 * x1 * x3,
      subjectTo: { c: ({ x: [x1, x2, x3] }) => x1 + x2 + 2 * x3 <= 3 },
    },
  })),
  hs36: hockSchittkowski(36, () => ({
    optimum: -3300,
    definition: {
      variables: { x: { start: [10, 10, 10], lower: 0, upper: [20, 11, 42] } },
      minimize: ({ x: [x1, x2, x3] }) => -x1 * x2 * x3,
      subjectTo: { c: ({ x: [x1, x2, x3] }) => x1 + 2 * x2 + 2 * x3 <= 72 },
    },
  })),
  hs37: hockSchittkowski(37, () => ({
    optimum: -3456,
    definition: {
      variables: { x: { start: [10, 10, 10], lower: 0, upper: 42 } },
      minimize: ({ x: [x1, x2, x3] }) => -x1 * x2 * x3,
      subjectTo: { c: ({ x: [x1, x2, x3] }) => [x1 + 2 * x2 + 2 * x3 <= 72, x1 + 2 * x2 + 2 * x3 >= 0] },
    },
  })),
  hs43: hockSchittkowski(43, () => ({
    optimum: -44,
    definition: {
      variables: { x: { start: [0, 0, 0, 0] } },
      minimize: ({ x: [x1, x2, x3, x4] }) =>
        x1 ** 2 + x2 ** 2 + 2 * x3 ** 2 + x4 ** 2 - 5 * x1 - 5 * x2 - 21 * x3 + 7 * x4,
      subjectTo: {
        c: ({ x: [x1, x2, x3, x4] }) => [
          x1 ** 2 + x2 ** 2 + x3 ** 2 + x4 ** 2 + x1 - x2 + x3 - x4 <= 8,
          x1 ** 2 + 2 * x2 ** 2 + x3 ** 2 + 2 * x4 ** 2 - x1 - x4 <= 10,
          2 * x1 ** 2 + x2 ** 2 + x3 ** 2 + 2 * x1 - x2 - x4 <= 5,
        ],
      },
    },
  })),
  hs76: hockSchittkowski(76, () => ({
    optimum: -103 / 22,
    definition: {
      variables: { x: { start: [0.5, 0.5, 0.5, 0.5], lower: 0 } },
      minimize: ({ x: [x1, x2, x3, x4] }) =>
        x1 ** 2 + 0.5 * x2 ** 2 + x3 ** 2 + 0.5 * x4 ** 2 - x1 * x3 + x3 * x4 - x1 - 3 * x2 + x3 - x4,
      subjectTo: {
        c: ({ x: [x1, x2, x3, x4] }) => [
          x1 + 2 * x2 + x3 + x4 <= 5,
          3 * x1 + x2 + 2 * x3 - x4 <= 4,
          x2 + 4 * x3 >= 1.5,
        ],
      },
    },
  })),
  hs93: hockSchittkowski(93, () => ({
    optimum: 135.0759628,
    definition: {
      variables: { x: { start: [5.54, 4.4, 12.02, 11.82, 0.702, 0.852], lower: 0 } },
      minimize: ({ x: [x1, x2, x3, x4, x5, x6] }) =>
        x1 * x4 * (x1 + x2 + x3) * (0.0204 + 0.0607 * x5 ** 2) +
        x2 * x3 * (x1 + 1.57 * x2 + x4) * (0.0187 + 0.0437 * x6 ** 2),
      subjectTo: {
        c: ({ x: [x1, x2, x3, x4, x5, x6] }) => [
          0.001 * x1 * x2 * x3 * x4 * x5 * x6 >= 2.07,
          0.00062 * x1 * x4 * x5 ** 2 * (x1 + x2 + x3) + 0.00058 * x2 * x3 * x6 ** 2 * (x1 + 1.57 * x2 + x4) <= 1,
        ],
      },
    },
  })),
};
