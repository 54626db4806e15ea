import { hockSchittkowski, sphereAndCubic } from './hock-schittkowski.ts';

/** Hock-Schittkowski problems with equalities alone. */
export const hsEqualities = {
  hs6: hockSchittkowski(6, () => ({
    optimum: 0,
    definition: {
      variables: { x: { start: [-1.2, 1] } },
      minimize: ({ x: [x1] }) => (1 - x1) ** 2,
      subjectTo: { c: ({ x: [x1, x2] }) => 10 * (x2 - x1 ** 2) === 0 },
    },
  })),
  hs7: hockSchittkowski(7, () => ({
    optimum: -1.732050808,
    definition: {
      variables: { x: { start: [2, 2] } },
      minimize: ({ x: [x1, x2] }) => Math.log(1 + x1 ** 2) - x2,
      subjectTo: { c: ({ x: [x1, x2] }) => (1 + x1 ** 2) ** 2 + x2 ** 2 === 4 },
    },
  })),
  hs8: hockSchittkowski(8, () => ({
    optimum: -1,
    definition: {
      variables: { x: { start: [2, 1] } },
      minimize: () => -1,
      subjectTo: { c: ({ x: [x1, x2] }) => [x1 ** 2 + x2 ** 2 === 25, x1 * x2 === 9] },
    },
  })),
  hs9: hockSchittkowski(9, () => ({
    optimum: -0.5,
    definition: {
      variables: { x: { start: [0, 0] } },
      minimize: ({ x: [x1, x2] }) => Math.sin((Math.PI * x1) / 12) * Math.cos((Math.PI * x2) / 16),
      subjectTo: { c: ({ x: [x1, x2] }) => 4 * x1 - 3 * x2 === 0 },
    },
  })),
  hs26: hockSchittkowski(26, () => ({
    optimum: 0,
    definition: {
      variables: { x: { start: [-2.6, 2, 2] } },
      minimize: ({ x: [x1, x2, x3] }) => (x1 - x2) ** 2 + (x2 - x3) ** 4,
      subjectTo: { c: ({ x: [x1, x2, x3] }) => (1 + x2 ** 2) * x1 + x3 ** 4 === 3 },
    },
  })),
  hs27: hockSchittkowski(27, () => ({
    optimum: 0.04,
    definition: {
      variables: { x: { start: [2, 2, 2] } },
      minimize: ({ x: [x1, x2] }) => 0.01 * (x1 - 1) ** 2 + (x2 - x1 ** 2) ** 2,
      subjectTo: { c: ({ x: [x1, , x3] }) => x1 + x3 ** 2 === -1 },
    },
  })),
  hs28: hockSchittkowski(28, () => ({
    optimum: 0,
    definition: {
      variables: { x: { start: [-4, 1, 1] } },
      minimize: ({ x: [x1, x2, x3] }) => (x1 + x2) ** 2 + (x2 + x3) ** 2,
      subjectTo: { c: ({ x: [x1, x2, x3] }) => x1 + 2 * x2 + 3 * x3 === 1 },
    },
  })),
  hs39: hockSchittkowski(39, () => ({
    optimum: -1,
    definition: {
      variables: { x: { start: [2, 2, 2, 2] } },
      minimize: ({ x: [x1] }) => -x1,
      subjectTo: { c: ({ x: [x1, x2, x3, x4] }) => [x2 - x1 ** 3 - x3 ** 2 === 0, x1 ** 2 - x2 - x4 ** 2 === 0] },
    },
  })),
  hs40: hockSchittkowski(40, () => ({
    optimum: -0.25,
    definition: {
      variables: { x: { start: [0.8, 0.8, 0.8, 0.8] } },
      minimize: ({ x: [x1, x2, x3, x4] }) => -x1 * x2 * x3 * x4,
      subjectTo: {
        c: ({ x: [x1, x2, x3, x4] }) => [x1 ** 3 + x2 ** 2 === 1, x1 ** 2 * x4 - x3 === 0, x4 ** 2 - x2 === 0],
      },
    },
  })),
  hs42: hockSchittkowski(42, () => ({
    optimum: 13.85786438,
    definition: {
      variables: { x: { start: [1, 1, 1, 1] } },
      minimize: ({ x: [x1, x2, x3, x4] }) => (x1 - 1) ** 2 + (x2 - 2) ** 2 + (x3 - 3) ** 2 + (x4 - 4) ** 2,
      subjectTo: { c: ({ x: [x1, , x3, x4] }) => [x1 === 2, x3 ** 2 + x4 ** 2 === 2] },
    },
  })),
  hs46: hockSchittkowski(46, () => ({
    optimum: 0,
    definition: {
      variables: { x: { start: [Math.SQRT1_2, 1.75, 0.5, 2, 2] } },
      minimize: ({ x: [x1, x2, x3, x4, x5] }) => (x1 - x2) ** 2 + (x3 - 1) ** 2 + (x4 - 1) ** 4 + (x5 - 1) ** 6,
      subjectTo: {
        c: ({ x: [x1, x2, x3, x4, x5] }) => [x1 ** 2 * x4 + Math.sin(x4 - x5) === 1, x2 + x3 ** 4 * x4 ** 2 === 2],
      },
    },
  })),
  hs47: hockSchittkowski(47, () => ({
    optimum: -0.02671418269,
    // The collection gives 0, at an inflection point: (x2 − x3)³ falls along the constraints there.
    localOptima: [0],
    definition: {
      variables: { x: { start: [2, Math.SQRT2, -1, 2 - Math.SQRT2, 0.5] } },
      minimize: ({ x: [x1, x2, x3, x4, x5] }) => (x1 - x2) ** 2 + (x2 - x3) ** 3 + (x3 - x4) ** 4 + (x4 - x5) ** 4,
      subjectTo: {
        c: ({ x: [x1, x2, x3, x4, x5] }) => [x1 + x2 ** 2 + x3 ** 3 === 3, x2 - x3 ** 2 + x4 === 1, x1 * x5 === 1],
      },
    },
  })),
  hs48: hockSchittkowski(48, () => ({
    optimum: 0,
    definition: {
      variables: { x: { start: [3, 5, -3, 2, -2] } },
      minimize: ({ x: [x1, x2, x3, x4, x5] }) => (x1 - 1) ** 2 + (x2 - x3) ** 2 + (x4 - x5) ** 2,
      subjectTo: { c: ({ x: [x1, x2, x3, x4, x5] }) => [x1 + x2 + x3 + x4 + x5 === 5, x3 - 2 * (x4 + x5) === -3] },
    },
  })),
  hs49: hockSchittkowski(49, () => ({
    optimum: 0,
    definition: {
      variables: { x: { start: [10, 7, 2, -3, 0.8] } },
      minimize: ({ x: [x1, x2, x3, x4, x5] }) => (x1 - x2) ** 2 + (x3 - 1) ** 2 + (x4 - 1) ** 4 + (x5 - 1) ** 6,
      subjectTo: { c: ({ x: [x1, x2, x3, x4, x5] }) => [x1 + x2 + x3 + 4 * x4 === 7, x3 + 5 * x5 === 6] },
    },
  })),
  hs50: hockSchittkowski(50, () => ({
    optimum: 0,
    definition: {
      variables: { x: { start: [35, -31, 11, 5, -5] } },
      minimize: ({ x: [x1, x2, x3, x4, x5] }) => (x1 - x2) ** 2 + (x2 - x3) ** 2 + (x3 - x4) ** 4 + (x4 - x5) ** 2,
      subjectTo: {
        c: ({ x: [x1, x2, x3, x4, x5] }) => [
          x1 + 2 * x2 + 3 * x3 === 6,
          x2 + 2 * x3 + 3 * x4 === 6,
          x3 + 2 * x4 + 3 * x5 === 6,
        ],
      },
    },
  })),
  hs51: hockSchittkowski(51, () => ({
    optimum: 0,
    definition: {
      variables: { x: { start: [2.5, 0.5, 2, -1, 0.5] } },
      minimize: ({ x: [x1, x2, x3, x4, x5] }) => (x1 - x2) ** 2 + (x2 + x3 - 2) ** 2 + (x4 - 1) ** 2 + (x5 - 1) ** 2,
      subjectTo: { c: ({ x: [x1, x2, x3, x4, x5] }) => [x1 + 3 * x2 === 4, x3 + x4 - 2 * x5 === 0, x2 - x5 === 0] },
    },
  })),
  hs52: hockSchittkowski(52, () => ({
    optimum: 1859 / 349,
    definition: {
      variables: { x: { start: [2, 2, 2, 2, 2] } },
      minimize: ({ x: [x1, x2, x3, x4, x5] }) =>
        (4 * x1 - x2) ** 2 + (x2 + x3 - 2) ** 2 + (x4 - 1) ** 2 + (x5 - 1) ** 2,
      subjectTo: { c: ({ x: [x1, x2, x3, x4, x5] }) => [x1 + 3 * x2 === 0, x3 + x4 - 2 * x5 === 0, x2 - x5 === 0] },
    },
  })),
  hs56: hockSchittkowski(56, () => ({
    optimum: -3.456,
    definition: {
      variables: {
        x: { start: [1, 1, 1, ...[1 / 4.2, 1 / 4.2, 1 / 4.2, 5 / 7.2].map((share) => Math.asin(Math.sqrt(share)))] },
      },
      minimize: ({ x: [x1, x2, x3] }) => -x1 * x2 * x3,
      subjectTo: {
        c: ({ x: [x1, x2, x3, x4, x5, x6, x7] }) => [
          x1 - 4.2 * Math.sin(x4) ** 2 === 0,
          x2 - 4.2 * Math.sin(x5) ** 2 === 0,
          x3 - 4.2 * Math.sin(x6) ** 2 === 0,
          x1 + 2 * x2 + 2 * x3 - 7.2 * Math.sin(x7) ** 2 === 0,
        ],
      },
    },
  })),
  hs61: hockSchittkowski(61, () => ({
    optimum: -143.6461422,
    localOptima: [-81.91909609],
    definition: {
      variables: { x: { start: [0, 0, 0] } },
      minimize: ({ x: [x1, x2, x3] }) => 4 * x1 ** 2 + 2 * x2 ** 2 + 2 * x3 ** 2 - 33 * x1 + 16 * x2 - 24 * x3,
      subjectTo: { c: ({ x: [x1, x2, x3] }) => [3 * x1 - 2 * x2 ** 2 === 7, 4 * x1 - x3 ** 2 === 11] },
    },
  })),
  hs78: hockSchittkowski(78, () => ({
    optimum: -2.919700409,
    definition: {
      variables: { x: { start: [-2, 1.5, 2, -1, -1] } },
      minimize: ({ x: [x1, x2, x3, x4, x5] }) => x1 * x2 * x3 * x4 * x5,
      subjectTo: { c: sphereAndCubic },
    },
  })),
  hs79: hockSchittkowski(79, () => ({
    optimum: 0.07877682087,
    definition: {
      variables: { x: { start: [2, 2, 2, 2, 2] } },
      minimize: ({ x: [x1, x2, x3, x4, x5] }) =>
        (x1 - 1) ** 2 + (x1 - x2) ** 2 + (x2 - x3) ** 2 + (x3 - x4) ** 4 + (x4 - x5) ** 4,
      subjectTo: {
        c: ({ x: [x1, x2, x3, x4, x5] }) => [
          x1 + x2 ** 2 + x3 ** 3 === 2 + 3 * Math.SQRT2,
          x2 - x3 ** 2 + x4 === 2 * Math.SQRT2 - 2,
          x1 * x5 === 2,
        ],
      },
    },
  })),
};
