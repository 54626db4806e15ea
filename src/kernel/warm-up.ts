import { problem, solve } from '../api/index.ts';
import { solveStates } from '../api/host.ts';
import { compileModule } from '../compiler/cells/module.ts';
import { renderSolve } from '../views/index.ts';
import { evaluateUnit } from './stacks.ts';

const sample = `module.exports = {
  variables: { x: { start: [1, 2] as number[], lower: 0 } },
  minimize: ({ x }: { x: number[] }) => { let total = 0; for (const v of x) total += (v - 1) ** 2; return total; },
  subjectTo: { area: ({ x }) => x[0] * Math.exp(x[1]) >= 4 },
};`;

/** Compiles, solves and draws a small problem, so that the first cell does not wait for V8 to compile all that code. */
export async function warmUp(): Promise<void> {
  const module = { exports: undefined as never };
  const unit = compileModule(sample, 'warm-up');
  evaluateUnit<(...parameters: unknown[]) => () => void>(unit, 'warm-up', 'warm-up')(null, '', '', module)();
  renderSolve(solveStates.get(await solve(problem(module.exports), { display: false, method: 'auto' }))!);
}
