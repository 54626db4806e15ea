import { expect, test } from 'vitest';
import { compileFunctions } from '../../src/autodiff/compile-functions.ts';
import { formatSol } from '../../src/formats/nl/sol.ts';
import { parseNl } from '../../src/formats/nl/read.ts';
import { seededRandom } from '../../src/linalg/random.ts';
import { loadNlModel, nlText, sample, scratchFiles, toBinary } from './nl-fixture.ts';

const file = scratchFiles();
const parse = (content) => parseNl(Buffer.from(content), 'm.nl');
const utf16 = (text) => Buffer.from(`\uFEFF${text}`, 'utf16le');

test.each([
  ['text', sample],
  ['CRLF', sample.replaceAll('\n', '\r\n')],
  ['CR', sample.replaceAll('\n', '\r')],
  ['comments', sample.replaceAll('\n', '\t#o2 é\n')],
  ['padded', sample.replaceAll(' ', ' \t ').replaceAll('\n', ' \n').replace('\nC0', '\n\nC0')],
  ['marked UTF-8', `\uFEFF${sample}`],
  ['UTF-16', utf16(sample)],
  ['binary', toBinary(sample)],
  ['big-endian binary with short integers', toBinary(sample.replace('\nn2', '\ns2').replace('\nn7', '\nl7'), false)],
])('every part of a %s file is read', (_name, content) => {
  const model = loadNlModel(file('plain.nl', content));
  const x = Float64Array.of(3, 2, 5);
  expect([model.name, model.sense, model.objective(x), ...model.gradient(x)]).toEqual(['plain', -1, 4, -2, -3, 2]);
  expect([...model.constraints(x)]).toEqual([15, Math.log(10), 1]);
  expect(
    [model.start, model.lower, model.upper, model.rowLower, model.rowUpper, model.startMultipliers].map((v) => [...v]),
  ).toEqual([
    [2, 1.5, 0],
    [0.5, 0, -1.5],
    [10, Infinity, Infinity],
    [-Infinity, 1, 1],
    [12, 5, 1],
    [0.25, 0, 0],
  ]);
});

const valueOf = (expression, x) =>
  compileFunctions(parse(nlText('1 0 1', `O0 0; ${expression}; b; 3`)).expressions).objective(Float64Array.of(x));

// prettier-ignore
test.each([
  ['o1; v0; n2', 7, 5], ['o3; v0; n2', 7, 3.5], ['o4; v0; n2', -7, -1], ['o6; v0; n2', 1, 0], ['o6; v0; n2', 5, 3],
  ['o11; 3; n4; v0; n2', 3, 2], ['o12; 3; n1; v0; n2', 3, 3], ['o54; 3; v0; v0; n1', 3, 7], ['o54; 0', 3, 0],
  ['o13; v0', 1.5, 1], ['o14; v0', 1.5, 2], ['o15; v0', -2, 2], ['o16; v0', 2, -2], ['o48; v0; n2', 1, Math.atan2(1, 2)],
  ['o35; o28; v0; n1; n5; n6', 1, 5], ['o35; o29; v0; n1; n5; n6', 1, 6], ['o35; o34; o22; v0; n1; n5; n6', 0, 6],
  ['o35; o21; o23; v0; n1; o30; v0; n0; n5; n6', 1, 5], ['o35; o20; o24; v0; n1; n0; n5; n6', 2, 6],
  ['o59; 2; o22; v0; n1; o22; v0; n2', 0, 2], ['o70; 3; n1; v0; n1', 0, 0], ['o71; 3; n0; v0; n0', 1, 1],
  ['o72; v0; n0; n1', 0, 1], ['o73; v0; n1', 1, 1], ['o55; v0; n2', -7, -3], ['o57; v0; n1', -1.26, -1.3], ['o58; v0; n1', -1.26, -1.2],
  ['o76; v0; n3', 2, 8], ['o77; v0', 3, 9], ['o78; n2; v0', 3, 8],
  ['o64; 3; n-1; n-2; n0.5; n1; n3; v0', 2, 3.5], ['o64; 3; n-1; n-2; n0.5; n1; n3; v0', -3, 0],
  ...Object.entries({ tanh: 37, tan: 38, sqrt: 39, sinh: 40, sin: 41, log10: 42, log: 43, exp: 44, cosh: 45, cos: 46, atanh: 47, atan: 49, asinh: 50, asin: 51, acos: 53 })
    .map(([name, code]) => [`o${code}; v0`, 0.3, Math[name](0.3)]),
  ['o52; v0', 2, Math.acosh(2)],
])('%s at %d is %d', (expression, x, value) => {
  expect(valueOf(expression, x)).toBe(value);
});

test('numbers are rounded correctly, however they are spelled', () => {
  const random = seededRandom(1);
  const texts = ['.5', '5.', '+3', '-0.1', '1E+2', '9007199254740993', '0.000000000000000000000012345', '1e-320'];
  for (let i = 0; i < 5000; i++)
    texts.push(((random() + random() / 2 ** 32 - 0.5) * 10 ** (20 * random() - 10)).toPrecision(1 + (i % 20)));
  const body = `x${texts.length}; ${texts.map((text, j) => `${j} ${text}`).join(';')}; b; ${'3;'.repeat(texts.length)}`;
  expect([...parse(nlText(`${texts.length} 0 0`, body)).start]).toEqual(texts.map(Number));
});

test('huge limits mean none, and a model may have no objective', () => {
  const model = loadNlModel(file('free.nl', nlText('2 0 0', 'b; 0 -1e20 1e20; 0 -Infinity 1e18')));
  expect([model.hasObjective, ...model.lower, ...model.upper]).toEqual([false, -Infinity, -Infinity, Infinity, 1e18]);
});

