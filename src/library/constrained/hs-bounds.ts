import { wood } from './conn-gould-toint.ts';
import { hockSchittkowski } from './hock-schittkowski.ts';

/** Hock-Schittkowski problems with bounds alone. */
export const hsBounds = {
  hs1: hockSchittkowski(1, () => ({
    optimum: 0,
    definition: {
      variables: { x: { start: [-2, 1], lower: [-Infinity, -1.5] } },
      minimize: ({ x: [x1, x2] }) => 100 * (x2 - x1 ** 2) ** 2 + (1 - x1) ** 2,
    },
  })),
  hs3: hockSchittkowski(3, () => ({
    optimum: 0,
    definition: {
      variables: { x: { start: [10, 1], lower: [-Infinity, 0] } },
      minimize: ({ x: [x1, x2] }) => x2 + 1e-5 * (x2 - x1) ** 2,
    },
  })),
  hs4: hockSchittkowski(4, () => ({
    optimum: 8 / 3,
    definition: {
      variables: { x: { start: [1.125, 0.125], lower: [1, 0] } },
      minimize: ({ x: [x1, x2] }) => (x1 + 1) ** 3 / 3 + x2,
    },
  })),
  hs5: hockSchittkowski(5, () => ({
    optimum: -1.913222955,
    definition: {
      variables: { x: { start: [0, 0], lower: [-1.5, -3], upper: [4, 3] } },
      minimize: ({ x: [x1, x2] }) => Math.sin(x1 + x2) + (x1 - x2) ** 2 - 1.5 * x1 + 2.5 * x2 + 1,
    },
  })),
  hs38: hockSchittkowski(38, () => ({
    optimum: 0,
    definition: {
      variables: { x: { start: [-3, -1, -3, -1], lower: -10, upper: 10 } },
      minimize: ({ x: [x1, x2, x3, x4] }) => wood(x1, x2, x3, x4),
    },
  })),
  hs45: hockSchittkowski(45, () => ({
    optimum: 1,
    definition: {
      variables: { x: { start: [2, 2, 2, 2, 2], lower: 0, upper: [1, 2, 3, 4, 5] } },
      minimize: ({ x: [x1, x2, x3, x4, x5] }) => 2 - (x1 * x2 * x3 * x4 * x5) / 120,
    },
  })),
};
