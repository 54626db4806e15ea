import { mkdir, readdir, rm, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { build } from 'esbuild';
import compilePlugin from './compile-plugin.js';

/** Bundled CommonJS packages call `require` for Node's own modules. */
const requireShim = `import { createRequire as karushCreateRequire } from 'node:module';
const require = karushCreateRequire(import.meta.url);`;

const common = { bundle: true, platform: 'node', target: 'node20', logLevel: 'warning', write: false, metafile: true };

/** TypeScript is a minified CommonJS file beside the chunks. `import` would first scan all of it for its exports. */
const separateTypeScript = {
  name: 'separate-typescript',
  setup(build) {
    build.onResolve({ filter: /^typescript$/ }, ({ path }) => ({ path, namespace: 'separate' }));
    build.onResolve({ filter: /typescript\.cjs$/ }, ({ path }) => ({ path, external: true }));
    build.onLoad({ filter: /./, namespace: 'separate' }, () => ({
      contents: "export default require('./typescript.cjs');",
    }));
  },
};

/** Writes index.js (the library), cli.js, kernel.js, and chunks/, which holds what they load. Returns the files bundled. */
export default async function buildNode(outdir) {
  const chunks = join(outdir, 'chunks');
  const results = await Promise.all([
    // The three share chunks, so that all of them see one tracer.
    build({
      ...common,
      entryPoints: { index: 'src/api/index.ts', cli: 'src/cli/main.ts', kernel: 'src/kernel/main.ts' },
      outdir,
      chunkNames: 'chunks/[name]-[hash]',
      splitting: true,
      format: 'esm',
      banner: { js: requireShim },
      plugins: [compilePlugin(), separateTypeScript],
    }),
    build({ ...common, entryPoints: { relay: 'src/kernel/relay/main.ts' }, outdir: chunks, format: 'esm' }),
    build({ ...common, entryPoints: ['typescript'], outfile: join(chunks, 'typescript.cjs'), minify: true }),
  ]);
  const files = results.flatMap(({ outputFiles }) => outputFiles);
  for (const { path, contents } of files) {
    await mkdir(dirname(path), { recursive: true });
    await writeFile(path, contents, { mode: path === join(outdir, 'cli.js') ? 0o755 : 0o644 });
  }
  const written = new Set(files.map(({ path }) => path));
  for (const name of await readdir(chunks)) {
    if (!written.has(join(chunks, name))) await rm(join(chunks, name), { force: true });
  }
  return results.flatMap(({ metafile }) => Object.keys(metafile.inputs));
}
