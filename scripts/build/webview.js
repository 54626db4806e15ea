import { copyFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { build } from 'esbuild';

/**
 * Two ES modules that carry their own styles: renderer.js for notebook outputs and inspector.js for the panel.
 * Both import plotly.js from beside them when they first show a plot. Returns the files that went into them.
 */
export default async function buildWebview(outdir) {
  const plotly = createRequire(import.meta.url).resolve('plotly.js-dist-min');
  const [, { metafile }] = await Promise.all([
    copyFile(plotly, join(outdir, 'plotly.js')),
    build({
      entryPoints: { renderer: 'webview/renderer.tsx', inspector: 'webview/inspector.tsx' },
      outdir,
      bundle: true,
      minify: true,
      metafile: true,
      format: 'esm',
      target: 'chrome120',
      loader: { '.css': 'text' },
      logLevel: 'warning',
    }),
  ]);
  return [plotly, ...Object.keys(metafile.inputs)];
}
