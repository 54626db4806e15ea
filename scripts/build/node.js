import { build } from 'esbuild';

/** The library, the command and the kernel share chunks, so that all of them see one tracer. */
export default async function buildNode(outdir) {
  await build({
    entryPoints: { index: 'src/api/index.ts', cli: 'src/cli/main.ts' },
    outdir,
    chunkNames: 'chunks/[name]-[hash]',
    bundle: true,
    splitting: true,
    format: 'esm',
    platform: 'node',
    target: 'node20',
    logLevel: 'warning',
  });
}
