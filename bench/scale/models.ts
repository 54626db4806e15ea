import { problem, range, sum } from 'karush';

/** Each builds a problem with about `size` variables. */
export const models = {
  /** A van der Pol oscillator steered to rest by a bounded force, by the trapezoidal rule. */
  'optimal control'(size: number) {
    const steps = Math.round(size / 3) - 1;
    const h = 10 / steps;
    const nodes = (start: number) => range(steps + 1).map(() => start);
    return problem({
      variables: { p: nodes(1), v: nodes(0), u: { start: nodes(0), lower: -0.75, upper: 1 } },
      minimize: ({ p, v, u }) => h * sum(steps + 1, (i) => p[i] ** 2 + v[i] ** 2 + u[i] ** 2),
      subjectTo: {
        begin: ({ p, v }) => p[0] === 1 && v[0] === 0,
        position: ({ p, v }) => range(steps).map((i) => p[i + 1] - p[i] === (h / 2) * (v[i] + v[i + 1])),
        speed: ({ p, v, u }) => {
          const force = p.map((position, i) => (1 - position ** 2) * v[i] - position + u[i]);
          return range(steps).map((i) => v[i + 1] - v[i] === (h / 2) * (force[i] + force[i + 1]));
        },
      },
    });
  },

  /** A loaded membrane, fixed at the edge of the unit square, that rests on a dome. */
  '2-D obstacle'(size: number) {
    const side = Math.round(Math.sqrt(size));
    const h = 1 / (side + 1);
    const grid = (value: (s: number, t: number) => number) =>
      range(side).map((i) => range(side).map((j) => value((i + 1) * h, (j + 1) * h)));
    const dome = grid((s, t) => 0.2 - 4 * ((s - 0.5) ** 2 + (t - 0.5) ** 2));
    return problem({
      variables: { z: { start: grid(() => 0.3), lower: dome } },
      minimize: ({ z }) => {
        const at = (i: number, j: number) => z[i]?.[j] ?? 0;
        const stretch = (i: number, j: number) => (at(i, j) - at(i - 1, j)) ** 2 + (at(i, j) - at(i, j - 1)) ** 2;
        return sum(side + 1, (i) => sum(side + 1, (j) => 0.5 * stretch(i, j) + h * h * at(i, j)));
      },
    });
  },

  /** Chained Rosenbrock under trigonometric-exponential constraints: problem 5.1 of Lukšan and Vlček (1999). */
  'chained nonconvex'(size: number) {
    const link = (a: number, b: number, c: number) =>
      3 * b ** 3 + 2 * c - 5 + Math.sin(b - c) * Math.sin(b + c) + 4 * b - a * Math.exp(a - b) - 3;
    return problem({
      variables: { x: range(size).map((i) => (i % 2 ? 1 : -1.2)) },
      minimize: ({ x }) => sum(size - 1, (i) => 100 * (x[i] ** 2 - x[i + 1]) ** 2 + (x[i] - 1) ** 2),
      subjectTo: { links: ({ x }) => range(size - 2).map((i) => link(x[i], x[i + 1], x[i + 2]) === 0) },
    });
  },
};
