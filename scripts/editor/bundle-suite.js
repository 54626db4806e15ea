import { join } from 'node:path';
import { build } from 'esbuild';
import { root } from '../paths.js';

/** Bundles the extension-API suite into `folder`, and returns the file for the editor to load. */
export async function bundleSuite(folder) {
  const outfile = join(folder, 'suite.cjs');
  const entryPoints = [join(root, 'test/editor/suite/index.ts')];
  await build({ entryPoints, outfile, bundle: true, platform: 'node', external: ['vscode'], logLevel: 'warning' });
  return outfile;
}
