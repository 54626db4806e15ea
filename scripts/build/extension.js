import { join } from 'node:path';
import { build } from 'esbuild';

/** CommonJS, because the editor hands out its `vscode` module through `require`. */
export default async function buildExtension(outdir) {
  const { metafile } = await build({
    entryPoints: ['src/extension/index.ts'],
    outfile: join(outdir, 'extension.cjs'),
    external: ['vscode'],
    bundle: true,
    format: 'cjs',
    platform: 'node',
    target: 'node20',
    logLevel: 'warning',
    metafile: true,
  });
  return Object.keys(metafile.inputs);
}
