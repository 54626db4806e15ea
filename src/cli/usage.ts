import { version } from '../../package.json';

/** Pyomo takes a solver to be available when `-v` prints a dotted version number. */
export const versionLine = `Karush ${version}`;

export const usage = `${versionLine}: nonlinear optimization that tells you why a problem fails

Usage:
  karush run FILE                        Run a TypeScript or JavaScript file, or a notebook
  karush solve MODEL.nl [options]        Solve an AMPL .nl file, and print the log and the verdict
  karush MODEL[.nl] -AMPL [key=value...] Solve for AMPL, Pyomo or JuMP, and write MODEL.sol
  karush --version                       Print the version (also -v)

Options of solve, with their keys under -AMPL and in the karush_options variable:
  --method ID          method          Default: auto. An unknown ID lists the choices
  --max-seconds S      maxSeconds      Time limit, which covers reading the file
  --max-iterations N   maxIterations   Limit on accepted steps
  --tolerance T        tolerance       How closely the KKT conditions must hold. Default: 1e-8
  --stopping RULE      stopping        kkt, or paper for the method's own test
  --derivatives KIND   derivatives     auto, or finite-difference
  --quiet              display=0       Leave out the iteration log
  --json                               Print only the result, as one JSON object

Exit status of solve and -AMPL: 0 after any verdict, 1 if the model cannot be read or is refused,
2 for a mistake in the command.`;

/** A mistake in the command, as opposed to one in the files that it names. */
export class UsageError extends Error {}
