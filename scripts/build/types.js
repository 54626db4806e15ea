import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import ts from 'typescript';

const entry = resolve('src/api/index.ts');

/**
 * Writes the declarations of the entry point and of whatever they mention, and no others. Their imports end in .js,
 * which every module resolution reads.
 */
export default function buildTypes(outdir) {
  const { config } = ts.readConfigFile('tsconfig.json', ts.sys.readFile);
  const { options } = ts.parseJsonConfigFileContent(config, ts.sys, '.');
  const program = ts.createProgram([entry], {
    ...options,
    noEmit: false,
    incremental: false,
    declaration: true,
    emitDeclarationOnly: true,
    stripInternal: true,
    noCheck: true,
  });

  const folder = join(outdir, 'types');
  rmSync(folder, { recursive: true, force: true });
  const sources = new Set([entry]);
  for (const source of sources) {
    let text = declarationsOf(program, source);
    for (const { fileName } of ts.preProcessFile(text).importedFiles) {
      if (!fileName.startsWith('.')) throw new Error(`The public types of ${source} need the package ${fileName}.`);
      sources.add(resolve(dirname(source), fileName.replace(/(\.[jt]s)?$/, '.ts')));
    }
    text = text.replace(/((?:from|import)[ (]['"]\.[^'"]*?)(?:\.[jt]s)?(['"])/g, '$1.js$2');
    const target = join(folder, relative('src', source).replace(/\.ts$/, '.d.ts'));
    mkdirSync(dirname(target), { recursive: true });
    writeFileSync(target, text);
  }
}

function declarationsOf(program, source) {
  const file = program.getSourceFile(source);
  if (!file) throw new Error(`The public types import ${source}, which does not exist.`);
  let text;
  const { diagnostics } = program.emit(file, (_name, emitted) => (text = emitted));
  if (diagnostics.length > 0) throw new Error(ts.formatDiagnostics(diagnostics, ts.createCompilerHost({})));
  return text;
}
