// Builds the product and packs it as a .vsix. `npm run package -- webview` rebuilds only the named targets.
import { mkdirSync, mkdtempSync, rmSync, statSync } from 'node:fs';
import { join, relative } from 'node:path';
import { createVSIX } from '@vscode/vsce';
import { cache, root, vsix } from './paths.js';
import { stage } from './stage.js';

const sizeLimit = 10e6;

mkdirSync(cache, { recursive: true });
const folder = mkdtempSync(join(cache, 'packing-'));
try {
  stage(folder, process.argv.slice(2));
  await createVSIX({
    cwd: folder,
    packagePath: vsix,
    useYarn: false,
    allowMissingRepository: true,
    rewriteRelativeLinks: false,
  });
} finally {
  rmSync(folder, { recursive: true, force: true });
}

const { size } = statSync(vsix);
if (size > sizeLimit) throw new Error(`${relative(root, vsix)} has ${size} bytes; the limit is ${sizeLimit}.`);
