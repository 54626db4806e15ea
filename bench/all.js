// Every speed benchmark in turn: `npm run bench [-- FOLDER]`, where FOLDER holds .nl models to time against Ipopt.
import { spawnSync } from 'node:child_process';
import { cli, requireBuild } from './corpus/measure.js';

requireBuild();
const [folder] = process.argv.slice(2);
const benchmarks = {
  ...(folder && { 'Models in .nl files': ['bench/corpus.js', folder] }),
  'Large models from TypeScript': ['bench/scale.js'],
  Derivatives: ['bench/derivatives.js'],
  'Compiled code': ['bench/compiled-code.js'],
  'Cells in the kernel': [cli, 'run', 'bench/cells.ts'],
  'Endless objectives': [cli, 'run', 'bench/refusals.ts'],
  'Other npm packages': [cli, 'run', 'bench/packages.ts'],
};

for (const [title, args] of Object.entries(benchmarks)) {
  console.log(`\n## ${title}\n`);
  if (spawnSync(process.execPath, args, { stdio: 'inherit' }).status !== 0) process.exitCode = 1;
}
