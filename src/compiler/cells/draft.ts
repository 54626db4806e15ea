import { LEAST_UPPER_BOUND, originalPositionFor, TraceMap } from '@jridgewell/trace-mapping';
import MagicString from 'magic-string';
import ts from 'typescript';
import { compile, type CompileOptions } from '../compile.ts';
import { walk } from './references.ts';
import type { Unit } from './runtime.ts';

/** What generated code calls its `Runtime`. */
export const runtime = '$karushRuntime';

/** Traceable JavaScript on its way to becoming the body of a function. */
export interface Draft {
  file: ts.SourceFile;
  replace(start: number, end: number, text: string): void;
  /** Wrappings nest by the size of their nodes, and on one node the later goes outside. */
  wrap(node: ts.Node, before: string, after: string): void;
  /** Replaces a top-level statement, and runs it before all that are not hoisted. */
  hoist(statement: ts.Statement, text: string): void;
  finish(head: string, tail: string): Unit;
}

export function createDraft(text: string, options: CompileOptions): Draft {
  const compilerOptions = { moduleDetection: ts.ModuleDetectionKind.Force, ...options.compilerOptions };
  const compiled = compile(text, { ...options, compilerOptions });
  const file = parseModule(compiled.code);
  const code = new MagicString(compiled.code);
  const wrappings: { start: number; end: number; before: string; after: string }[] = [];
  const hoisted = new Set<ts.Statement>();

  const draft: Draft = {
    file,
    replace: (start, end, replacement) => void code.update(start, end, replacement),
    wrap: (node, before, after) => void wrappings.push({ start: node.getStart(), end: node.end, before, after }),
    hoist(statement, replacement) {
      code.update(statement.getStart(), statement.end, replacement);
      hoisted.add(statement);
    },
    finish(head, tail) {
      wrappings.sort((a, b) => a.end - a.start - (b.end - b.start));
      for (const { start, end, before, after } of wrappings) code.prependRight(start, before).appendLeft(end, after);
      const first = file.statements.find((statement) => !hoisted.has(statement));
      for (const statement of hoisted) {
        if (first && statement.pos > first.pos) code.move(statement.getStart(), statement.end, first.getStart());
      }
      code.prepend(`${head}\n`).append(`\n${tail}`);
      const maps = (): string[] => [code.generateMap({ hires: 'boundary' }).toString(), compiled.map];
      return { code: code.toString(), locate: locator(maps) };
    },
  };
  if (compiled.code.startsWith('#!')) draft.replace(0, 2, '//');
  rewriteModuleExpressions(draft);
  return draft;
}

function parseModule(code: string): ts.SourceFile {
  // Outside a module, `await (x)` would be read as a call.
  const setExternalModuleIndicator = (file: ts.SourceFile): void => {
    Object.assign(file, { externalModuleIndicator: true });
  };
  const options = { languageVersion: ts.ScriptTarget.Latest, setExternalModuleIndicator };
  return ts.createSourceFile('compiled.js', code, options, true, ts.ScriptKind.JS);
}

/** The maps are made when the first error needs them. */
function locator(maps: () => string[]): Unit['locate'] {
  let traces: TraceMap[] | undefined;
  return (line, column) => {
    let place = { line, column: column - 1 };
    for (const trace of (traces ??= maps().map((map) => new TraceMap(map)))) {
      let original = originalPositionFor(trace, place);
      // Code that was put before a statement stands for that statement.
      if (original.line === null) original = originalPositionFor(trace, { ...place, bias: LEAST_UPPER_BOUND });
      if (original.line === null) return undefined;
      place = { line: original.line, column: original.column };
    }
    return { line: place.line, column: place.column + 1 };
  };
}

/** Sends `import()` and `import.meta` to the runtime, and makes every `await` a place where Stop takes hold. */
function rewriteModuleExpressions({ file, replace, wrap }: Draft): void {
  walk(file, (node) => {
    if (ts.isCallExpression(node) && node.expression.kind === ts.SyntaxKind.ImportKeyword) {
      wrap(node.expression, `${runtime}.`, '');
    } else if (ts.isMetaProperty(node) && node.keywordToken === ts.SyntaxKind.ImportKeyword) {
      replace(node.getStart(), node.end, `${runtime}.meta`);
    } else if (ts.isAwaitExpression(node)) {
      replace(node.getStart(), node.getStart() + 'await'.length, `await (${runtime}.halted() ?? (`);
      wrap(node, `${runtime}.resumed(`, ')))');
    } else if (ts.isForOfStatement(node) && node.awaitModifier) {
      const { pos } = node.statement;
      replace(pos - 1, pos, `) if (${runtime}.resumed(false)); else`);
    }
  });
}

/** Removes `export` and `default` from the front of a declaration, and says which were there. */
export function stripExport(draft: Draft, statement: ts.Statement): { exported: boolean; isDefault: boolean } {
  const modifiers = (ts.canHaveModifiers(statement) && ts.getModifiers(statement)) || [];
  const [exported, isDefault] = [ts.SyntaxKind.ExportKeyword, ts.SyntaxKind.DefaultKeyword].map((kind) => {
    const modifier = modifiers.find((candidate) => candidate.kind === kind);
    if (modifier) draft.replace(modifier.getStart(), modifier.end, ' ');
    return modifier !== undefined;
  });
  return { exported, isDefault };
}

/** What an import declaration asks for, with '*' for the namespace, and the names that it gives them. */
export function importedNames({ importClause }: ts.ImportDeclaration): { names: string[]; locals: string[] } {
  const pairs = importClause?.name ? [['default', importClause.name.text]] : [];
  const bindings = importClause?.namedBindings;
  if (bindings && ts.isNamespaceImport(bindings)) pairs.push(['*', bindings.name.text]);
  else
    pairs.push(...(bindings?.elements ?? []).map(({ propertyName, name }) => [(propertyName ?? name).text, name.text]));
  return { names: pairs.map(([name]) => name), locals: pairs.map(([, local]) => local) };
}

export function linkCall(specifier: ts.Expression, names: string[], optional: string[], binder: string): string {
  return `await ${runtime}.link(${specifier.getText()}, ${JSON.stringify(names)}, ${JSON.stringify(optional)}, ${binder});`;
}
