import { describe, expect, test } from 'vitest';
import { seededRandom } from '../../src/linalg/random.ts';
import {
  accumulate,
  addScaled,
  allFinite,
  clamp,
  distance,
  dot,
  largestTerm,
  multiplyEntries,
  normInf,
  scale,
} from '../../src/linalg/vector.ts';

// Around the lengths at which the passes move to WebAssembly, are padded, and are cut into pieces.
describe.each([1, 127, 128, 129, 131, 4096, 4097, 8195])('with %i entries', (length) => {
  const random = seededRandom(length);
  const draw = () => Float64Array.from({ length }, () => (random() - 0.5) * 10 ** (6 * random()));
  const [a, b, c] = [draw(), draw(), draw()];
  const sum = (terms) => terms.reduce((total, term) => total + term, 0);
  const largest = (terms) => terms.reduce((most, term) => Math.max(most, Math.abs(term)), 0);
  const firstDifference = (actual, expected) => expected.findIndex((value, i) => !Object.is(actual[i], value));

  test('passes by entry give what JavaScript gives, bit for bit', () => {
    const odd = a.map((value, i) => [value, -0, NaN, Infinity, 0][i % 5]);
    const upper = b.map((value, i) => value + Math.abs(c[i]));
    const cases = [
      [addScaled(odd, 0.3, b), (value, i) => value + 0.3 * b[i]],
      [scale(-1, odd), (value) => -1 * value],
      [multiplyEntries(odd, b), (value, i) => value * b[i]],
      [clamp(odd, b, upper), (value, i) => Math.min(Math.max(value, b[i]), upper[i])],
    ];
    for (const [actual, rule] of cases) {
      expect(actual).toHaveLength(length);
      expect(firstDifference(actual, odd.map(rule))).toBe(-1);
    }
  });

  test('a pass in place stays within its own part of a buffer', () => {
    const whole = Float64Array.of(7, ...a, 7);
    accumulate(whole.subarray(1, -1), 2, Float64Array.of(...b, NaN));
    expect(firstDifference(whole, [7, ...a.map((value, i) => value + 2 * b[i]), 7])).toBe(-1);
  });

  test('sums are right to rounding, whatever an earlier pass has left behind', () => {
    scale(Infinity, new Float64Array(5000));
    const products = a.map((value, i) => value * b[i]);
    expect(Math.abs(dot(a, b) - sum(products))).toBeLessThanOrEqual(1e-13 * sum(products.map(Math.abs)));
    expect(dot(a, a) / sum(a.map((value) => value ** 2))).toBeCloseTo(1, 12);
    expect(distance(a, b) ** 2 / sum(a.map((value, i) => (value - b[i]) ** 2))).toBeCloseTo(1, 12);
  });

  test('largest entries are exact', () => {
    const floors = c.map(Math.abs);
    expect(normInf(a)).toBe(largest(a));
    expect(largestTerm(a, b, floors)).toBe(largest(a.map((value, i) => value * Math.max(Math.abs(b[i]), floors[i]))));
  });

  test('one entry that is not finite shows, wherever it is', () => {
    expect(allFinite(a)).toBe(true);
    for (const place of [0, 1, 2, 3, length >> 1, length - 1].filter((index) => index < length)) {
      expect(normInf(a.with(place, NaN))).toBeNaN();
      expect(largestTerm(a.with(place, NaN), b, c)).toBeNaN();
      expect(normInf(a.with(place, -Infinity))).toBe(Infinity);
      for (const value of [NaN, Infinity, -Infinity]) expect(allFinite(a.with(place, value))).toBe(false);
    }
  });
});
