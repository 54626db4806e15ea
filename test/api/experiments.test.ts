import { afterEach, describe, expect, test } from 'vitest';
import { compare, display, method, multistart, plot, problem } from 'karush';
import { exhibits, setHost } from '../../src/api/host.ts';

const bowl = problem({ name: 'bowl', variables: { x: 3, y: 1 }, minimize: ({ x, y }) => x * x + 4 * y * y });
const boxed = problem({ name: 'boxed', variables: { x: { start: 3, lower: 1 } }, minimize: ({ x }) => x * x });
const outline = ({ results }) => results.map(({ problem, method, run }) => [problem, method, run?.status]);

afterEach(() => setHost({}));

describe('compare', () => {
  test('runs each method on each problem, and says why it skips a pair', async () => {
    const comparison = await compare([bowl, boxed], ['trust-newton', method('interior-point', { boundPush: 0.1 })]);
    expect(outline(comparison)).toEqual([
      ['bowl', 'trust-newton', 'optimal'],
      ['bowl', 'interior-point (boundPush: 0.1)', 'optimal'],
      ['boxed', 'trust-newton', undefined],
      ['boxed', 'interior-point (boundPush: 0.1)', 'optimal'],
    ]);
    expect(comparison.results[2].skipped).toMatch(/1 bounded variable/);
  });

  test('without methods it takes all that apply', async () => {
    const { results } = await compare(boxed);
    expect(results.filter(({ run }) => !run)).toEqual([]);
    expect(results.map(({ method }) => method)).toEqual(
      expect.arrayContaining(['l-bfgs', 'dennis-vicente', 'el-sobky']),
    );
    expect(results.map(({ method }) => method)).not.toContain('narushima');
  });

  test('code that throws spoils only its own pairs', async () => {
    const broken = problem({ name: 'bowl', variables: { x: 0 }, minimize: () => JSON.parse('{') });
    const comparison = await compare([broken, bowl], ['l-bfgs']);
    expect(outline(comparison)).toEqual([
      ['bowl', 'l-bfgs', undefined],
      ['bowl #2', 'l-bfgs', 'optimal'],
    ]);
    expect(comparison.results[0].skipped).toMatch(/it threw/);
  });

  test('shows its progress, and keeps what it has when stopped', async () => {
    const progress = [];
    setHost({
      show: (value) => progress.push(exhibits.get(value).entries.length),
      interrupted: () => progress.length > 1,
    });
    const { results } = await compare(bowl, ['l-bfgs', 'narushima', 'trust-newton']);
    expect(progress).toEqual([0, 1, 3]);
    expect(results.map(({ run, skipped }) => run?.stop.reason ?? skipped)).toEqual([
      'converged',
      'interrupted',
      'stopped before its turn',
    ]);
  });

  test('bad arguments are errors', async () => {
    await expect(compare(bowl, ['newton'])).rejects.toThrow(/Unknown method 'newton'/);
    await expect(compare(bowl, 'l-bfgs')).rejects.toThrow(/methods must be a list/);
    await expect(compare([])).rejects.toThrow(/at least one problem/);
  });
});

describe('multistart', () => {
  const range = { start: 0, lower: -5, upper: 5 };
  const himmelblau = problem({
    variables: { x: range, y: range },
    maximize: ({ x, y }) => 0.1 * x - (x * x + y - 11) ** 2 - (x + y * y - 7) ** 2,
  });

  test('finds each local solution once, best first, and counts every start', async () => {
    const { best, optima } = await multistart(himmelblau, { starts: 30 });
    expect(optima.map(({ run }) => Math.round(10 * run.x.x))).toEqual([36, 30, -28, -38]);
    expect(optima.reduce((total, { hits }) => total + hits, 0)).toBe(30);
    expect(best).toBe(optima[0].run);
  });

  test('the seed decides the starts', async () => {
    const startsFor = async (seed) => {
      const starts = [];
      await multistart(himmelblau, { starts: 4, seed, onIteration: ({ index, x }) => index === 0 && starts.push(x) });
      return starts;
    };
    expect(await startsFor(2)).toEqual(await startsFor(2));
    expect(await startsFor(2)).not.toEqual(await startsFor(3));
  });

  test('with no solution, there are no optima and the best run says why', async () => {
    const impossible = problem({ variables: { x: 0 }, subjectTo: { never: ({ x }) => x * x <= -1 } });
    const { best, optima } = await multistart(impossible, { starts: 2 });
    expect([best.status, optima]).toEqual(['infeasible', []]);
  });

  test('bad options are errors', async () => {
    await expect(multistart(bowl, { starts: 0 })).rejects.toThrow(/starts must be a whole number/);
    await expect(multistart(bowl, { sead: 1 })).rejects.toThrow(/Did you mean 'seed'/);
  });
});

describe('plot and display', () => {
  test('hand the host the values as they were at the call', () => {
    const shown = [];
    setHost({ show: (value) => shown.push(exhibits.get(value) ?? value) });
    const y = [1, 2];
    plot({ y }, { title: 'sweep' });
    y[0] = 9;
    display('text');
    expect(shown).toMatchObject([{ series: [{ y: Float64Array.of(1, 2) }], options: { title: 'sweep' } }, 'text']);
  });

  test.each([
    [[{ x: [1], y: [1, 2] }], /1 values of x but 2 of y/],
    [[{ y: [1, '2'] }], /y\[1\] must be a number/],
    [[[1, 2, 3]], /must be an object with x, y/],
    [[{ y: [1] }, { xlabel: 't' }], /Did you mean 'xLabel'/],
  ])('%j is an error', (given, message) => {
    expect(() => plot(...given)).toThrow(message);
  });
});
