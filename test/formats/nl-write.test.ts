import { existsSync, readFileSync } from 'node:fs';
import { problem, readNl, solve, writeNl } from 'karush';
import { expect, test } from 'vitest';
import { formatNl } from '../../src/formats/nl/write.ts';
import { filled } from '../../src/linalg/vector.ts';
import { graphModel } from '../../src/model/graph-model.ts';
import { randomGraph } from '../autodiff/random-graph.ts';
import { loadNlModel, sample, scratchFiles } from './nl-fixture.ts';

const file = scratchFiles();
const headerCounts = (path) =>
  readFileSync(path, 'utf8')
    .split('\n')
    .slice(1, 10)
    .map((line) => line.split('#')[0].trim());

test('what is written reads back as the same functions, by label', () => {
  for (let seed = 0; seed < 300; seed++) {
    const { expressions, x } = randomGraph(seed);
    const [n, m] = [x.length, expressions.rows.length];
    const model = graphModel(expressions, {
      ...{ name: 'random', sense: seed % 2 ? 1 : -1, hasObjective: true, variableLabel: String, rowLabel: String },
      ...{
        start: x,
        lower: filled(n, -9),
        upper: filled(n, Infinity),
        rowLower: filled(m, -1),
        rowUpper: filled(m, 2),
      },
    });
    const texts = formatNl(model);
    const [path] = ['nl', 'col', 'row'].map((extension) => file(`random.${extension}`, texts[extension]));
    const read = loadNlModel(path);
    expect(read.sense).toBe(model.sense);
    expect(read.objective(read.start)).toBeCloseTo(model.objective(x), 9);
    read
      .gradient(read.start)
      .forEach((slope, j) => expect(slope).toBeCloseTo(model.gradient(x)[read.variableLabel(j)], 9));
    read.constraints(read.start).forEach((value, i) => {
      expect(value - read.rowUpper[i]).toBeCloseTo(model.constraints(x)[read.rowLabel(i)] - 2, 9);
    });
  }
});

test('nonlinear variables and rows come first, and the header counts them', async () => {
  const mixed = problem({
    variables: { linear: 1, inObjective: 1, inRow: 1, inBoth: 1 },
    minimize: ({ linear, inObjective, inBoth }) => linear + inObjective * inBoth,
    subjectTo: {
      flat: ({ linear, inRow }) => 2 * (linear + 1) - inRow === 3,
      curved: { value: ({ inRow, inBoth }) => inRow * inBoth, lower: 0, upper: 1 },
    },
  });
  await writeNl(mixed, file('mixed.nl'));
  expect(readFileSync(file('mixed.col'), 'utf8')).toBe('inBoth\ninRow\ninObjective\nlinear\n');
  expect(readFileSync(file('mixed.row'), 'utf8')).toBe('curved\nflat\nobjective\n');
  expect(headerCounts(file('mixed.nl'))).toEqual([
    '4 2 1 1 1',
    '1 1',
    '0 0',
    '2 3 1',
    '0 0 0 1',
    '0 0 0 0 0',
    '4 3',
    '9 11',
    '0 0 0 0 0',
  ]);
  expect(readFileSync(file('mixed.nl'), 'utf8')).toMatch(
    /\nr\n0 0 1\n4 1\n.*\nk3\n1\n3\n3\nJ0 2\n0 0\n1 0\nJ1 2\n1 -1\n3 2\n/s,
  );
});

test('a shared expression is written once', async () => {
  const minimize = ({ x }) => {
    for (let k = 0; k < 60; k++) x = Math.sin(x) * x + 0.5;
    return x;
  };
  await writeNl(problem({ variables: { x: 0.1 }, minimize }), file('shared.nl'));
  expect(headerCounts(file('shared.nl'))[8]).toBe('0 0 59 0 0');
  expect(loadNlModel(file('shared.nl')).objective(Float64Array.of(0.1))).toBeCloseTo(minimize({ x: 0.1 }), 12);
});

test('a defined variable that adds up others is shielded from the solver library', async () => {
  const minimize = ({ x }) => {
    const sine = Math.sin(x);
    const total = 2 * sine + x;
    return total * total * sine;
  };
  await writeNl(problem({ variables: { x: 1 }, minimize }), file('nested.nl'));
  expect(readFileSync(file('nested.nl'), 'utf8')).toContain('V1 0 0\no41\nv0\nV2 0 0\no11\n1\no0\n');
});

function halveUntilSmall({ x }) {
  while (x > 1) x /= 2;
  return x;
}

test.each([
  [{ minimize: halveUntilSmall }, /branches on the variables at line \d+/],
  [{ minimize: ({ x }) => parseFloat(x.toFixed(3)) }, /holds only formulas.*text/],
  [{ minimize: ({ x }) => x * x, gradient: ({ x }) => ({ x: 2 * x }) }, /its own gradient/],
  [{ minimize: ({ x }) => x + NaN }, /NaN/],
])('what is not one formula is refused, and nothing is written: %#', async (functions, message) => {
  await expect(writeNl(problem({ variables: { x: 3 }, ...functions }), file('refused.nl'))).rejects.toThrow(message);
  expect(existsSync(file('refused.nl'))).toBe(false);
});

// With x = y + 1 and z = -1.5, the first row gives y² + 2 y = 11.5.
const y = Math.sqrt(12.5) - 1;

test.each(['auto', 'finite-difference'])('a file solves with %s derivatives, under its labels', async (derivatives) => {
  file('sample.row', 'cap\nlog\ngap\n');
  const run = await solve(await readNl(file('sample.nl', sample)), { derivatives, start: { x: [3, 2, 0] } });
  expect([run.status, run.derivatives]).toEqual(['optimal', derivatives === 'auto' ? 'exact' : derivatives]);
  expect(run.x.x[1]).toBeCloseTo(y, 4);
  expect(run.constraints.c.map(({ label }) => label)).toEqual(['cap', 'log', 'gap']);
});

test("a file's definition can be called, and extended with exact derivatives", async () => {
  const { definition } = await readNl(file('sample.nl', sample));
  expect(definition.maximize({ x: [3, 2, 5] })).toBe(-4);
  const run = await solve(
    problem({ ...definition, subjectTo: { ...definition.subjectTo, extra: ({ x }) => x[1] <= 2 } }),
  );
  expect([run.status, run.derivatives]).toEqual(['optimal', 'exact']);
  expect(run.objective).toBeCloseTo(9, 6);
});

test('a wrong start, path or folder is named', async () => {
  const read = await readNl(file('sample.nl', sample));
  await expect(solve(read, { start: { x: [1] } })).rejects.toThrow('start.x must be an array of 3 finite numbers');
  await expect(readNl(file('absent.nl'))).rejects.toThrow(/There is no file .*absent\.nl/);
  await expect(writeNl(read, file('absent/copy.nl'))).rejects.toThrow('its folder does not exist');
});
