// Value, gradient and Hessian of chained Rosenbrock, against the same written by hand on typed arrays.
import { build } from 'esbuild';
import { fileURLToPath } from 'node:url';

const n = 100_000;

// These modules are not part of the public API, so they are bundled here.
const { outputFiles } = await build({
  stdin: {
    contents: ['compile-functions', 'graph', 'operations'].map((name) => `export * from './${name}.ts';`).join('\n'),
    resolveDir: fileURLToPath(new URL('../src/autodiff', import.meta.url)),
  },
  bundle: true,
  format: 'esm',
  write: false,
});
const { compileFunctions, Graph, Op } = await import(
  `data:text/javascript;base64,${Buffer.from(outputFiles[0].contents).toString('base64')}`
);

/** The graph that tracing `total += 100 * (x[i + 1] - x[i] ** 2) ** 2 + (1 - x[i]) ** 2` records. */
function rosenbrock() {
  const graph = new Graph();
  const x = Array.from({ length: n }, (_, j) => graph.variable(j));
  const [one, two, hundred] = [1, 2, 100].map((value) => graph.constant(value));
  const square = (node) => graph.push(Op.power, node, two);
  let objective = graph.constant(0);
  for (let i = 0; i < n - 1; i++) {
    const valley = graph.push(Op.multiply, hundred, square(graph.push(Op.subtract, x[i + 1], square(x[i]))));
    objective = graph.push(Op.add, objective, graph.push(Op.add, valley, square(graph.push(Op.subtract, one, x[i]))));
  }
  return { graph, variableCount: n, objective, rows: new Int32Array(0), locate: () => undefined };
}

/** `zeros` supplies each result's array. The Hessian is its lower triangle, row by row. */
const handWritten = (zeros) => ({
  objective(x) {
    let total = 0;
    for (let i = 0; i < n - 1; i++) {
      const valley = x[i + 1] - x[i] * x[i];
      total += 100 * valley * valley + (1 - x[i]) * (1 - x[i]);
    }
    return total;
  },
  gradient(x) {
    const gradient = zeros(n);
    for (let i = 0; i < n - 1; i++) {
      const valley = x[i + 1] - x[i] * x[i];
      gradient[i] += -400 * x[i] * valley - 2 * (1 - x[i]);
      gradient[i + 1] += 200 * valley;
    }
    return gradient;
  },
  hessian(x) {
    const values = zeros(2 * n - 1);
    for (let i = 0; i < n - 1; i++) {
      values[2 * i] += 1200 * x[i] * x[i] - 400 * x[i + 1] + 2;
      values[2 * i + 1] = -400 * x[i];
      values[2 * i + 2] = 200;
    }
    return { values };
  },
});
const byHand = handWritten((length) => new Float64Array(length));
const kept = new Map([n, 2 * n - 1].map((length) => [length, new Float64Array(length)]));
const inPlace = handWritten((length) => kept.get(length).fill(0));

const noMultipliers = new Float64Array(0);
const evaluate = (f, x) => [[f.objective(x)], f.gradient(x), f.hessian(x, 1, noMultipliers).values];

function cpuMilliseconds(work) {
  const before = process.cpuUsage();
  work();
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1000;
}

// Points alternate, so that nothing remembered from one evaluation helps the next.
const points = [0, 1].map((shift) => Float64Array.from({ length: n }, (_, j) => Math.sin(j + shift)));
const expressions = rosenbrock();
let karush;
const setUp = cpuMilliseconds(() => evaluate((karush = compileFunctions(expressions)), points[0]));

const expected = evaluate(byHand, points[1]);
evaluate(karush, points[1]).forEach((values, k) => {
  const agrees =
    values.length === expected[k].length &&
    values.every((value, i) => Math.abs(value - expected[k][i]) <= 1e-10 * (1 + Math.abs(value)));
  if (!agrees) throw new Error(`The ${['value', 'gradient', 'Hessian'][k]} differs from the hand-written one.`);
});

const repeats = 20;
const rounds = Array.from({ length: 21 }, () =>
  [karush, byHand, inPlace].map(
    (f) =>
      cpuMilliseconds(() => {
        for (let k = 0; k < repeats; k++) evaluate(f, points[k % 2]);
      }) / repeats,
  ),
);
const [ours, theirs, theirsInPlace] = [0, 1, 2].map(
  (side) => rounds.map((round) => round[side]).sort((a, b) => a - b)[rounds.length >> 1],
);
console.log(`Value, gradient and Hessian of chained Rosenbrock, n = ${n}, median CPU time of ${rounds.length} rounds`);
console.log(
  `Karush ${ours.toFixed(2)} ms, by hand ${theirs.toFixed(2)} ms: ${(ours / theirs).toFixed(2)} times (target: at most 3)`,
);
console.log(
  `By hand, overwriting its arrays: ${theirsInPlace.toFixed(2)} ms, ${(ours / theirsInPlace).toFixed(2)} times`,
);
console.log(`Setting up, with the first evaluation: ${setUp.toFixed(0)} ms`);
