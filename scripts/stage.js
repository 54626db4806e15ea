import { cpSync, existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { dist, root } from './paths.js';
import { run } from './programs.js';
import { stageServerPlugin } from './server-plugin.js';

/** Builds the named targets, or all, and lays the extension out in `folder` from what .vscodeignore lets in. */
export function stage(folder, targets = []) {
  run(process.execPath, [join(root, 'scripts/build.js'), ...targets], { cwd: root, stdio: 'inherit' });
  rmSync(folder, { recursive: true, force: true });
  const allowed = readFileSync(join(root, '.vscodeignore'), 'utf8').matchAll(/^!([^/\s]+)/gm);
  for (const name of new Set(['.vscodeignore', 'package.json', ...Array.from(allowed, (match) => match[1])])) {
    const source = name === 'dist' ? dist : join(root, name);
    if (existsSync(source)) cpSync(source, join(folder, name), { recursive: true });
  }
  stageServerPlugin(folder);
  return folder;
}
