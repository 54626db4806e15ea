// Cells in the real kernel, in processor time: `node dist/cli.js run bench/cells.ts`.
import { execFileSync } from 'node:child_process';
import { cleanUp, createFolder, startKernel } from '../test/kernel/kernel-process.ts';

const rounds = 3;
/** These solves are short, and single ones vary by more than drawing costs. */
const drawingRounds = 20;

/** Each is an earlier cell, and the cell that is timed. */
const programs = {
  'top-level sum': ['', 'let total = 0, count = 0; for (let i = 0; i < 1e8; i++) { total += i * 0.5; count++ } total'],
  'var and Math': [
    '',
    'var area = 0; for (var k = 0; k < 4e7; k++) { var t = k / 4e7; area += Math.sqrt(1 - t * t) } area',
  ],
  'state from an earlier cell': [
    'let y = 1, v = 0; const dt = 1e-6;',
    'for (let i = 0; i < 4e7; i++) { v -= dt * y; y += dt * v } y',
  ],
  'functions and data from an earlier cell': [
    'const square = (e) => e * e, data = Float64Array.from({ length: 1000 }, (_, i) => i);',
    'function norm2() { let s = 0; for (let i = 0; i < data.length; i++) s += square(data[i]); return s }' +
      'let all = 0; for (let r = 0; r < 1e5; r++) all += norm2(); all',
  ],
  'a variable that a function changes': [
    'let seed = 1; function random() { return (seed = (seed * 16807) % 2147483647) / 2147483647 }',
    'let hits = 0; for (let i = 0; i < 4e6; i++) if (random() < 0.5) hits++; hits',
  ],
  recursion: ['function fib(n) { return n < 2 ? n : fib(n - 1) + fib(n - 2) }', 'fib(36)'],
};

const timed = (code) => `const began = process.cpuUsage(); ${code}; console.log(process.cpuUsage(began).user / 1e6)`;
const ratioOf = (pairs) => +(Math.min(...pairs.map(([a]) => a)) / Math.min(...pairs.map(([, b]) => b))).toFixed(2);
const folder = createFolder();
const kernel = startKernel(folder, ['--expose-gc']);

async function inKernel(earlier, code) {
  await kernel.value(earlier);
  const cell = await kernel.run(timed(code));
  if (cell.error) throw new Error(cell.error.traceback.join('\n'));
  return Number(cell.text);
}

const rows = [];
for (const [work, [earlier, code]] of Object.entries(programs)) {
  folder.write({ 'plain.mjs': `${earlier}\n${timed(code)}` });
  const inNode = () => Number(execFileSync(process.execPath, ['plain.mjs'], { cwd: folder.path }));
  const pairs = [];
  for (let round = 0; round < rounds; round++) pairs.push([await inKernel(earlier, code), inNode()]);
  rows.push({ work, against: 'plain Node', ratio: ratioOf(pairs), target: 1.5 });
}

const chain = (size) => `const chain = problem({
  variables: { x: range(${size}).map((i) => (i % 2 ? 1 : -1.2)) },
  minimize: ({ x }) => sum(x.length - 1, (i) => 100 * (x[i + 1] - x[i] ** 2) ** 2 + (1 - x[i]) ** 2),
})`;
for (const [size, steps] of [
  [1000, 4000],
  [20_000, 200],
]) {
  const solving = (display) => `await solve(chain, { method: 'l-bfgs', maxIterations: ${steps}, display: ${display} })`;
  const totals = [0, 0];
  await inKernel(chain(size), solving(false));
  // The two take turns to go first, and the total counts the first drawing, which is the slowest.
  for (let round = 0; round < drawingRounds; round++) {
    for (const display of [round % 2 === 0, round % 2 === 1])
      totals[+display] += await inKernel(chain(size), solving(display));
  }
  const ratio = +(totals[1] / totals[0]).toFixed(2);
  rows.push({ work: `drawing live, ${size} variables`, against: 'display: false', ratio, target: 1.1 });
}
console.table(rows);

const megabytes = [];
for (let round = 0; round < 4; round++) {
  await kernel.value(chain(4), 'for (const _ of range(1000)) await solve(chain)');
  megabytes.push(
    await kernel.value(
      'gc(); await new Promise(setImmediate); gc(); Math.round(process.memoryUsage().heapUsed / 1e5) / 10',
    ),
  );
}
console.log(`The kernel's heap after each 1,000 solves: ${megabytes.join(', ')} MB`);
await cleanUp();
