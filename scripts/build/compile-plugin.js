import { createHash, randomUUID } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join, relative, sep } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { buildSync } from 'esbuild';

const root = fileURLToPath(new URL('../..', import.meta.url));
const library = join(root, 'src', 'library') + sep;

const cache = join(root, '.cache', 'compiled');

/** The path of a file in the cache, which `make` writes unless one was made from the same inputs. */
async function cached(inputs, extension, make) {
  const path = join(cache, createHash('sha256').update(JSON.stringify(inputs)).digest('hex') + extension);
  if (!existsSync(path)) {
    const draft = `${path}.${randomUUID()}`;
    mkdirSync(cache, { recursive: true });
    writeFileSync(draft, await make());
    renameSync(draft, path);
  }
  return path;
}

let bundling;

/** The compiler is itself TypeScript, which Node 20 cannot import, so it is bundled first. */
function bundleCompiler() {
  if (!bundling) {
    const entryPoints = [join(root, 'src', 'compiler', 'compile.ts')];
    const [{ text }] = buildSync({
      entryPoints,
      bundle: true,
      packages: 'external',
      format: 'esm',
      platform: 'node',
      write: false,
    }).outputFiles;
    const { version } = createRequire(import.meta.url)('typescript/package.json');
    bundling = cached([text, version], '.js', () => text);
  }
  return bundling;
}

export async function loadCompiler() {
  return import(pathToFileURL(await bundleCompiler()).href);
}

/** Like `compile`, but only once for the same text and the same compiler. */
export async function compileCached(text, source) {
  const make = async () => JSON.stringify((await loadCompiler()).compile(text, { source }));
  return JSON.parse(readFileSync(await cached([await bundleCompiler(), text, source], '.json', make), 'utf8'));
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
        return { contents: (await compileCached(readFileSync(path, 'utf8'), source)).code, loader: 'js' };
      });
    },
  };
}
