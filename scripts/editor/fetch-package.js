import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { cache } from '../paths.js';
import { npm, run } from '../programs.js';

/**
 * The folder in .cache that holds an unpacked npm package, fetched on first use. It is moved into place only once
 * `prepare` has finished, so that an interrupted fetch leaves nothing that looks complete.
 */
export async function fetchPackage(name, version, prepare = () => {}) {
  const folder = join(cache, `${name.replace('@', '').replace('/', '-')}-${version}`);
  if (existsSync(folder)) return folder;

  console.log(`Fetching ${name} ${version} into .cache (once)...`);
  mkdirSync(cache, { recursive: true });
  const scratch = mkdtempSync(join(cache, 'fetching-'));
  try {
    const archive = npm(['pack', `${name}@${version}`, '--loglevel=error'], scratch)
      .trim()
      .split('\n')
      .at(-1);
    run('tar', ['xzf', archive], { cwd: scratch });
    await prepare(join(scratch, 'package'));
    if (!existsSync(folder)) renameSync(join(scratch, 'package'), folder);
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
  return folder;
}
