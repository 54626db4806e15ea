import { expect, test } from 'vitest';
import { fullQr, singularValues, symmetricEigen } from '../../../src/linalg/dense-decompositions.ts';
import { combine, times, transpose } from '../../../src/linalg/dense.ts';
import { seededRandom } from '../../../src/linalg/random.ts';
import { addScaled, distance, dot, scale } from '../../../src/linalg/vector.ts';
import { dampedChange, denseBfgs, limitedBfgs } from '../../../src/methods/parts/bfgs.ts';
import { conicInterpolation } from '../../../src/methods/parts/conic.ts';
import { inverseBfgs } from '../../../src/methods/parts/inverse-bfgs.ts';
import { daiZhangReference } from '../../../src/methods/parts/reference.ts';

const random = seededRandom(3);
const vector = (n = 6) => new Float64Array(n).map(() => 2 * random() - 1);
const pairs = Array.from({ length: 8 }, () => vector()).map((s) => [
  s,
  s.map((entry, i) => (1 + i + random()) * entry),
]);

test('limited memory is dense BFGS on the latest pairs, and the two loops are its inverse', () => {
  const limited = limitedBfgs({ memory: 3, scaled: true });
  const inverse = inverseBfgs(6, 3, 'scalar');
  pairs.forEach(([s, y], k) => {
    limited.update(s, y);
    inverse.update(s, y);
    const dense = denseBfgs(6, dot(y, y) / dot(s, y));
    for (const pair of pairs.slice(0, k + 1).slice(-3)) dense.update(...pair);
    const v = vector();
    expect(distance(dense.multiply(s), y)).toBeLessThan(1e-12);
    expect(distance(limited.multiply(v), dense.multiply(v))).toBeLessThan(1e-12);
    expect(distance(inverse.direction(dense.multiply(v)), scale(-1, v))).toBeLessThan(1e-12);
  });
});

test.each([5, 302])('the two loops meet the secant equation in %i variables, also when two take turns', (n) => {
  const inverses = [inverseBfgs(n, 3, 'diagonal'), inverseBfgs(n, 2, 'scalar')];
  for (let k = 0; k < 6; k++) {
    const s = vector(n);
    const y = s.map((entry, i) => (1 + (i % 7) + random()) * entry);
    for (const inverse of inverses) expect(inverse.update(s, y)).toBe(true);
    for (const inverse of inverses) expect(inverse.update(s, scale(-1, y))).toBe(false);
    for (const inverse of inverses) expect(distance(inverse.direction(y), scale(-1, s))).toBeLessThan(1e-12);
    expect(inverses[0].direction(y, [1])[1]).toBe(0);
  }
});

test('the diagonal is that of the BFGS update of the resized diagonal', () => {
  const inverse = inverseBfgs(6, 3, 'diagonal');
  const [s, y] = pairs[0];
  inverse.update(s, y);
  const dense = denseBfgs(6, dot(y, y) / dot(s, y));
  dense.update(s, y);
  inverse.diagonal().forEach((entry, i) => expect(entry * dense.matrix[i][i]).toBeCloseTo(1, 12));
});

test('a pair of negative curvature is skipped, unless it is damped', () => {
  const bfgs = denseBfgs(6);
  const [s, y] = [pairs[0][0], scale(-1, pairs[0][1])];
  expect(bfgs.update(s, y)).toBe(false);
  expect(bfgs.update(s, dampedChange(s, y, bfgs.multiply))).toBe(true);
  expect(dot(s, bfgs.multiply(s))).toBeCloseTo(0.2 * dot(s, s), 12);
});

test('the conic model matches the value and the gradient at the previous point', () => {
  const at = (x) => ({
    x,
    f: x.reduce((total, entry) => total + Math.exp(entry) + entry ** 2, 0),
    g: x.map((entry) => Math.exp(entry) + 2 * entry),
  });
  const before = at(vector());
  const s = scale(-0.2, before.g);
  const after = at(addScaled(before.x, 1, s));
  const { beta, horizon, change } = conicInterpolation(s, before, after);
  const bfgs = denseBfgs(6);
  bfgs.update(s, change);
  const denominator = 1 + dot(horizon, s);
  const w = scale(-1 / denominator, s);
  const slope = addScaled(after.g, 1, bfgs.multiply(w));
  expect(beta).not.toBe(1);
  expect(after.f + dot(after.g, w) + dot(w, bfgs.multiply(w)) / 2).toBeCloseTo(before.f, 12);
  expect(distance(scale(1 / denominator, addScaled(slope, dot(slope, w), horizon)), before.g)).toBeLessThan(1e-12);
});

test("Dai and Zhang's reference follows (1.3) to (1.5), and the printed Step 2 undoes (1.3)", () => {
  const after = (values, options) => {
    const reference = daiZhangReference(100, { memory: 3, patience: 2, holdLimit: 4, spread: 10, ...options });
    return values.map((value) => (reference.record(value), reference.value()));
  };
  expect(after([10, 12, 11])).toEqual([100, 100, 12]);
  expect(after([50, 10, 30, 11])).toEqual([100, 100, 100, 50]);
  expect(after([9, 8, 7, 6, 5, 4])).toEqual([100, 100, 100, 100, 8, 7]);
  expect(after([10, 12, 11], { printed: true })).toEqual([100, 100, 100]);
});

test('the full QR and the singular values rebuild their matrix', () => {
  const vectors = [vector(), vector()];
  const { range, nullSpace, triangle } = fullQr(vectors, 6);
  const { values, left, right } = singularValues(vectors);
  expect(nullSpace).toHaveLength(4);
  vectors.forEach((column, j) => {
    expect(distance(combine(range, transpose(triangle)[j]), column)).toBeLessThan(1e-14);
    expect(Math.hypot(...times(nullSpace, column))).toBeLessThan(1e-14);
    expect(
      distance(
        combine(
          right,
          values.map((value, i) => value * left[i][j]),
        ),
        column,
      ),
    ).toBeLessThan(1e-14);
  });
});

test.each([1e-300, 1e300])('eigenvalues and singular values are right for entries near %d', (unit) => {
  const matrix = [
    [2, 1, 0],
    [1, 2, 1],
    [0, 1, 2],
  ].map((row) => scale(unit, Float64Array.from(row)));
  const expected = Float64Array.of(2 - Math.SQRT2, 2, 2 + Math.SQRT2);
  expect(distance(scale(1 / unit, symmetricEigen(matrix).values), expected)).toBeLessThan(1e-14);
  expect(distance(scale(1 / unit, singularValues(matrix).values).reverse(), expected)).toBeLessThan(1e-14);
});
