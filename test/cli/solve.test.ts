import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { expect, test } from 'vitest';
import { nlText, sample, scratchFiles, toBinary } from '../formats/nl-fixture.ts';

const cli = resolve(process.env.KARUSH_DIST ?? 'dist', 'cli.js');
const file = scratchFiles();
const karush = (args, options = '') =>
  spawnSync(process.execPath, [cli, ...args], { encoding: 'utf8', env: { ...process.env, karush_options: options } });

function readSol(path) {
  const [message, rest] = readFileSync(path, 'utf8').split('\n\nOptions\n');
  const [numbers, tail] = rest.split('objno 0 ');
  const [optionCount, ...values] = numbers.trim().split('\n').map(Number);
  const [m, dualCount, n, , ...vectors] = values.slice(optionCount);
  const suffix = (name) => new RegExp(`${name}\n(\\d+) (\\S+)`).exec(tail)?.slice(1).map(Number);
  return {
    message,
    m,
    n,
    duals: vectors.slice(0, dualCount),
    x: vectors.slice(dualCount),
    code: parseInt(tail),
    suffix,
  };
}

// The sample's optimum has x = y + 1, z = -1.5 and y² + 2 y + 2 + z = 12; the objective is y (y + 1) - 2 z.
const y = Math.sqrt(12.5) - 1;
const capPrice = (2 * y + 1) / (2 * y + 2);

test('solve prints a log, the verdict and the labelled solution', () => {
  file('model.col', 'width\ndepth\u001b[2J\nslack\n');
  const { status, stdout } = karush(['solve', file('model.nl', sample)]);
  expect(status).toBe(0);
  expect(stdout).toMatch(/step +objective.*\n +0 .* start.*Locally optimal; objective 11\.96446.*\nwidth +3\.535/s);
  expect(stdout).not.toContain('\u001b');
});

test('--json prints one object with the fields of a run, and spells out infinities', () => {
  const run = JSON.parse(
    karush(['solve', '--json', file('model.nl', sample), '--method=interior-point', '--max-seconds', '100']).stdout,
  );
  expect(run).toMatchObject({ status: 'optimal', method: 'interior-point', stop: { reason: 'converged' } });
  expect(run).not.toHaveProperty('trace');
  expect(run.constraints.c[0]).toMatchObject({ lower: '-Infinity', upper: 12, active: true });
});

test('a finding is printed under the verdict, with its line in the file', () => {
  const { status, stdout } = karush([
    'solve',
    '--quiet',
    file('log.nl', nlText('1 0 1', 'O0 0; o43; v0; x1; 0 -1; b; 1 -1')),
  ]);
  expect(status).toBe(0);
  expect(stdout).toMatch(/^Undefined.*error \(undefined-value\) at .*log\.nl:12/s);
});

test('-AMPL writes duals as shadow prices, under maximize too', () => {
  const stub = file('binary.nl', toBinary(sample)).slice(0, -3);
  file('binary.col', 'labels\nof\nan\nolder\nmodel\n');
  expect(karush([stub, '-AMPL']).status).toBe(0);
  const sol = readSol(`${stub}.sol`);
  expect([sol.code, sol.m, sol.n]).toEqual([0, 3, 3]);
  expect(sol.x[1]).toBeCloseTo(y, 6);
  expect(sol.duals[0]).toBeCloseTo(capPrice, 6);
  expect(sol.suffix('ipopt_zL_out')).toEqual([2, expect.closeTo(-2 - capPrice, 6)]);
});

test.each([
  ['a limit from the environment', sample, [], 'tolerance 1e-6 maxIterations = "1"', 400],
  ['the command line over the environment', sample, ['maxIterations=100'], 'maxIterations=1', 0],
  ['no time', sample, ['maxSeconds=0'], '', 401],
  ['x² ≤ -1', nlText('1 1 0', 'C0; o5; v0; n2; x1; 0 1; r; 1 -1; b; 3'), [], '', 200],
  ['crossed bounds', nlText('1 0 0', 'b; 0 2 1'), [], '', 201],
  ['a falling line', nlText('1 0 1', 'O0 0; v0; b; 3'), [], '', 300],
])('-AMPL exits 0 and gives the result code for %s', (_name, model, args, options, code) => {
  expect(karush([file('coded.nl', model), '-AMPL', ...args], options).status).toBe(0);
  expect(readSol(file('coded.sol')).code).toBe(code);
});

test.each([
  [nlText('2 0 0', 'b; 3; 3', { 7: '1 0 0 0 0' }), [], 1, 'integer variables'],
  [nlText('2 0 0', 'b; 3; 3'), ['max_iter=5'], 2, "Unknown option 'max_iter'"],
])('-AMPL replaces an old .sol file when it refuses: %#', (model, args, status, cause) => {
  file('refused.sol', 'an old solution');
  expect(karush([file('refused.nl', model), '-AMPL', ...args])).toMatchObject({
    status,
    stderr: expect.stringContaining(cause),
  });
  expect(readSol(file('refused.sol'))).toMatchObject({
    code: 510,
    n: 2,
    x: [],
    message: expect.stringContaining(cause),
  });
});

test.each([
  [['-v'], 0, /^Karush \d+\.\d+\.\d+\n$/],
  [['--help'], 0, /karush solve MODEL\.nl/],
  [['slove'], 2, /no command "slove"/],
  [['solve', 'absent.nl'], 1, /^karush: There is no file absent\.nl\.\n$/],
  [['solve', 'absent.nl', '--max-seconds', 'soon'], 2, /maxSeconds must be a number/],
  [['solve', 'absent.nl', '--method', 'lbfgs'], 2, /Did you mean 'l-bfgs'/],
  [['solve', 'absent.nl', '--method'], 2, /--method needs a value/],
])('karush %j exits with %d', (args, code, output) => {
  const { status, stdout, stderr } = karush(args);
  expect(status).toBe(code);
  expect(code === 0 ? stdout : stderr).toMatch(output);
});
