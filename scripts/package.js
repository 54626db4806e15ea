// Builds the product and packs it as a .vsix. `npm run package -- webview` rebuilds only the named targets.
import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, statSync } from 'node:fs';
import { join, relative } from 'node:path';
import { createVSIX } from '@vscode/vsce';
import { cache, dist, root, vsix } from './paths.js';
import { run } from './programs.js';

const sizeLimit = 10e6;

/** A copy of what .vscodeignore lets in, so that vsce finds the build under dist/ wherever it was made. */
function stage(folder) {
  const allowed = readFileSync(join(root, '.vscodeignore'), 'utf8').matchAll(/^!([^/\s]+)/gm);
  for (const name of new Set(['.vscodeignore', 'package.json', ...Array.from(allowed, (match) => match[1])])) {
    const source = name === 'dist' ? dist : join(root, name);
    if (existsSync(source)) cpSync(source, join(folder, name), { recursive: true });
  }
}

run(process.execPath, [join(root, 'scripts/build.js'), ...process.argv.slice(2)], { cwd: root, stdio: 'inherit' });

mkdirSync(cache, { recursive: true });
const folder = mkdtempSync(join(cache, 'packing-'));
try {
  stage(folder);
  await createVSIX({
    cwd: folder,
    packagePath: vsix,
    dependencies: false,
    allowMissingRepository: true,
    rewriteRelativeLinks: false,
  });
} finally {
  rmSync(folder, { recursive: true, force: true });
}

const { size } = statSync(vsix);
if (size > sizeLimit) throw new Error(`${relative(root, vsix)} has ${size} bytes; the limit is ${sizeLimit}.`);
