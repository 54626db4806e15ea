import { statSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import ts from 'typescript';
import type { CellInNotebook } from '../protocol/language.ts';
import { shareScope } from './scope.ts';

/** A notebook as TypeScript sees it: each cell is a module in the notebook's folder. */
export interface OpenCell {
  service: ts.LanguageService;
  checker: ts.TypeChecker;
  program: ts.Program;
  cells: ts.SourceFile[];
  file: ts.SourceFile;
}

type Resolved = ts.ResolvedModuleFull | undefined;

/** Cells run unchecked, so only contradictions count: no `strict`, which asks for annotations and null tests. */
const options: ts.CompilerOptions = {
  strict: false,
  strictBindCallApply: true,
  target: ts.ScriptTarget.ESNext,
  // The kernel runs on the same Node as this code.
  lib: [parseInt(process.versions.node) >= 22 ? 'lib.esnext.d.ts' : 'lib.es2023.d.ts'],
  module: ts.ModuleKind.Preserve,
  moduleResolution: ts.ModuleResolutionKind.Bundler,
  moduleDetection: ts.ModuleDetectionKind.Force,
  customConditions: ['node'],
  types: ['node'],
  allowJs: true,
  allowImportingTsExtensions: true,
  resolveJsonModule: true,
  skipLibCheck: true,
  noEmit: true,
};

const slashed = (...parts: string[]): string => join(...parts).replaceAll('\\', '/');

/**
 * One service takes notebooks in turn: they share the parsed declarations, and never see each other.
 * @param dist the built product, which holds the declarations
 */
export function createProject(dist: string): (at: CellInNotebook) => OpenCell {
  const typings = slashed(dist, 'language/typings');
  const api = slashed(dist, 'types/api/index.d.ts');
  const shippedModules = new Map([
    ['karush', api],
    ['ml-matrix', `${typings}/ml-matrix/matrix.d.ts`],
    ['undici-types', `${typings}/undici-types/index.d.ts`],
  ]);
  const settings = { ...options, typeRoots: [typings] };
  const isShipped = (path: string): boolean => path.startsWith(typings) || path.startsWith(slashed(dist, 'types/'));

  let texts = new Map<string, string>();
  let turn = 0;
  /** Repeats each import of the user's code, and says whether it now finds another file. */
  const importChecks = new Map<string, () => boolean>();
  let importGeneration = 0;
  let scoped: ts.Program | undefined;

  function resolve(specifier: string, importer: string, mode: ts.ResolutionMode): Resolved {
    const shipped = shippedModules.get(specifier);
    if (shipped) return { resolvedFileName: shipped, extension: ts.Extension.Dts };
    // Node's declarations import one another by names that packages also have, such as 'buffer'.
    if (isShipped(importer) && !specifier.startsWith('.')) return undefined;
    const name = pathOfUrl(specifier) ?? specifier;
    return ts.resolveModuleName(name, importer, settings, ts.sys, undefined, undefined, mode).resolvedModule;
  }

  function resolveAll(literals: readonly ts.StringLiteralLike[], file: ts.SourceFile): Resolved[] {
    const { fileName } = file;
    const attempt = (literal: ts.StringLiteralLike): Resolved =>
      resolve(literal.text, fileName, ts.getModeForUsageLocation(file, literal, settings));
    const found = literals.map(attempt);
    const hasMoved = (literal: ts.StringLiteralLike, index: number): boolean =>
      attempt(literal)?.resolvedFileName !== found[index]?.resolvedFileName;
    if (!file.isDeclarationFile) importChecks.set(fileName, () => literals.some(hasMoved));
    return found;
  }

  const service = ts.createLanguageService({
    getCompilationSettings: () => settings,
    getProjectVersion: () => String(turn),
    getScriptFileNames: () => [api, ...texts.keys()],
    getScriptVersion: (path) => (isShipped(path) ? '' : `${importGeneration} ${texts.get(path) ?? stampOf(path)}`),
    getScriptSnapshot(path) {
      const text = texts.get(path) ?? ts.sys.readFile(path);
      return text === undefined ? undefined : ts.ScriptSnapshot.fromString(text);
    },
    resolveModuleNameLiterals: (literals, _importer, _reference, _options, file) =>
      resolveAll(literals, file).map((resolvedModule) => ({ resolvedModule })),
    getCurrentDirectory: () => typings,
    getDefaultLibFileName: () => `${typings}/lib/lib.es5.d.ts`,
    useCaseSensitiveFileNames: () => ts.sys.useCaseSensitiveFileNames,
    fileExists: (path) => texts.has(path) || ts.sys.fileExists(path),
    readFile: ts.sys.readFile,
    readDirectory: ts.sys.readDirectory,
    directoryExists: ts.sys.directoryExists,
    getDirectories: ts.sys.getDirectories,
    realpath: ts.sys.realpath,
  });

  return ({ directory, cells: sources, cell }) => {
    texts = new Map(sources.map((text, index) => [slashed(directory, `Cell ${index + 1}.karush.ts`), text]));
    turn++;
    if ([...importChecks.values()].some((hasMoved) => hasMoved())) {
      importGeneration++;
      importChecks.clear();
    }
    const program = service.getProgram()!;
    const checker = program.getTypeChecker();
    const cells = [...texts.keys()].map((path) => program.getSourceFile(path)!);
    if (program !== scoped) {
      shareScope(program, cells, program.getSourceFile(api)!);
      for (const path of importChecks.keys()) if (!program.getSourceFile(path)) importChecks.delete(path);
    }
    scoped = program;
    return { service, checker, program, cells, file: cells[cell] };
  };
}

function stampOf(path: string): string {
  try {
    const { mtimeMs, size } = statSync(path);
    return `${mtimeMs} ${size}`;
  } catch {
    return 'missing';
  }
}

function pathOfUrl(specifier: string): string | undefined {
  try {
    return specifier.startsWith('file:') ? fileURLToPath(specifier) : undefined;
  } catch {
    return undefined;
  }
}
