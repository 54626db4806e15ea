import { mkdir, mkdtemp, readFile, rm } from 'node:fs/promises';
import { join, relative, sep } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { buildSync } from 'esbuild';

const root = fileURLToPath(new URL('../..', import.meta.url));
const library = join(root, 'src', 'library') + sep;

let loading;

/** The compiler is itself TypeScript, which Node 20 cannot import, so it is bundled first. */
export function loadCompiler() {
  loading ??= (async () => {
    await mkdir(join(root, '.cache'), { recursive: true });
    const folder = await mkdtemp(join(root, '.cache', 'compiler-'));
    try {
      const outfile = join(folder, 'compile.js');
      const entryPoints = [join(root, 'src', 'compiler', 'compile.ts')];
      buildSync({ entryPoints, outfile, bundle: true, packages: 'external', format: 'esm', platform: 'node' });
      return await import(pathToFileURL(outfile).href);
    } finally {
      await rm(folder, { recursive: true, force: true });
    }
  })();
  return loading;
}

/** What findings call a file of the problem library, wherever it was built; undefined for any other file. */
export function librarySource(path) {
  const native = join(path);
  return native.startsWith(library) ? `karush/library/${relative(library, native).replaceAll(sep, '/')}` : undefined;
}

/** An esbuild plugin that compiles src/library, so that its problems get exact derivatives. */
export default function compilePlugin() {
  return {
    name: 'karush-compile',
    setup(build) {
      build.onLoad({ filter: /library.*\.ts$/ }, async ({ path }) => {
        const source = librarySource(path);
        if (!source) return undefined;
        const { compile } = await loadCompiler();
        return { contents: compile(await readFile(path, 'utf8'), { source }).code, loader: 'js' };
      });
    },
  };
}
