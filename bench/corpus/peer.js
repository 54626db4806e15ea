import { execFileSync } from 'node:child_process';
import { mkdirSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import { fileURLToPath } from 'node:url';

const source = fileURLToPath(new URL('../nl-peer.c', import.meta.url));
const binary = fileURLToPath(new URL('../../.cache/nl-peer', import.meta.url));

/** The path of nl-peer (Ipopt, and a checker on the AMPL Solver Library), which is built when first needed. */
export function nlPeer() {
  if (statSync(binary, { throwIfNoEntry: false })?.mtimeMs > statSync(source).mtimeMs) return binary;
  mkdirSync(dirname(binary), { recursive: true });
  const libraries = ['-lipopt', '-lamplsolver', '-lm', '-ldl'];
  try {
    execFileSync('gcc', ['-O2', '-I/usr/include/ampl-netlib-solvers', source, '-o', binary, ...libraries], {
      stdio: 'pipe',
    });
  } catch (error) {
    throw new Error(
      `Could not build nl-peer:\n${error.stderr ?? error.message}\nOn Debian, install what it needs with:\n` +
        '  apt-get install gcc coinor-libipopt-dev libamplsolver-dev libopenblas0-serial',
      { cause: error },
    );
  }
  return binary;
}
