import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import Papa from 'papaparse';
import { expect, test } from 'vitest';
import { decode, encode } from '../../src/protocol/encoding.ts';
import { mimeTypes } from '../../src/protocol/outputs.ts';
import { orderRows } from '../../src/protocol/rows.ts';
import { coarseFirst, highest, notable, outline } from '../../src/protocol/thin.ts';
import { withCode } from '../../webview/components/verdict.tsx';
import { formatNumber } from '../../src/protocol/wording.ts';
import { fromPlain, plain } from '../../webview/charts/plotly.ts';
import { toCsv } from '../../webview/exports.ts';
import { readOutput } from '../../webview/outputs/read.ts';
import { describeOrder, orderEstimates } from '../../webview/panel/order.ts';

const seeded = { seed: 7, numRuns: 200 };
const saved = JSON.parse(readFileSync(new URL('format-1.optnb', import.meta.url), 'utf8')).cells.map((cell) =>
  Object.entries(cell.outputs[0].data).find(([type]) => type !== 'text/plain'),
);
const [, savedRun] = saved[0];

test('every kind of output saved in format 1 can still be read', () => {
  const kinds = saved.map(([mimeType, data]) => readOutput(mimeType, () => data).kind);
  expect(new Set(kinds)).toEqual(new Set(Object.keys(mimeTypes)));
});

test('fields that a later release adds are ignored', () => {
  expect(readOutput(mimeTypes.run, () => ({ ...savedRun, later: [1] })).kind).toBe('run');
});

test('a newer version or kind asks for an update', () => {
  expect(readOutput(mimeTypes.run, () => ({ version: 2 })).message).toMatch(/newer version/);
  expect(readOutput('application/vnd.karush.later+json', () => savedRun).message).toMatch(/newer version/);
});

test.each([
  [() => null, 'no version'],
  [() => JSON.parse('{'), 'not readable JSON'],
  [() => ({ ...savedRun, trace: undefined }), 'trace is missing'],
  [() => ({ ...savedRun, method: { type: 'script' } }), 'method is missing or wrong'],
  [() => ({ ...savedRun, trace: { ...savedRun.trace, objective: [1] } }), 'trace.objective'],
])('damaged data is named as such (%#)', (parse, cause) => {
  expect(readOutput(mimeTypes.run, parse).message).toContain(cause);
});

test('numbers and the text that looks like them survive JSON', () => {
  const lookalike = fc.constantFrom('NaN', "'NaN", "''Infinity", '-Infinity', NaN, Infinity, -Infinity);
  const leaf = fc.oneof(
    lookalike,
    fc.string(),
    fc.double().map((value) => value + 0),
  );
  fc.assert(
    fc.property(fc.array(fc.record({ a: leaf, b: fc.array(leaf) }, { noNullPrototype: true })), (value) => {
      expect(decode(JSON.parse(JSON.stringify(encode(value))))).toEqual(value);
    }),
    seeded,
  );
});

test('a number is written to the digits asked for', () => {
  fc.assert(
    fc.property(fc.double({ noNaN: true, min: -1e300, max: 1e300 }), (value) => {
      expect(Math.abs(Number(formatNumber(value)) - value)).toBeLessThanOrEqual(5.1e-8 * Math.abs(value));
    }),
    seeded,
  );
  expect([1e-10, 100, 1.5e20, NaN].map((value) => formatNumber(value))).toEqual(['1e-10', '100', '1.5e+20', 'NaN']);
});

test('thinning keeps its limit, the order, and the extremes', () => {
  const lists = fc.array(fc.integer({ min: -50, max: 50 }), { minLength: 1, maxLength: 300, size: 'max' });
  fc.assert(
    fc.property(lists, fc.integer({ min: 10, max: 60 }), (values, limit) => {
      const score = (k) => values[k];
      const choices = [
        highest(values.length, limit, score),
        notable(values.length, limit, score),
        outline(values, limit),
      ];
      for (const kept of choices) {
        expect(kept.length).toBeLessThanOrEqual(limit + 4);
        expect(kept).toEqual([...new Set(kept)].sort((a, b) => a - b));
        expect(kept.map(score)).toContain(Math.max(...values));
      }
      const ranked = [...values.keys()].sort((a, b) => values[b] - values[a]);
      expect(choices[0]).toEqual(ranked.slice(0, limit).sort((a, b) => a - b));
      expect(choices[1].at(-1)).toBe(values.length - 1);
      expect(choices[2].map(score)).toContain(Math.min(...values));
      expect(coarseFirst(values.length).sort((a, b) => a - b)).toEqual([...values.keys()]);
    }),
    seeded,
  );
});

test('a name between backticks in a message is set as code, and nothing else is', () => {
  const pieces = withCode('Supply `gradient`, not `<b> c` or `.');
  expect(pieces.map((piece) => piece.type ?? piece)).toEqual(['Supply ', 'code', ', not `<b> c` or `.']);
  expect(pieces[1].props.children).toBe('gradient');
});

test('rows sort labels by their numbers, NaN as the largest, and blanks last', () => {
  const sorted = (cells, descending) =>
    orderRows(cells.length, { filter: '', sort: { column: '', descending } }, String, (k) => cells[k]).map(
      (k) => cells[k],
    );
  expect(sorted(['x[10]', 'x[2]', 'X[3]'], false)).toEqual(['x[2]', 'X[3]', 'x[10]']);
  expect(sorted([1, null, NaN, -2], true)).toEqual([NaN, 1, -2, null]);
});

test('text reaches Plotly with no markup, TeX or template in it', () => {
  for (const name of ['<img src=x onerror=a()>', '<a href="b">c</a>', '$x^2$', '%{y}', '&lt;b&gt;', '&#60;']) {
    expect(plain(name).replace(/&#\d+;/g, '')).not.toMatch(/[<>&$%]/);
    expect(fromPlain(plain(name))).toBe(name);
  }
});

test('CSV keeps formulas as text and negative numbers as numbers', () => {
  const cells = ['=1+1', '+a', '@b', '-c', ' =d', '=a\nb', 'a,"b"', -1.5, NaN, null];
  const [row] = Papa.parse(toCsv([cells]), { delimiter: ',' }).data;
  expect(row).toEqual(["'=1+1", "'+a", "'@b", "'-c", "' =d", "'=a\nb", 'a,"b"', '-1.5', 'NaN', '']);
});

test.each([
  [(error) => error / 2, /linear: .* 0\.5\./],
  [(error) => error ** 1.5, /superlinear.* 1\.5\./],
  [(error) => error ** 2, /looks quadratic.* 2\./],
  [(error) => error / (error > 1e-2 ? 2 : 1e4), /No steady order/],
  [(error) => error * 2, /not fallen/],
])('the order of convergence is that of the errors (%#)', (next, words) => {
  const stationarity = [0.1];
  while (stationarity.length < 6) stationarity.push(next(stationarity.at(-1)));
  const zeros = stationarity.map(() => 0);
  const trace = {
    index: [...zeros.keys()],
    outcome: zeros.map(() => 'accepted'),
    stationarity,
    stepNorm: zeros,
    feasibility: zeros,
    complementarity: zeros,
    dualSign: zeros,
  };
  expect(describeOrder(orderEstimates(trace), 5)).toMatch(words);
});
