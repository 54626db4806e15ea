import fc from 'fast-check';
import { dot, range, sum } from 'karush';
import { describe, expect, test } from 'vitest';
import { evaluateNodes } from '../../src/autodiff/evaluate.ts';
import { GraphTooLarge } from '../../src/autodiff/graph.ts';
import { Op } from '../../src/autodiff/operations.ts';
import { resetTracer } from '../../src/autodiff/tracer/session.ts';
import { TraceLost } from '../../src/model/model.ts';
import { centralGradient, dense, evaluate, expectClose, lib, modelOf, vector } from './support.ts';

function lossOf(run) {
  try {
    run();
  } catch (error) {
    if (error instanceof TraceLost) return error.fallback;
    throw error;
  }
  throw new Error('The trace was not lost.');
}

test('random programs have the values of plain JavaScript, and the derivatives of finite differences', () => {
  const join = (strings, ...parts) => fc.tuple(...parts).map((values) => String.raw({ raw: strings }, ...values));
  const { statement } = fc.letrec((tie) => {
    const [e, c, s] = [tie('expression'), tie('condition'), tie('statement')];
    const variable = fc.constantFrom('t', 'u', 'o.p');
    const threshold = fc.constantFrom('0.137', '0.771', '(-0.419)');
    return {
      expression: fc.oneof(
        { maxDepth: 3 },
        fc.constantFrom('x[0]', 'x[1]', 'x[2]', 't', 'u', 'o.p', '0.3', '0'),
        join`(${e} ${fc.constantFrom('+', '-', '*')} ${e})`,
        join`(${e} / (2 + (${e}) ** 2))`,
        join`Math.${fc.constantFrom('sin', 'cos', 'tanh', 'atan', 'asinh')}(${e})`,
        join`Math.${fc.constantFrom('log', 'sqrt', 'cbrt', 'acosh', 'log2')}(Math.hypot(2, ${e}))`,
        join`Math.${fc.constantFrom('max', 'min')}(${e}, ${threshold})`,
        join`(${c} ? ${e} : ${e})`,
        join`${fc.constantFrom('bend', 'tally', '-')}(${e})`,
      ),
      condition: fc.oneof(
        { maxDepth: 2 },
        join`${e} ${fc.constantFrom('<', '>=')} ${threshold}`,
        join`(${c} ${fc.constantFrom('&&', '||')} ${c})`,
        join`!(${c})`,
      ),
      statement: fc.oneof(
        { maxDepth: 2 },
        join`${variable} ${fc.constantFrom('=', '+=', '-=')} ${e};`,
        join`if (${c}) { ${s} }`,
        join`if (${c}) { ${s} } else { ${s} }`,
        join`if (${c}) return ${e};`,
        join`for (let i = 0; i < 2 && ${c}; i++) { ${s} }`,
      ),
    };
  });
  const points = [vector(0.53, -0.91, 0.29), vector(-0.67, 0.31, 1.13), vector(1.07, 0.83, -0.59)];
  fc.assert(
    fc.property(fc.array(statement, { minLength: 2, maxLength: 4 }), (statements) => {
      const minimize = evaluate(`function bend(v) { if (v > 0.213) return v * 0.5; return -v; }
        const result = ({ x }) => { let t = x[0], u = 1, calls = 0; const o = { p: x[1] }, tally = (v) => v + ++calls / 9;
          ${statements.join('\n')}
          return t + u * o.p; };`);
      const f = (x) => minimize({ x: [...x] });
      const model = modelOf({ variables: { x: [...points[0]] }, minimize });
      expect(model.derivatives).toBe('exact');
      for (const x of points) {
        expectClose(model.objective(x), f(x), 1e-12);
        expectClose(model.gradient(x), centralGradient(f, x), 1e-6);
        const hessian = dense(model.hessian(x, 1, vector()));
        expectClose(
          hessian[2],
          centralGradient((at) => model.gradient(at)[2], x),
          1e-5,
        );
        model.verify(x);
      }
    }),
    { seed: 2, numRuns: 100 },
  );
});

