import { describe, expect, test } from 'vitest';
import { symmetricEigen } from '../../../src/linalg/dense-decompositions.ts';
import { combine, orthonormalBasis, times } from '../../../src/linalg/dense.ts';
import { seededRandom } from '../../../src/linalg/random.ts';
import { addScaled, dot, norm2, normInf } from '../../../src/linalg/vector.ts';
import { conicDogleg } from '../../../src/methods/parts/conic.ts';
import { denseDogleg } from '../../../src/methods/parts/dogleg.ts';
import { exactStep } from '../../../src/methods/parts/exact-step.ts';
import { gradientPathStep } from '../../../src/methods/parts/gradient-path.ts';
import { gradientWeights } from '../../../src/methods/parts/gradient-weights.ts';
import { spectralSteps } from '../../../src/methods/parts/indefinite-steps.ts';
import { lanczosDogleg } from '../../../src/methods/parts/lanczos-dogleg.ts';
import { moreSorensen } from '../../../src/methods/parts/more-sorensen.ts';
import { shiftedDense } from '../../../src/methods/parts/shifted-matrix.ts';
import { steihaug } from '../../../src/methods/parts/steihaug.ts';
import { shultzSchnabelByrd } from '../../../src/methods/unconstrained/shultz-schnabel-byrd.ts';

const random = seededRandom(1985);
const vector = (n) => new Float64Array(n).map(() => 2 * random() - 1);

/** Definite, indefinite, singular, hard and stationary subproblems in turn, at scales from 1e-9 to 1e9. */
const subproblems = Array.from({ length: 600 }, (_, k) => {
  const n = 1 + (k % 7);
  const kind = ['definite', 'indefinite', 'singular', 'hard', 'stationary'][k % 5];
  const unit = 10 ** (18 * random() - 9);
  const vectors = orthonormalBasis(Array.from({ length: n }, () => vector(n)));
  const values = vector(n)
    .map((value) => unit * (kind === 'definite' || kind === 'singular' ? 0.01 + Math.abs(value) : value))
    .sort();
  if (kind === 'singular') values[0] = 0;
  const components = vector(n).map((c, i) => (kind === 'stationary' || (kind === 'hard' && i === 0) ? 0 : unit * c));
  const matrix = vectors.map((_, i) =>
    combine(
      vectors,
      values.map((value, j) => value * vectors[j][i]),
    ),
  );
  matrix.forEach((row, i) => row.forEach((_, j) => (row[j] = matrix[j][i])));
  const g = combine(vectors, components);
  const radius = 10 ** (3 * random() - 1.5);
  const multiply = (v) => times(matrix, v);
  const decrease = (s) => -dot(g, s) - dot(s, multiply(s)) / 2;
  const size = normInf(values);
  const cauchy = norm2(g) * Math.min(radius, norm2(g) / size) || 0;
  return {
    g,
    matrix,
    radius,
    multiply,
    decrease,
    size,
    cauchy,
    lowest: values[0],
    kind,
    slack: 1e-9 * unit * radius * (1 + radius),
  };
});

const options = shultzSchnabelByrd.defaults;
const spectral =
  (rule) =>
  ({ g, matrix, radius }) =>
    spectralSteps(rule, g, matrix, symmetricEigen(matrix), options)(radius);

test('the exact step meets the conditions for a global minimum', () => {
  for (const { g, matrix, radius, multiply, lowest, slack } of subproblems) {
    const { step, multiplier } = exactStep(g, matrix, radius);
    expect(norm2(addScaled(addScaled(g, 1, multiply(step)), multiplier, step)) * radius).toBeLessThanOrEqual(slack);
    expect((multiplier + Math.min(lowest, 0)) * radius ** 2).toBeGreaterThanOrEqual(-slack);
    expect(Math.abs(multiplier * radius * (radius - norm2(step)))).toBeLessThanOrEqual(slack);
  }
});

