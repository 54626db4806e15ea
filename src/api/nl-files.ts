import { writeFile } from 'node:fs/promises';
import { labelsBeside, readNlFile, stubOf } from '../formats/nl/load.ts';
import { formatNl } from '../formats/nl/write.ts';
import { buildModel } from '../model/build-model.ts';
import type { Problem } from '../model/definition.ts';
import { nlProblem } from './nl-problem.ts';
import { resolvePath } from './resolve-path.ts';

/**
 * Reads an AMPL .nl file, text or binary, as AMPL, Pyomo and JuMP write it. Its variables are the array `x` and its
 * constraints the rows of `c`, labelled from the .col and .row files beside it. Integer variables, complementarity and
 * imported functions are refused.
 *
 * @param path Relative to the notebook's folder.
 * @example
 * const run = await solve(await readNl('model.nl'));
 */
export async function readNl(path: string): Promise<Problem<{ x: number[] }, 'c'>> {
  const fullPath = resolvePath(path, "readNl('model.nl')");
  const file = readNlFile(fullPath);
  return nlProblem(fullPath, file, labelsBeside(fullPath, file));
}

/**
 * Writes the problem as a text .nl file for any other AMPL solver, with the labels in .col and .row files. The format
 * puts nonlinear variables and rows first, so go by those labels. Functions that cannot be traced as one formula are
 * refused, and then nothing is written.
 *
 * @param path Relative to the notebook's folder.
 */
// eslint-disable-next-line @typescript-eslint/no-explicit-any
export async function writeNl(problem: Problem<any, any>, path: string): Promise<void> {
  const fullPath = resolvePath(path, "writeNl(problem, 'model.nl')");
  const { nl, col, row } = formatNl(buildModel(problem));
  try {
    await writeFile(fullPath, nl);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ENOENT') throw error;
    throw new Error(`Cannot write ${fullPath}, because its folder does not exist.`, { cause: error });
  }
  await writeFile(`${stubOf(fullPath)}.col`, col);
  await writeFile(`${stubOf(fullPath)}.row`, row);
}