describe('branches', () => {
  test('a Huber loss is traced once, whichever points are outliers', () => {
    let calls = 0;
    const huber = (r) => (Math.abs(r) <= 2 ? 0.5 * r * r : 2 * (Math.abs(r) - 1));
    const model = modelOf({ variables: { m: 0.5 }, minimize: ({ m }) => (calls++, sum(1000, (i) => huber(i - m))) });
    const before = calls;
    expectClose(model.gradient(vector(499.5)), [0]);
    expect(calls).toBe(before);
  });

  test('recent traces are used again', () => {
    let calls = 0;
    const model = modelOf({ variables: { a: 1 }, minimize: ({ a }) => (calls++, sum([a].filter((v) => v > 0))) });
    const before = calls;
    expect([2, -1, 3, -2].map((a) => model.objective(vector(a)))).toEqual([2, 0, 3, 0]);
    expect(calls).toBe(before + 1);
  });

  test.each([
    [
      'a skipped zero',
      ({ x }) => {
        let t = 0;
        for (const w of x) {
          if (w === 0) continue;
          t += 3 * w;
        }
        return t;
      },
      [3, 3],
    ],
    ['|| 0', ({ x }) => (x[0] || 0) * 2 + (x[1] || 0), [2, 1]],
    ['a protected root', ({ x }) => (dot(x, x) === 0 ? 0 : Math.sqrt(dot(x, x))), [0, 0]],
    ['a removable singularity', ({ x }) => (x[0] === 0 ? 1 : Math.expm1(x[0]) / x[0]), [0.5, 0]],
    [
      'a cache with a tolerance',
      (() => {
        let [at, value] = [0, 0];
        return ({ x }) => {
          if (Math.abs(x[0] - at) > 1e-12) [at, value] = [x[0], 4 * x[0]];
          return value;
        };
      })(),
      [4, 0],
    ],
  ])('the derivative is right at %s', (_name, minimize, gradient) => {
    expectClose(modelOf({ variables: { x: [0, 0] }, minimize }).gradient(vector(0, 0)), gradient);
  });

  test('an escape in a branch that is reached later loses the trace there', () => {
    const model = modelOf({ variables: { a: 1 }, minimize: ({ a }) => (a > 0 ? a : lib.square(a)) });
    expect(model.derivatives).toBe('exact');
    const fallback = lossOf(() => model.gradient(vector(-2)));
    expectClose(fallback.gradient(vector(-2)), [-4]);
    expect(fallback.notes[0].message).toContain('`square`');
  });

  test('verify finds a dependence that did not show at the start', () => {
    const model = modelOf({ variables: { x: [1] }, minimize: ({ x }) => Math.max(5, ...lib.numbersOnly(x)) });
    expect(model.derivatives).toBe('exact');
    expect(lossOf(() => model.verify(vector(7))).objective(vector(7))).toBe(7);
  });
});

describe.each([{ start: 3 }, { start: 3, lower: 3 }])('steps too small to matter do not hide a slope, from %j', (a) => {
  function bisect(target, halve) {
    let bracket = [0, 8];
    for (let i = 0; i < 27; i++) bracket = halve(...bracket, (bracket[0] + bracket[1]) / 2, target);
    return bracket[0];
  }
  test.each([
    ['rounding', (v) => Math.round(v * 1e9) / 1e9],
    ['a remainder', (v) => v - (v % 1e-9)],
    ['bisection by guards', (v) => bisect(v, (low, high, middle, t) => (middle > t ? [low, middle] : [middle, high]))],
    ['bisection by selects', (v) => bisect(v, (low, high, m, t) => [m > t ? low : m, m > t ? m : high])],
  ])('%s', (_name, identity) => {
    const model = modelOf({ variables: { a }, minimize: ({ a }) => 20 * a + identity(a) });
    expect(model.notes[0].message).toContain('small steps');
    expectClose(model.gradient(model.start), [21], 1e-3);
  });
});

