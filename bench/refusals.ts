// How soon an objective that never ends is refused: `node dist/cli.js run bench/refusals.ts`.
import { problem, solve } from 'karush';

const endless: Record<string, (point: { x: number }) => number> = {
  'A sum': ({ x }) => {
    let total = 0;
    for (let i = 0; i < Infinity; i++) total += (x - i) ** 2;
    return total;
  },
  'A recurrence with calls': ({ x }) => {
    for (let state = x; ;) state = Math.sin(state) * x + 1;
  },
  'A loop that tests the variables': ({ x }) => {
    let state = x;
    while (state > -1) state = state * state + 1;
    return state;
  },
  'An array that grows': ({ x }) => {
    for (const values = []; ;) values.push(2 * x);
  },
};

console.log('| Endless objective | Seconds | Peak MB so far |\n|---|---|---|');
for (const [name, minimize] of Object.entries(endless)) {
  const began = performance.now();
  const error = await solve(problem({ variables: { x: 1 }, minimize }), { display: false }).catch((thrown) => thrown);
  if (!/which is the limit/.test(error.message)) throw new Error(`${name} was not refused.`, { cause: error });
  const seconds = (performance.now() - began) / 1000;
  console.log(`| ${name} | ${seconds.toFixed(1)} | ${(process.resourceUsage().maxRSS / 1024).toFixed(0)} |`);
}
