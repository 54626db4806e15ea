import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';
import { compileCached, librarySource } from './scripts/build/compile-plugin.js';

const resolve = { alias: { karush: fileURLToPath(new URL('src/api/index.ts', import.meta.url)) } };

/** Compiles the problem library, and every test file that imports 'karush', as `karush run` would. */
const compileModels = {
  name: 'karush-compile',
  enforce: 'pre',
  async transform(text, path) {
    if (!path.endsWith('.ts')) return undefined;
    const source = librarySource(path) ?? (/^(import .*|\}) from 'karush';$/m.test(text) ? path : undefined);
    if (!source) return undefined;
    const { code, map } = await compileCached(text, source);
    return { code, map: { ...JSON.parse(map), sources: [path], sourcesContent: [text] } };
  },
};

export default defineConfig({
  test: {
    projects: [
      {
        resolve,
        plugins: [compileModels],
        test: {
          name: 'unit',
          include: ['test/**/*.test.ts'],
          exclude: ['test/editor/**'],
          testTimeout: 120_000,
          globalSetup: ['scripts/build/wasm.js'],
        },
      },
      {
        test: {
          name: 'editor',
          include: ['test/editor/**/*.test.ts'],
          fileParallelism: false,
          testTimeout: 180_000,
          hookTimeout: 300_000,
          globalSetup: 'test/editor/harness/global-setup.js',
          expect: { poll: { timeout: 90_000 } },
        },
      },
    ],
  },
});
