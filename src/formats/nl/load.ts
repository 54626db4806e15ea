import { readFileSync, statSync } from 'node:fs';
import { basename } from 'node:path';
import { scale } from '../../linalg/vector.ts';
import { graphModel } from '../../model/graph-model.ts';
import type { NamedModel } from '../../model/model.ts';
import { withoutByteOrderMark } from './encoding.ts';
import { readFirstLine } from './header.ts';
import { readLabels } from './labels.ts';
import { type NlFile, parseNl } from './read.ts';
import type { SolHeader } from './sol.ts';
import { TextSource } from './text-source.ts';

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

/** As much as a .sol file needs, from a file that may be refused or damaged. */
export function readSolHeader(path: string): SolHeader {
  try {
    const source = new TextSource(withoutByteOrderMark(readFileSync(path)), path);
    return { ...readFirstLine(source), variableCount: source.integer(), rowCount: source.integer() };
  } catch {
    return { variableCount: 0, rowCount: 0 };
  }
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

/** A lower limit above its upper one: the model is infeasible before any solving. */
export class CrossedLimits extends Error {}

export function nlModel(path: string, file: NlFile, labels: Labels): NamedModel {
  const { expressions, header, duals, ...data } = file;
  const variableLabel = (j: number): string => labels.variables?.[j] ?? `x[${j}]`;
  const rowLabel = (i: number): string => labels.rows?.[i] ?? `c[${i}]`;
  for (const [lower, upper, label] of [
    [file.lower, file.upper, variableLabel],
    [file.rowLower, file.rowUpper, rowLabel],
  ] as const) {
    const i = lower.findIndex((limit, k) => limit > upper[k]);
    if (i >= 0)
      throw new CrossedLimits(`${path} is infeasible: ${label(i)} has lower ${lower[i]} above upper ${upper[i]}.`);
  }
  return graphModel(expressions, {
    ...data,
    name: basename(stubOf(path)),
    hasObjective: header.objectiveCount > 0,
    startMultipliers: duals && scale(-file.sense, duals),
    variableLabel,
    rowLabel,
  });
}