describe('the check raises no false alarm', () => {
  test.each([
    ['at kinks', [0, 0, 0], ({ x }) => Math.abs(x[0]) + sum(x.filter((v) => v > 0)) + Math.max(...x)],
    ['at kinks in selects', [0, 1e-5, -1e-9], ({ x }) => sum(x.map((v) => (v > 0 ? 2 * v : -v)))],
    ['among many kinks', [0.5], ({ x }) => sum(20_000, (i) => (i / 2e4 > x[0] ? i / 2e4 - x[0] : x[0] - i / 2e4))],
    ['at kinks that bend opposite ways', [0, 0, 0, 0], ({ x }) => sum(x.map((v, i) => (-1) ** i * (v > 0 ? v : -v)))],
    ['at jumps', [1, 2, 3], ({ x }) => sum(x.map((v) => [0, 5, 7, 8][Math.floor(v)] + Math.round(v + 0.5)))],
    ['at huge scales', [1e150, -1e100, 3], ({ x }) => x[0] * x[1] + Math.exp(200 * x[2])],
    ['at tiny scales', [1e-200, 1e-30, 0], ({ x }) => 1e-12 * Math.log(x[0]) + x[1] ** 2 + x[2]],
    ['in a cancellation', [2, 3, 6], ({ x }) => Math.hypot(...x) - 7],
    ['at an infinite value', [0, 1, 1], ({ x }) => 1 / x[0]],
    [
      'beside an exception',
      [0, 0, 0],
      ({ x }) => {
        if (x.some((v) => Math.abs(v) > 1e-6)) throw new Error('far');
        return x[0];
      },
    ],
  ])('%s', (_name, start, minimize) => {
    const model = modelOf({ variables: { x: start }, minimize });
    expect(model.derivatives).toBe('exact');
    model.verify(model.start);
  });
});

test('many rows with opposite kinks raise no false alarm', () => {
  const size = (v) => (v > 0 ? v : -v);
  const c = ({ x }) => range(200).map((i) => size(x[i]) - size(x[i + 1]) <= 1);
  expect(modelOf({ variables: { x: range(201).fill(0) }, subjectTo: { c } }).derivatives).toBe('exact');
});

test('a NaN at the start keeps the graph, which points at the operation', () => {
  const model = modelOf({ variables: { p: -1 }, minimize: evaluate('const result = ({ p }) =>\n  1 + Math.log(p);') });
  const { graph, locate } = model.expressions(model.start);
  const node = evaluateNodes(graph, model.start).findIndex(Number.isNaN);
  expect(graph.op[node]).toBe(Op.log);
  expect(locate(graph.site[node])).toEqual({ source: 'model.ts', line: 2, column: 7 });
});

test('zeros in a matrix of data leave no entries in the Jacobian', () => {
  const matrix = range(5).map((i) => range(5).map((j) => (i === j ? 2 : 0)));
  const model = modelOf({
    variables: { x: range(5) },
    subjectTo: { c: ({ x }) => matrix.map((row) => dot(row, x) <= 1) },
  });
  expect([...model.jacobian(model.start).values]).toEqual([2, 2, 2, 2, 2]);
});

