import { nlProblem } from '../api/nl-problem.ts';
import { labelsBeside, readNlFile } from '../formats/nl/load.ts';
import { unknownName } from '../methods/options.ts';
import { optionKeys, optionsFromText } from './options.ts';
import { solutionText, verdictText } from './report.ts';
import { solveInTerminal } from './terminal.ts';
import { UsageError } from './usage.ts';

const keysByFlag = new Map(
  optionKeys.filter((key) => key !== 'display').map((key) => [`--${key.replace(/[A-Z]/g, '-$&').toLowerCase()}`, key]),
);

/** `karush solve` */
export async function solveFile(args: string[]): Promise<number> {
  const started = performance.now();
  const { path, json, settings } = parseArguments(args);
  const options = optionsFromText(settings);
  const file = readNlFile(path);
  const run = await solveInTerminal(nlProblem(path, file, labelsBeside(path, file)), options, started);
  // JSON has no infinity or NaN, and would make null of all three.
  const spellOut = (_key: string, value: unknown): unknown =>
    typeof value === 'number' && !Number.isFinite(value) ? String(value) : value;
  if (json) console.log(JSON.stringify({ ...run, trace: undefined }, spellOut));
  else console.log(`${verdictText(run, file.header.objectiveCount > 0)}\n${solutionText(run)}`);
  return 0;
}

function parseArguments(args: string[]): { path: string; json: boolean; settings: [string, string][] } {
  const paths: string[] = [];
  const settings: [string, string][] = [];
  for (let i = 0; i < args.length; i++) {
    const [flag, attached] = args[i].split(/=(.*)/s);
    const key = keysByFlag.get(flag);
    if (!flag.startsWith('-')) paths.push(args[i]);
    else if (args[i] === '--json' || args[i] === '--quiet') settings.push(['display', 'false']);
    else if (!key) throw new UsageError(unknownName('option', args[i], [...keysByFlag.keys(), '--quiet', '--json']));
    else if (attached === undefined && (args[i + 1] ?? '--').startsWith('--'))
      throw new UsageError(`${flag} needs a value.`);
    else settings.push([key, attached ?? args[++i]]);
  }
  if (paths.length !== 1) throw new UsageError(`"karush solve" takes one .nl file, but got ${paths.length}.`);
  return { path: paths[0], json: args.includes('--json'), settings };
}
