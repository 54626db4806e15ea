import { readFileSync, statSync } from 'node:fs';
import { basename } from 'node:path';
import { scale } from '../../linalg/vector.ts';
import { graphModel } from '../../model/graph-model.ts';
import type { NamedModel } from '../../model/model.ts';
import { readLabels } from './labels.ts';
import { type NlFile, parseNl } from './read.ts';

/** The path without its .nl, to which .row, .col and .sol are added. */
export function stubOf(path: string): string {
  return path.replace(/\.nl$/i, '');
}

export function readNlFile(path: string): NlFile {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats) throw new Error(`There is no file ${path}.`);
  if (stats.isDirectory()) throw new Error(`${path} is a folder, not an .nl file.`);
  return parseNl(readFileSync(path), path);
}

export interface Labels {
  variables?: string[];
  rows?: string[];
}

/** From the .col and .row files beside the model, where they exist. */
export function labelsBeside(path: string, { header }: NlFile): Labels {
  return {
    variables: readLabels(`${stubOf(path)}.col`, 'variables', header.variableCount),
    rows: readLabels(`${stubOf(path)}.row`, 'constraints', header.rowCount, header.objectiveCount),
  };
}

export function nlModel(path: string, file: NlFile, labels: Labels): NamedModel {
  const { expressions, header, duals, ...data } = file;
  return graphModel(expressions, {
    ...data,
    name: basename(stubOf(path)),
    hasObjective: header.objectiveCount > 0,
    startMultipliers: duals && scale(-file.sense, duals),
    variableLabel: (j) => labels.variables?.[j] ?? `x[${j}]`,
    rowLabel: (i) => labels.rows?.[i] ?? `c[${i}]`,
  });
}

/** An .nl file with its labels, as a model with the one variable `x` and the one constraint `c`. */
export function loadNlModel(path: string): NamedModel {
  const file = readNlFile(path);
  return nlModel(path, file, labelsBeside(path, file));
}
