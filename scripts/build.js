// Bundles the product into dist/. `node scripts/build.js node webview` builds only the named targets.
import { mkdirSync } from 'node:fs';
import { resolve } from 'node:path';
import { writeNotices } from './build/notices.js';
import buildWasm from './build/wasm.js';

const allTargets = ['node', 'types', 'extension', 'language', 'webview'];
const named = process.argv.slice(2);
const outdir = resolve(process.env.KARUSH_DIST ?? 'dist');
mkdirSync(outdir, { recursive: true });
await buildWasm();

// Each target returns the files that it bundled.
const bundled = await Promise.all(
  (named.length > 0 ? named : allTargets).map(async (target) => {
    const { default: build } = await import(`./build/${target}.js`);
    return (await build(outdir)) ?? [];
  }),
);
writeNotices(outdir, bundled.flat());