// The constants of Conditions 1 and 2 of Shultz, Schnabel and Byrd, and the least share of the best decrease.
describe.each([
  ['Moré-Sorensen', ({ g, matrix, radius }) => moreSorensen(g, shiftedDense(matrix), radius), 0.5, 0.5, 1 - 1e-8],
  [
    'loose Moré-Sorensen',
    ({ g, matrix, radius }) => moreSorensen(g, shiftedDense(matrix), radius, { gap: 0.01 }),
    0.5,
    0.49,
    0.99,
  ],
  ['Steihaug', ({ g, multiply, radius }) => steihaug(g, multiply, radius), 0.5, 0, 0],
  ['dogleg', ({ g, matrix, radius }) => denseDogleg(g, matrix, radius), 0.5, 0, 0],
  ['gradient path', ({ g, matrix, radius }) => gradientPathStep(g, symmetricEigen(matrix), radius), 0.5, 0, 0],
  ['optimal', spectral('optimal'), 0.5, 0.5, 1],
  ['line-search', spectral('line-search'), 1e-8, 0.5, 0],
  ['dogleg-a', spectral('dogleg-a'), 0.5, 0.5, 0],
  ['dogleg-b', spectral('dogleg-b'), 0.4, 0.5, 0],
  ['simple-dogleg', spectral('simple-dogleg'), 0.5, 0.5, 0],
  ['varied-optimal', spectral('varied-optimal'), 0.4, 0.5, 0.8],
  ['lanczos', ({ g, matrix, radius }) => lanczosDogleg(options, false)(g, matrix, radius)(radius), 0.4, 0.25, 0],
  [
    'lanczos-shortcut',
    ({ g, matrix, radius }) => lanczosDogleg(options, true)(g, matrix, radius)(radius),
    0.4,
    0.25,
    0,
  ],
])('%s', (_, solver, first, second, share) => {
  test('stays in the region, and gives its promised decrease', () => {
    for (const [k, subproblem] of subproblems.entries()) {
      const { g, matrix, radius, decrease, cauchy, lowest, slack } = subproblem;
      const { step } = solver(subproblem);
      const promised = Math.max(
        first * cauchy,
        second * -lowest * radius ** 2,
        share * decrease(exactStep(g, matrix, radius).step),
      );
      expect(norm2(step), `case ${k}`).toBeLessThanOrEqual(radius * (1 + 1e-10));
      expect(decrease(step), `case ${k}`).toBeGreaterThanOrEqual(promised - slack);
    }
  });
});

test("Algorithm 5.5's printed sign can raise the model", () => {
  const [g, matrix] = [Float64Array.of(0.9, 0), [Float64Array.of(-1, 0), Float64Array.of(0, 1)]];
  const first = (hardCaseSign) =>
    spectralSteps('varied-optimal', g, matrix, symmetricEigen(matrix), { ...options, shiftMargin: 1, hardCaseSign })(1)
      .step[0];
  expect([first('repaired'), first('printed')]).toEqual([expect.closeTo(-1), expect.closeTo(1)]);
});

test('Steihaug keeps to a scaled region and a box, and leaves out what the preconditioner does', () => {
  for (const { g, multiply, radius, decrease } of subproblems) {
    const scale = vector(g.length).map((value, i) => (i === 1 ? 0 : 0.1 + Math.abs(value)));
    const box = { lower: vector(g.length).map((value) => -Math.abs(value)), upper: vector(g.length).map(Math.abs) };
    const { step } = steihaug(g, multiply, radius, { scale, box, preconditioner: scale.map((value) => value * value) });
    expect(norm2(step.map((s, i) => s && s / scale[i]))).toBeLessThanOrEqual(radius * (1 + 1e-10));
    expect(step.every((s, i) => s >= box.lower[i] - 1e-15 && s <= box.upper[i] + 1e-15) && decrease(step) >= 0).toBe(
      true,
    );
  }
});

test("the conic dogleg stays in the region, with the decrease of Cui's Lemma 6", () => {
  for (const { g, matrix, radius, multiply, decrease, size } of subproblems.filter(({ kind }) => kind === 'definite')) {
    const direction = vector(g.length);
    const horizon = direction.map((entry) => (0.9 * entry) / (radius * norm2(direction)));
    const { step } = conicDogleg(g, { matrix, multiply }, horizon, radius);
    expect(norm2(step)).toBeLessThanOrEqual(radius * (1 + 1e-10));
    const promised = 0.4999999 * norm2(g) * Math.min(radius / 1.9, norm2(g) / size);
    expect(decrease(step.map((s) => s / (1 - dot(horizon, step))))).toBeGreaterThanOrEqual(promised);
  }
});

test("no feasible point beats the weights of Shi and Shen's subproblem, with dependent gradients too", () => {
  for (let round = 0; round < 300; round++) {
    const m = 2 + (round % 6);
    const gradients = Array.from({ length: m }, () => vector(1 + (round % 5)));
    const c = times(gradients, gradients[0]).map((entry) => entry / dot(gradients[0], gradients[0]));
    const lipschitz = 10 ** (4 * random() - 2);
    const hessian = gradients.map((row) => times(gradients, row).map((entry) => lipschitz * entry));
    const upper = c.map((entry, i) => (i === 0 ? m : 1 / (1 + Math.abs(entry))));
    const value = (beta) => dot(beta, times(hessian, beta)) / 2 - dot(c, beta);
    const { weights } = gradientWeights(c, hessian, upper);
    expect(weights.reduce((a, b) => a + b)).toBeGreaterThan(m - 1e-9);
    const rivals = Array.from({ length: 100 }, () => {
      const other = upper.map((limit) => limit * Math.min(1, Math.max(0, 3 * random() - 1)));
      other[0] = Math.max(other[0], m - other.slice(1).reduce((a, b) => a + b));
      return value(weights.map((weight, i) => 0.99 * weight + 0.01 * other[i]));
    });
    expect(value(weights)).toBeLessThanOrEqual(Math.min(...rivals) + 1e-8 * (1 + lipschitz));
  }
});
