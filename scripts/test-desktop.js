// Runs the extension-API suite in the desktop editor, which @vscode/test-electron downloads into .cache.
import { mkdirSync, mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { runTests } from '@vscode/test-electron';
import { bundleSuite } from './editor/bundle-suite.js';
import { cache } from './paths.js';
import { stage } from './stage.js';

// On Windows the runner goes through a shell, and quotes nothing.
const word = (path) => (process.platform === 'win32' ? `"${path}"` : path);

const scratch = realpathSync(mkdtempSync(join(tmpdir(), 'karush-')));
const workspace = join(scratch, 'my modèles');
mkdirSync(workspace);
try {
  await runTests({
    version: process.env.KARUSH_VSCODE === 'current' ? 'stable' : '1.100.3',
    cachePath: join(cache, 'desktop'),
    extensionDevelopmentPath: word(stage(join(cache, 'extension'))),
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