test('deep nesting does not overflow the stack', () => {
  expect(valueOf(`${'o0; n1;'.repeat(200_000)} v0`, 1)).toBe(200_001);
});

test.each([
  ['', /line 1: the file is empty/],
  ['goal: minimize\n', /line 1: this is not an .nl file/],
  [nlText('1 0 0', 'b; 3', { 7: '0 1 0 0 0' }), /line 7: .*integer variables \(1\)/],
  [nlText('1 0 0', 'b; 3', { 3: '0 0 1 0 0 0' }), /line 3: .*complementarity/],
  [nlText('1 1 0', 'C0; n0; r; 5 1 1; b; 3'), /line 14: .*complementarity/],
  [nlText('1 0 0 0 0 2', 'b; 3'), /logical constraints/],
  [nlText('1 0 0', 'F0 0 1 bessel; b; 3', { 6: '0 1 0 1' }), /imported function "bessel"/],
  [nlText('1 0 0', 'S0 1 sosno; 0 1; b; 3'), /special ordered sets/],
  [nlText('1 0 1', 'O0 0; o74; 1; v0; b; 3'), /line 12: the operator "alldiff"/],
  [nlText('2000000000 0 0', 'b; 3'), /line 2: the header promises 2000000000/],
  [nlText('1 0 0', 'b; 3', { 10: '0 99999999999 0 0 0' }), /line 10: the header promises/],
  [nlText('1 0 1', 'O0 0; o54; 99999999; v0; b; 3'), /line 13: .*99999999 operands/],
  [sample.replace('1.5e0', '1,5'), /line 35: expected a number, but found "1,5"/],
  [sample.replace('o5\nv1', 'o5\nv3'), /defined variable 3 is used before/],
  [sample.replace('o5\nv1', 'o5\nv4'), /no variable 4/],
  [sample.replace('C2', 'C1'), /constraint 1 is defined twice/],
  [sample.replace('\n4 1\n', '\n41\n'), /expected a space/],
  [sample.replace('\n2 0\n', '\n2 0 7\n'), /expected the end of the line/],
])('a refusal names its cause: %#', (content, message) => {
  expect(() => parse(content)).toThrow(message);
});

test('a file that is cut off anywhere is refused, with the line or offset', () => {
  for (const bytes of [Buffer.from(sample), toBinary(sample)]) {
    for (let length = 0; length < bytes.length; length++) {
      expect(() => parse(bytes.subarray(0, length)), `${length} bytes`).toThrow(/^m\.nl, (line|byte offset) \d+: /);
    }
  }
});

test('a damaged file gives a located error, or a model that can be differentiated', () => {
  const random = seededRandom(2);
  const below = (count) => Math.floor(random() * count);
  const outcomes = { read: 0, refused: 0 };
  for (let trial = 0; trial < 6000; trial++) {
    const bytes = [...(trial % 2 ? Buffer.from(sample) : toBinary(sample))];
    for (let edits = 1 + below(3); edits > 0; edits--) {
      const at = below(bytes.length);
      const insertions = [
        [],
        [below(256)],
        [48 + below(10)],
        [...Buffer.from('99999999999')],
        bytes.slice(below(at), at).slice(0, 12),
      ];
      bytes.splice(at, below(3), ...insertions[below(insertions.length)]);
    }
    let read;
    try {
      read = parse(bytes);
    } catch (error) {
      expect(error.message).toMatch(/^m\.nl, (line|byte offset) \d+: /);
      outcomes.refused++;
      continue;
    }
    const f = compileFunctions(read.expressions);
    expect(f.jacobian(read.start).pattern.columns.every((j) => j >= 0 && j < read.start.length)).toBe(true);
    expect(f.hessian(read.start, 1, read.rowLower).pattern.rowCount).toBe(read.start.length);
    outcomes.read++;
  }
  expect(Math.min(outcomes.read, outcomes.refused)).toBeGreaterThan(100);
});

test('labels come from .col and .row, in any marked encoding', () => {
  file('named.col', utf16("größe\r\ny['a b']\r\nz"));
  file('named.row', '\uFEFFcap\nlog\ngap\nprofit\n\n');
  const model = loadNlModel(file('named.nl', sample));
  expect([0, 1, 2].flatMap((i) => [model.variableLabel(i), model.rowLabel(i)])).toEqual([
    'größe',
    'cap',
    "y['a b']",
    'log',
    'z',
    'gap',
  ]);
});

test.each([
  ['a\nb\n', /stale\.col has 2 names, but the model has 3 variables/],
  [Buffer.from('a\ngröße\nc\n', 'latin1'), /stale\.col, line 2: this is not UTF-8/],
])('labels that could mislead are refused: %#', (content, message) => {
  file('stale.col', content);
  expect(() => loadNlModel(file('stale.nl', sample))).toThrow(message);
});

test('a .sol file repeats the options, with the bound tolerance where they call for one', () => {
  const { header } = parse(nlText('1 0 0', 'b; 3', { 1: 'g3 1 3 0 1e-7' }));
  const text = formatSol(header, {
    message: 'one\n\nOptions',
    resultCode: 400,
    x: [0.1],
    suffixes: { price: [2], none: [0] },
  });
  expect(text.replaceAll('\n', '|')).toBe(
    'one|options||Options|5|1|3|0|0|0|1|1|1e-7|0.1|objno 0 400|suffix 4 1 6 0 0|price|0 2|',
  );
});