describe("the user's state", () => {
  test('holds plain numbers after a trace', () => {
    let best = Infinity;
    let first, last;
    const history = [];
    const cache = new Map();
    const stats = { nested: {} };
    const tracker = new (class {
      #seen = [];
      #value;
      note(value) {
        this.#value ??= value;
        this.#seen?.push({ value });
      }
      get all() {
        return [this.#value, this.#seen[0].value];
      }
    })();
    const model = modelOf({
      variables: { x: [3] },
      minimize(point) {
        const value = point.x[0] ** 2;
        if (value < best) best = value;
        if (history.push(value, [...point.x]) === 2) {
          [first] = point.x;
          last = point;
          cache.set('f', value);
          Object.assign(stats.nested, { value });
        }
        tracker.note(value);
        return value;
      },
    });
    expect(model.derivatives).toBe('exact');
    expect(best).toBeTypeOf('number');
    expect([first, last, history.slice(0, 2), cache.get('f'), stats, tracker.all]).toStrictEqual([
      3,
      { x: [3] },
      [9, [3]],
      9,
      { nested: { value: 9 } },
      [9, 9],
    ]);
  });

  test('that the tracer cannot reach acts as a constant afterwards', () => {
    let remembered;
    const minimize = ({ a }) => {
      const seen = a;
      remembered ??= () => seen;
      return a * a;
    };
    modelOf({ variables: { a: 3 }, minimize });
    expect(remembered() + 1).toBe(4);
    expectClose(modelOf({ variables: { b: 1 }, minimize: ({ b }) => b * remembered() }).gradient(vector(1)), [3]);
  });

  test('is not shared between functions through the point', () => {
    const model = modelOf({
      variables: { x: [1, 2] },
      minimize: ({ x }) => x.reverse()[0],
      subjectTo: { c: ({ x }) => x[0] >= 0 },
    });
    expect([model.objective(model.start), ...model.constraints(model.start)]).toEqual([2, 1]);
  });
});

describe('exceptions', () => {
  test('propagate as the user would see them', () => {
    const data = {};
    expect(() => modelOf({ variables: { a: 1 }, minimize: ({ a }) => data.fit(a) })).toThrow(
      'data.fit is not a function',
    );
    expect(globalThis.__karush).toBeUndefined();
  });

  test('propagate from a branch that is reached later', () => {
    const minimize = ({ a }) => {
      if (a < 0) throw new RangeError(`negative: ${a}`);
      return a;
    };
    expect(() => modelOf({ variables: { a: 1 }, minimize }).objective(vector(-2))).toThrow('negative: -2');
  });

  test('a loop that never ends is refused with a small part of its graph stored', () => {
    const before = process.memoryUsage().arrayBuffers;
    let held = 0;
    const measure = () => (held = Math.max(held, process.memoryUsage().arrayBuffers - before));
    const minimize = ({ a }) => {
      let total = 0;
      for (let i = 1; i < Infinity; i++) {
        total += (a - i) ** 2;
        if (i % 1e6 === 0) measure();
      }
      return total;
    };
    expect(() => modelOf({ variables: { a: 1 }, minimize })).toThrow(GraphTooLarge);
    expect(held).toBeGreaterThan(0);
    expect(held).toBeLessThan(200e6);
  });

  test('a graph that is first only counted is whole in the end', () => {
    const count = 400_000;
    const minimize = ({ a }) => sum(count, (i) => (i === count - 1 && a < 0 ? 0 : (a - i) ** 2));
    const model = modelOf({ variables: { a: 1 }, minimize });
    expect(model.derivatives).toBe('exact');
    expect(model.gradient(vector(1))[0]).toBe(count * (3 - count));
    expect(model.gradient(vector(-1))[0]).toBe(-(count - 1) * count);
  });

  test('a loop that never ends is refused, even through a catch', () => {
    const minimize = ({ a }) => {
      for (;;) {
        try {
          if (!a) return a;
        } catch {
          continue;
        }
      }
    };
    expect(() => modelOf({ variables: { a: 1 }, minimize })).toThrow(GraphTooLarge);
  });

  test('resetTracer recovers from a trace that was terminated', async () => {
    const { runInNewContext } = await import('node:vm');
    let latest;
    const minimize = ({ a }) => {
      latest = a * 2;
      // Termination unwinds to the script that has the timeout, without running any `finally`.
      for (;;);
    };
    const build = () => modelOf({ variables: { a: 1 }, minimize });
    expect(() => runInNewContext('build()', { build }, { timeout: 1000 })).toThrow('timed out');
    resetTracer();
    expect([globalThis.__karush, latest]).toEqual([undefined, 2]);
    expect(modelOf({ variables: { a: 1 }, minimize: ({ a }) => a * a }).derivatives).toBe('exact');
  });
});
