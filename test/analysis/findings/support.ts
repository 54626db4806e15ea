import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterEach, beforeEach, expect, vi } from 'vitest';
import { diagnose, problem, readNl, solve, writeNl } from '../../../src/api/index.ts';

// With the clock stopped, no result depends on how busy the machine is.
beforeEach(() => void vi.spyOn(performance, 'now').mockReturnValue(0));
afterEach(() => void vi.restoreAllMocks());

export const solved = async (definition, options = {}) => (await solve(problem(definition), options)).findings;
export const diagnosed = (definition, at?) => diagnose(problem(definition), at);

export const withCode = (findings, code) => findings.filter((finding) => finding.code === code);
export const alarms = (findings) => findings.filter(({ severity }) => severity !== 'note').map(({ code }) => code);

/** The one finding with this code, with its labels sorted. */
export function only(findings, code) {
  const found = withCode(findings, code);
  expect(found, JSON.stringify(findings)).toHaveLength(1);
  return { ...found[0], involves: found[0].involves.toSorted() };
}

/** The findings of a solve of the same problem, read back from an .nl file with its labels. */
export async function solvedAsNl(definition, options = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'karush-findings-'));
  try {
    await writeNl(problem(definition), join(folder, 'model.nl'));
    return (await solve(await readNl(join(folder, 'model.nl')), options)).findings;
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** This file is not compiled, so the result is a black box that only ever sees plain numbers. */
export const opaque = (code) => (point) => code(point);

export const lineOf = ({ location }) => readFileSync(location.source, 'utf8').split('\n')[location.line - 1];
