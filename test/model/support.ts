import { expect } from 'vitest';
import { dot, norm, range, sum } from '../../src/api/helpers.ts';
import { problem } from '../../src/api/problem.ts';
import { compile } from '../../src/compiler/compile.ts';
import { buildModel } from '../../src/model/build-model.ts';

/** Stands for an npm package: this file is never compiled. */
export const lib = {
  square: (v) => v * v,
  total: (values) => values.reduce((a, b) => a + b, 0),
  numbersOnly: (values) => values.filter((v) => typeof v === 'number'),
  reversed: (values) => values.toReversed(),
  filter: (values, keep) => values.filter((v) => keep(v)),
  every: (values, holds) => values.every((v) => holds(v)),
};

/** Runs statements through the compiler, and gives the `result` that they define. */
export function evaluate(text) {
  const { code } = compile(text, { source: 'model.ts' });
  const scope = { sum, dot, norm, range, lib };
  return new Function(...Object.keys(scope), `'use strict';\n${code}\nreturn result;`)(...Object.values(scope));
}

export const modelOf = (definition, options?) => buildModel(problem(definition), options);

export const vector = (...values) => Float64Array.from(values);

export function dense({ pattern, values }) {
  return Array.from({ length: pattern.rowCount }, (_row, i) => {
    const row = new Array(pattern.columnCount).fill(0);
    for (let k = pattern.rowStart[i]; k < pattern.rowStart[i + 1]; k++) row[pattern.columns[k]] = values[k];
    return row;
  });
}

export function centralGradient(f, x, step = 1e-6) {
  return Array.from(x, (_value, i) => (f(x.with(i, x[i] + step)) - f(x.with(i, x[i] - step))) / (2 * step));
}

export function expectClose(actual, expected, tolerance = 1e-6) {
  const [found, wanted] = [actual, expected].map((values) =>
    values.length === undefined ? [values] : [...values].flat(),
  );
  expect(found).toHaveLength(wanted.length);
  const isOff = (value, i) => !(Math.abs(value - wanted[i]) <= tolerance * Math.max(1, Math.abs(wanted[i])));
  expect(found.some(isOff), `${found} should be ${wanted}`).toBe(false);
}
