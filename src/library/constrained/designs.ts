import { entry } from '../entry.ts';

const source = 'El-Sobky, Abo-Elnaga and Ashry (2025)';

/** The paper gives no starts, so each is the centre of its box. The optima are the true ones, not the published. */
export const designs = {
  'gas-compressor': entry({
    source: `${source}, gas transmission compressor design`,
    build: () => ({
      optimum: 2964895.417,
      definition: {
        variables: { x: { start: [35, 5.5, 32.5, 30.05], lower: [20, 1, 20, 0.1], upper: [50, 10, 45, 60] } },
        minimize: ({ x: [x1, x2, x3, x4] }) =>
          8.61e5 * Math.sqrt(x1 / x4) * x2 * x3 ** (-2 / 3) + 3.69e4 * x3 + (7.72e8 * x2 ** 0.219 - 765.43e6) / x1,
        subjectTo: { flow: ({ x: [, x2, , x4] }) => (x4 + 1) / x2 ** 2 <= 1 },
      },
    }),
  }),
  'three-bar-truss': entry({
    source: `${source}, three-bar truss design`,
    build: () => ({
      optimum: 263.8958434,
      definition: {
        variables: { outer: { start: 0.5, lower: 0, upper: 1 }, middle: { start: 0.5, lower: 0, upper: 1 } },
        minimize: ({ outer, middle }) => 100 * (2 * Math.SQRT2 * outer + middle),
        subjectTo: {
          stress: ({ outer, middle }) => {
            const stiffness = Math.SQRT2 * outer ** 2 + 2 * outer * middle;
            return [
              (2 * (Math.SQRT2 * outer + middle)) / stiffness <= 2,
              (2 * middle) / stiffness <= 2,
              2 / (Math.SQRT2 * middle + outer) <= 2,
            ];
          },
        },
      },
    }),
  }),
  'tension-spring': entry({
    source: `${source}, tension/compression spring design`,
    build: () => ({
      optimum: 0.01266523279,
      definition: {
        variables: {
          wire: { start: 1.025, lower: 0.05, upper: 2 },
          coil: { start: 0.775, lower: 0.25, upper: 1.3 },
          turns: { start: 8.5, lower: 2, upper: 15 },
        },
        minimize: ({ wire, coil, turns }) => wire ** 2 * coil * (2 + turns),
        subjectTo: {
          deflection: ({ wire, coil, turns }) => (coil ** 3 * turns) / (71785 * wire ** 4) >= 1,
          shear: ({ wire, coil }) =>
            (4 * coil ** 2 - wire * coil) / (12566 * (coil * wire ** 3 - wire ** 4)) + 1 / (5108 * wire ** 2) <= 1,
          surge: ({ wire, coil, turns }) => (140.45 * wire) / (coil ** 2 * turns) >= 1,
          diameter: ({ wire, coil }) => (wire + coil) / 1.5 <= 1,
        },
      },
    }),
  }),
  'sahinidis-grossmann': entry({
    source: `${source}, the nonconvex example, after Sahinidis and Grossmann`,
    build: () => ({
      optimum: -20 / 3,
      localOptima: [-5],
      definition: {
        variables: { x: { start: [3, 2], lower: 0, upper: [6, 4] } },
        minimize: ({ x: [x1, x2] }) => -x1 - x2,
        subjectTo: { product: ({ x: [x1, x2] }) => x1 * x2 <= 4 },
      },
    }),
  }),
};
