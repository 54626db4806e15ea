// Runs the extension-API suite in the desktop editor, which @vscode/test-electron downloads into .cache.
import { mkdirSync, mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { runTests } from '@vscode/test-electron';
import { bundleSuite } from './editor/bundle-suite.js';
import { cache, root } from './paths.js';
import { run } from './programs.js';

// The editor loads the checkout itself, so the build must be in dist/.
const env = { ...process.env, KARUSH_DIST: 'dist' };
run(process.execPath, [join(root, 'scripts/build.js')], { cwd: root, env, stdio: 'inherit' });

// On Windows the runner goes through a shell, and quotes nothing.
const word = (path) => (process.platform === 'win32' ? `"${path}"` : path);

const scratch = realpathSync(mkdtempSync(join(tmpdir(), 'karush-')));
const workspace = join(scratch, 'my modèles');
mkdirSync(workspace);
try {
  await runTests({
    version: process.env.KARUSH_VSCODE === 'current' ? 'stable' : '1.100.3',
    cachePath: join(cache, 'desktop'),
    extensionDevelopmentPath: word(root),
    extensionTestsPath: word(await bundleSuite(join(cache, 'suite'))),
    launchArgs: [
      word(workspace),
      `--user-data-dir=${word(join(scratch, 'data'))}`,
      `--extensions-dir=${word(join(scratch, 'extensions'))}`,
    ],
  });
} finally {
  rmSync(scratch, { recursive: true, force: true, maxRetries: 10 });
}
