import { cpSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';

const common = { bundle: true, format: 'cjs', platform: 'node', target: 'node20', logLevel: 'warning' };

/** The worker uses the kernel's copy of the compiler. */
const sharedTypeScript = {
  name: 'shared-typescript',
  setup(build) {
    build.onResolve({ filter: /^typescript$/ }, () => ({ path: '../chunks/typescript.cjs', external: true }));
  },
};

/** Where each set of declarations comes from, and which of its files cells need. */
const typings = {
  lib: ['node_modules/typescript/lib', /^lib\.(es|decorators)(?!.*\.full\.).*\.d\.ts$/],
  node: ['node_modules/@types/node', /^(?!ts\d).*\.d\.ts$/],
  'undici-types': ['node_modules/undici-types', /\.d\.ts$/],
  'ml-matrix': ['node_modules/ml-matrix', /^matrix\.d\.ts$/],
};

/** Writes language/: the worker, the declarations that it reads besides the API's, and the TypeScript server plugin. */
export default async function buildLanguage(outdir) {
  const folder = join(outdir, 'language');
  rmSync(folder, { recursive: true, force: true });
  await build({
    ...common,
    entryPoints: ['src/language/worker.ts'],
    outfile: join(folder, 'worker.cjs'),
    plugins: [sharedTypeScript],
  });
  await build({
    ...common,
    entryPoints: ['src/language/server-plugin.ts'],
    outfile: join(folder, 'server-plugin.cjs'),
    footer: { js: 'module.exports = module.exports.default;' },
  });
  return Object.entries(typings).flatMap(([name, [source, wanted]]) => {
    const files = readdirSync(source, { recursive: true }).filter((file) => wanted.test(file));
    for (const file of files) cpSync(join(source, file), join(folder, 'typings', name, file));
    return files.map((file) => join(source, file));
  });
}
