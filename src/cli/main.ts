#!/usr/bin/env node
import { usage, UsageError, versionLine } from './usage.ts';

/** Each command is loaded only when it is asked for, so that solving never waits for the compiler. */
async function main(args: string[]): Promise<number> {
  const [command, ...rest] = args;
  if (args.includes('-AMPL')) return (await import('./ampl.ts')).solveForAmpl(args.filter((arg) => arg !== '-AMPL'));
  const isHelp = (arg: string): boolean => ['--help', '-h', '-?'].includes(arg);
  if (command === 'help' || isHelp(command) || isHelp(rest[0]) || (command === 'solve' && rest.some(isHelp))) {
    console.log(usage);
    return 0;
  }
  if (command === '-v' || command === '--version') {
    console.log(versionLine);
    return 0;
  }
  if (command === 'solve') return (await import('./solve.ts')).solveFile(rest);
  if (command === 'run') {
    if (rest.length !== 1) throw new UsageError('"karush run" takes one file.');
    return (await import('./run.ts')).runFile(rest[0]);
  }
  if (command === undefined) {
    console.error(usage);
    return 2;
  }
  const hint = /\.nl$/i.test(command) ? ` To solve this model, run: karush solve ${command}` : '';
  throw new UsageError(`There is no command "${command}".${hint}`);
}

// A reader such as `head` may leave before the log ends.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
});

try {
  process.exitCode = await main(process.argv.slice(2));
} catch (error) {
  console.error(`karush: ${error instanceof Error ? error.message : String(error)}`);
  if (error instanceof UsageError) console.error('See "karush --help".');
  process.exitCode = error instanceof UsageError ? 2 : 1;
}
