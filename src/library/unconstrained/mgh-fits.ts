import { mgh, unconstrained } from './shapes.ts';

const bard = [0.14, 0.18, 0.22, 0.25, 0.29, 0.32, 0.35, 0.39, 0.37, 0.58, 0.73, 0.96, 1.34, 2.1, 4.39];
const gaussian = [
  0.0009, 0.0044, 0.0175, 0.054, 0.1295, 0.242, 0.3521, 0.3989, 0.3521, 0.242, 0.1295, 0.054, 0.0175, 0.0044, 0.0009,
];
const meyer = [34780, 28610, 23650, 19630, 16370, 13720, 11540, 9744, 8261, 7030, 6005, 5147, 4427, 3820, 3307, 2872];
const kowalikRates = [0.1957, 0.1947, 0.1735, 0.16, 0.0844, 0.0627, 0.0456, 0.0342, 0.0323, 0.0235, 0.0246];
const kowalikDoses = [4, 2, 1, 0.5, 0.25, 0.167, 0.125, 0.1, 0.0833, 0.0714, 0.0625];
const osborne1 = [
  0.844, 0.908, 0.932, 0.936, 0.925, 0.908, 0.881, 0.85, 0.818, 0.784, 0.751, 0.718, 0.685, 0.658, 0.628, 0.603, 0.58,
  0.558, 0.538, 0.522, 0.506, 0.49, 0.478, 0.467, 0.457, 0.448, 0.438, 0.431, 0.424, 0.42, 0.414, 0.411, 0.406,
];
const osborne2 = [
  1.366, 1.191, 1.112, 1.013, 0.991, 0.885, 0.831, 0.847, 0.786, 0.725, 0.746, 0.679, 0.608, 0.655, 0.616, 0.606, 0.602,
  0.626, 0.651, 0.724, 0.649, 0.649, 0.694, 0.644, 0.624, 0.661, 0.612, 0.558, 0.533, 0.495, 0.5, 0.423, 0.395, 0.375,
  0.372, 0.391, 0.396, 0.405, 0.428, 0.429, 0.523, 0.562, 0.607, 0.653, 0.672, 0.708, 0.633, 0.668, 0.645, 0.632, 0.591,
  0.559, 0.597, 0.625, 0.739, 0.71, 0.729, 0.72, 0.636, 0.581, 0.428, 0.292, 0.162, 0.098, 0.054,
];

/** The problems of Moré, Garbow and Hillstrom that fit a curve to measurements. */
export const mghFits = {
  bard: unconstrained(mgh(8), () => ({
    start: [1, 1, 1],
    residuals: ([a, b, c]) => bard.map((y, i) => y - (a + (i + 1) / ((15 - i) * b + Math.min(i + 1, 15 - i) * c))),
    optimum: 8.214877e-3,
  })),
  gaussian: unconstrained(mgh(9), () => ({
    start: [0.4, 1, 0],
    residuals: ([a, b, c]) => gaussian.map((y, i) => a * Math.exp((-b * ((7 - i) / 2 - c) ** 2) / 2) - y),
    optimum: 1.12793e-8,
  })),
  meyer: unconstrained(mgh(10), () => ({
    start: [0.02, 4000, 250],
    residuals: ([a, b, c]) => meyer.map((y, i) => a * Math.exp(b / (50 + 5 * i + c)) - y),
    optimum: 87.945855,
  })),
  'kowalik-osborne': unconstrained(mgh(15), () => ({
    start: [0.25, 0.39, 0.415, 0.39],
    residuals: ([a, b, c, d]) =>
      kowalikDoses.map((u, i) => kowalikRates[i] - (a * (u * u + u * b)) / (u * u + u * c + d)),
    optimum: 3.075056e-4,
  })),
  'osborne-1': unconstrained(mgh(17), () => ({
    start: [0.5, 1.5, -1, 0.01, 0.02],
    residuals: (x) =>
      osborne1.map((y, i) => y - (x[0] + x[1] * Math.exp(-10 * i * x[3]) + x[2] * Math.exp(-10 * i * x[4]))),
    optimum: 5.464895e-5,
  })),
  'osborne-2': unconstrained(mgh(19), () => ({
    start: [1.3, 0.65, 0.65, 0.7, 0.6, 3, 5, 7, 2, 4.5, 5.5],
    residuals: (x) =>
      osborne2.map((y, i) => {
        const peak = (k: number): number => x[k] * Math.exp(-((i / 10 - x[k + 7]) ** 2) * x[k + 4]);
        return y - (x[0] * Math.exp((-i / 10) * x[4]) + peak(1) + peak(2) + peak(3));
      }),
    optimum: 4.013774e-2,
  })),
};
