// Solves one model in a process of its own, so that the peak memory is this model's, and prints the figures as JSON.
import { solve, writeNl } from 'karush';
import { models } from './models.ts';

const { MODEL, SIZE, NL_PATH } = process.env;
const began = performance.now();
const model = models[MODEL as keyof typeof models](Number(SIZE));
const { status, objective, iterations } = await solve(model, { display: false });
const seconds = (performance.now() - began) / 1000;
console.log(
  JSON.stringify({ status, objective, iterations, seconds, megabytes: process.resourceUsage().maxRSS / 1024 }),
);
if (NL_PATH) await writeNl(model, NL_PATH);
