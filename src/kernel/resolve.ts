import { realpathSync, statSync } from 'node:fs';
import { createRequire, isBuiltin } from 'node:module';
import { dirname, extname, isAbsolute, join, resolve as resolvePath, sep } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { resolve as resolvePackage } from 'import-meta-resolve';

/** A file that Karush compiles, or a URL that Node imports. */
export type Resolution = { path: string } | { url: string };

const compiled = /\.([cm]?[jt]s|json)$/;
const unknownToNode = /\.([cm]?ts|json)$/;
const omittedEndings = ['.ts', '.js', '.mts', '.mjs', '.cts', '.cjs', '.json'];

/** Finds what `specifier` means in the file at `importer`, which need not exist. */
export function resolveImport(specifier: string, importer: string): Resolution {
  if (isBuiltin(specifier) || /^(node|data):/.test(specifier)) return { url: specifier };
  const isLocal = /^(\.\.?([\\/]|$)|file:)/.test(specifier) || isAbsolute(specifier);
  const path = isLocal ? findFile(specifier, dirname(importer)) : findPackage(specifier, importer);
  const isInstalled = path.split(sep).includes('node_modules') && !importer.split(sep).includes('node_modules');
  if (unknownToNode.test(path) || (isLocal && !isInstalled && compiled.test(path))) return { path };
  if (isLocal && !compiled.test(path)) {
    throw new Error(`Cannot import '${specifier}': only TypeScript, JavaScript and JSON files can be imported.`);
  }
  return { url: pathToFileURL(path).href };
}

function findFile(specifier: string, directory: string): string {
  const path = specifier.startsWith('file:') ? fileURLToPath(specifier) : resolvePath(directory, specifier);
  const candidates = [
    path,
    path.replace(/\.([cm]?)js$/, '.$1ts'),
    ...omittedEndings.map((ending) => path + ending),
    ...omittedEndings.map((ending) => join(path, `index${ending}`)),
  ];
  const found = candidates.find(isFile);
  if (found) return realpathSync(found);
  const endings = extname(path) ? '' : ', with or without .ts, .js or .json';
  throw notFound(`Cannot find '${specifier}': there is no file ${path}${endings}.`);
}

function findPackage(specifier: string, importer: string): string {
  let failure: NodeJS.ErrnoException | undefined;
  try {
    const path = fileURLToPath(resolvePackage(specifier, pathToFileURL(importer).href));
    if (isFile(path)) return path;
  } catch (error) {
    failure = error as NodeJS.ErrnoException;
  }
  // Older packages are written for `require`, which lets a path omit its ending.
  try {
    return createRequire(importer).resolve(specifier);
  } catch {
    if (failure && failure.code !== 'ERR_MODULE_NOT_FOUND')
      throw new Error(`Cannot import '${specifier}': ${failure.message}`);
    throw notFound(
      `Cannot find the package '${specifier}' from ${dirname(importer)}. Install it with npm, or write './${specifier}' for a file.`,
    );
  }
}

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

function notFound(message: string): Error {
  return Object.assign(new Error(message), { code: 'ERR_MODULE_NOT_FOUND' });
}
