import { spawnSync } from 'node:child_process';
import { accessSync, constants, existsSync, statSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';

export function isExecutable(path) {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** The full path of a program on PATH, or undefined. */
export function onPath(name) {
  const endings = process.platform === 'win32' ? ['.exe', '.cmd'] : [''];
  const folders = (process.env.PATH ?? '').split(delimiter).filter(Boolean);
  return folders.flatMap((folder) => endings.map((ending) => join(folder, name + ending))).find(isExecutable);
}

/** Runs a program to its end and returns what it printed; throws with its output if it fails. */
export function run(program, args, options = {}) {
  // Windows runs a .cmd file only through a shell, which leaves the quoting to us.
  const result = /\.cmd$/i.test(program)
    ? spawnSync([program, ...args].map((word) => `"${word}"`).join(' '), { encoding: 'utf8', shell: true, ...options })
    : spawnSync(program, args, { encoding: 'utf8', ...options });
  if (result.error) throw new Error(`Could not run ${program}: ${result.error.message}`);
  if (result.status !== 0) {
    throw new Error(`${[program, ...args].join(' ')} failed.\n${result.stdout ?? ''}${result.stderr ?? ''}`);
  }
  return result.stdout ?? '';
}

/** Runs npm in a folder, on this Node where its script can be found. */
export function npm(args, cwd) {
  const script = [process.env.npm_execpath, join(dirname(process.execPath), 'node_modules/npm/bin/npm-cli.js')].find(
    (path) => path?.endsWith('npm-cli.js') && existsSync(path),
  );
  return script ? run(process.execPath, [script, ...args], { cwd }) : run(onPath('npm') ?? 'npm', args, { cwd });
}
