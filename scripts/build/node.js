import { existsSync } from 'node:fs';
import { mkdir, readdir, rm, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { build } from 'esbuild';
import compilePlugin from './compile-plugin.js';

/** Bundled CommonJS packages call `require` for Node's own modules. */
const requireShim = `import { createRequire as karushCreateRequire } from 'node:module';
const require = karushCreateRequire(import.meta.url);`;

const common = { bundle: true, platform: 'node', target: 'node20', logLevel: 'warning', write: false };

export default async function buildNode(outdir) {
  const entries = { index: 'src/api/index.ts', cli: 'src/cli/main.ts', kernel: 'src/kernel/main.ts' };
  const results = await Promise.all([
    // The library, the command and the kernel share chunks, so that all of them see one tracer.
    build({
      ...common,
      entryPoints: Object.fromEntries(Object.entries(entries).filter(([, path]) => existsSync(path))),
      outdir,
      chunkNames: 'chunks/[name]-[hash]',
      splitting: true,
      format: 'esm',
      banner: { js: requireShim },
      plugins: [compilePlugin()],
    }),
  ]);
  const files = results.flatMap(({ outputFiles }) => outputFiles);
  for (const { path, contents } of files) {
    await mkdir(dirname(path), { recursive: true });
    await writeFile(path, contents, { mode: path === join(outdir, 'cli.js') ? 0o755 : 0o644 });
  }
  await removeOthers(join(outdir, 'chunks'), new Set(files.map(({ path }) => path)));
}

async function removeOthers(folder, kept) {
  if (!existsSync(folder)) return;
  for (const name of await readdir(folder)) {
    if (!kept.has(join(folder, name))) await rm(join(folder, name), { force: true });
  }
}
