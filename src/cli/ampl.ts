import { existsSync, writeFileSync } from 'node:fs';
import { nlProblem } from '../api/nl-problem.ts';
import { CrossedLimits, type Labels, labelsBeside, readNlFile, readSolHeader, stubOf } from '../formats/nl/load.ts';
import type { NlFile } from '../formats/nl/read.ts';
import { formatSol, type Solution } from '../formats/nl/sol.ts';
import type { Row, StopReason } from '../protocol/results.ts';
import { optionsFromText } from './options.ts';
import { verdictLine, verdictText } from './report.ts';
import { type NlRun, solveInTerminal } from './terminal.ts';
import { UsageError, versionLine } from './usage.ts';

// Pyomo and JuMP take all of 0-199 for success, so a point that is not shown optimal never gets such a code.
const codesByReason: Record<StopReason, number> = {
  'locally-infeasible': 200,
  'iteration-limit': 400,
  'time-limit': 401,
  interrupted: 402,
  stalled: 500,
  converged: 500,
  'evaluation-error': 502,
  diverging: 503,
};
const codes = { optimal: 0, crossedLimits: 201, unbounded: 300, saddle: 501, refused: 510 };

/** `karush STUB -AMPL`, after Gay, "Hooking Your Solver to AMPL". `args` are the others on the command line. */
export async function solveForAmpl(args: string[]): Promise<number> {
  const started = performance.now();
  // Other solvers want -s before they write a .sol file, so some callers always pass it.
  const [stub, ...assignments] = args.filter((arg) => arg !== '-s');
  if (stub === undefined) throw new UsageError('-AMPL needs a model: karush MODEL[.nl] -AMPL');
  const path = existsSync(`${stub}.nl`) || stubOf(stub) === stub ? `${stub}.nl` : stub;
  const solPath = `${stubOf(path)}.sol`;
  try {
    const options = optionsFromText([process.env.karush_options ?? '', assignments.join(' ')].flatMap(parseSettings));
    const file = readNlFile(path);
    const run = await solveInTerminal(nlProblem(path, file, optionalLabels(path, file)), options, started);
    const hasObjective = file.header.objectiveCount > 0;
    const message = `${versionLine}: ${verdictLine(run, hasObjective)}\n${run.stop.message}`;
    writeFileSync(solPath, formatSol(file.header, solutionOf(run, file.sense, message)));
    console.log(verdictText(run, hasObjective));
    return 0;
  } catch (error) {
    // The caller must not find an earlier run's solution.
    const resultCode = error instanceof CrossedLimits ? codes.crossedLimits : codes.refused;
    const message = `${versionLine}: ${(error as Error).message}`;
    if (existsSync(path)) writeFileSync(solPath, formatSol(readSolHeader(path), { message, resultCode }));
    if (resultCode === codes.refused) throw error;
    console.log(message);
    return 0;
  }
}

/** `key=value`, `key = value` or `key value`, with the value in quotes or not. */
function parseSettings(text: string): [string, string][] {
  return [...text.matchAll(/([^\s=]+)\s*=?\s*(?:"([^"]*)"|'([^']*)'|(\S*))/g)].map(([, key, ...values]) => [
    key,
    values.find((value) => value !== undefined) ?? '',
  ]);
}

/** Modelling tools reuse a stub, and leave the labels of an earlier model beside it. That must not stop a solve. */
function optionalLabels(path: string, file: NlFile): Labels {
  try {
    return labelsBeside(path, file);
  } catch (error) {
    console.error(`karush: going on without labels. ${(error as Error).message}`);
    return {};
  }
}

function solutionOf({ status, stop, x, constraints, bounds }: NlRun, sense: number, message: string): Solution {
  const isDecisive = status === 'optimal' || status === 'unbounded' || status === 'saddle';
  const price = ({ multiplier }: Row): number => (Number.isFinite(multiplier) ? multiplier : 0);
  const boundPrices = (side: number): number[] =>
    bounds.x.map((row) => (side * sense * price(row) > 0 ? price(row) : 0));
  return {
    message,
    resultCode: isDecisive ? codes[status] : codesByReason[stop.reason],
    x: x.x,
    duals: constraints.c.map(price),
    // JuMP reads the duals of bounds only under these names, and Pyomo models written for Ipopt ask for them too.
    suffixes: { ipopt_zL_out: boundPrices(1), ipopt_zU_out: boundPrices(-1) },
  };
}
