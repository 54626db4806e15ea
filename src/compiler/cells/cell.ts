import ts from 'typescript';
import { createDraft, importedNames, linkCall, runtime, stripExport, type Draft } from './draft.ts';
import { keepFunctionName } from './function-names.ts';
import { localizeLoops } from './loops.ts';
import { boundNames, freeReferences, isVar, lexicalNames, namesOfList, varLists } from './references.ts';
import type { Reference } from './references.ts';
import { variableMark, type CellUnit } from './runtime.ts';
import { readWritten, type Written } from './written.ts';

/** What earlier cells have left. */
export interface Surroundings {
  isAssignable(name: string): boolean;
  /** Whether a function mentions the name. */
  isCaptured(name: string): boolean;
}

const unshadowable = new Set(['undefined', 'NaN', 'Infinity', 'globalThis', 'arguments', 'eval']);

/**
 * Compiles a cell so that every use of a top-level name goes to the notebook's variable, whichever cell declared it
 * last. Declarations stay as they were written, and then hand their values to the runtime.
 *
 * @throws CompileError
 */
export function compileCell(text: string, source: string, earlier: Surroundings): CellUnit {
  // An import that this cell does not use is still wanted by later ones.
  const draft = createDraft(text, { source, compilerOptions: { verbatimModuleSyntax: true } });
  const { file } = draft;
  const written = readWritten(text);
  const references = freeReferences(file).filter(({ name }) => !unshadowable.has(name) && !name.startsWith('__karush'));
  const names = new Set(references.map(({ name }) => name));
  const captured = new Set(references.filter(({ inFunction }) => inFunction).map(({ name }) => name));
  const lists = varLists(file);
  const hoisted = new Set(lists.flatMap(namesOfList));

  lists.forEach((list) => turnIntoAssignments(draft, list, written));
  const localized = localizeLoops(draft, references, (name, loop) => {
    if (captured.has(name) || earlier.isCaptured(name)) return false;
    const declaration = file.statements.find((statement) => declaredNames(statement).includes(name));
    if (!declaration) return hoisted.has(name) || earlier.isAssignable(name);
    return declaration.end <= loop.pos && ts.isVariableStatement(declaration) && !isConstant(declaration);
  });
  for (const reference of references) if (!localized.has(reference)) redirect(draft, reference);
  file.statements.forEach((statement) => rewriteStatement(draft, statement, names));
  returnLastExpression(draft, written);

  const functions = file.statements.filter(ts.isFunctionDeclaration).flatMap(lexicalNames);
  const prologue = `${runtime}.hoist(${JSON.stringify([...hoisted])}); ${declareCall('let', functions)};`;
  return {
    ...draft.finish(`(async function (${runtime}) { 'use strict'; ${prologue}`, '})'),
    names: [...names],
    captured: [...captured],
    globals: [...file.text.matchAll(/\bglobal(?:This)?\.([\w$]+) (?:\?\?|\|\|)?= /g)].map(([, name]) => name),
  };
}

function redirect(draft: Draft, { node, name, inFunction }: Reference): void {
  const own = inFunction ? undefined : ownDeclaration(node, name);
  // In `const { a, b = a } = ...`, the notebook has not been given `a` yet.
  if (own && node.end <= own.name.end) return;
  const { parent } = node;
  const isShorthand =
    (ts.isShorthandPropertyAssignment(parent) && parent.name === node) ||
    (ts.isBindingElement(parent) &&
      parent.name === node &&
      ts.isObjectBindingPattern(parent.parent) &&
      !parent.propertyName &&
      !parent.dotDotDotToken);
  const target = own ? `(${runtime}.outer('${name}'))` : name + variableMark;
  draft.replace(node.getStart(), node.end, isShorthand ? `${name}: ${target}` : target);
  keepFunctionName(draft, node);
}

/** The top-level `const` or `let` of this name, if the node is inside it. */
function ownDeclaration(node: ts.Identifier, name: string): ts.VariableDeclaration | undefined {
  const declaration = ts.findAncestor(node, ts.isVariableDeclaration);
  if (!declaration || !ts.isVariableDeclarationList(declaration.parent) || isVar(declaration.parent)) return undefined;
  return boundNames(declaration.name).includes(name) ? declaration : undefined;
}

function turnIntoAssignments(draft: Draft, list: ts.VariableDeclarationList, { fresh }: Written): void {
  draft.replace(list.getStart(), list.getStart() + 'var'.length, ' ');
  if (!ts.isVariableStatement(list.parent)) return;
  for (const declaration of list.declarations) {
    // An enum is compiled to a bare `var` that is filled in, and must not keep the members of an earlier version.
    const isReset =
      !declaration.initializer && ts.isSourceFile(list.parent.parent) && fresh.has(declaration.name.getText());
    draft.wrap(declaration, '(', isReset ? ' = undefined)' : ')');
  }
}

function rewriteStatement(draft: Draft, statement: ts.Statement, used: ReadonlySet<string>): void {
  const { isDefault } = stripExport(draft, statement);
  if (ts.isImportDeclaration(statement)) {
    const { names, locals } = importedNames(statement);
    const unused = names.filter((_, index) => !used.has(locals[index]));
    const binder = `${runtime}.imported(${JSON.stringify(locals)})`;
    draft.hoist(statement, linkCall(statement.moduleSpecifier, names, unused, binder));
  } else if (ts.isExportDeclaration(statement)) {
    draft.replace(statement.getStart(), statement.end, ';');
  } else if (ts.isExportAssignment(statement)) {
    draft.replace(statement.getStart(), statement.expression.getStart(), '0, ');
  } else if (ts.isVariableStatement(statement) && !isVar(statement.declarationList)) {
    const kind = isConstant(statement) ? 'const' : 'let';
    for (const declaration of statement.declarationList.declarations) {
      draft.wrap(declaration, '', `, $karush${declaration.pos} = ${declareCall(kind, boundNames(declaration.name))}`);
    }
  } else if (isDefault && lexicalNames(statement).length === 0) {
    draft.wrap(statement, '(', ');');
  } else if (ts.isClassDeclaration(statement)) {
    draft.wrap(statement, '', ` ${declareCall('let', lexicalNames(statement))};`);
  }
}

function returnLastExpression(draft: Draft, { hasUsing, endsInExpression }: Written): void {
  const { statements } = draft.file;
  if (hasUsing) {
    const last = statements.findLast(ts.isTryStatement)?.tryBlock.statements.findLast(ts.isExpressionStatement);
    // A promise may still need the resources, so it is awaited before they are disposed of.
    if (last && endsInExpression) draft.wrap(last.expression, 'return await (', ')');
    return;
  }
  const last = statements.findLast((node) => !ts.isExportDeclaration(node) && !ts.isEmptyStatement(node));
  if (last && ts.isExpressionStatement(last) && last.getText() !== '"use strict";') draft.wrap(last, 'return ', '');
}

function declareCall(kind: 'const' | 'let', names: string[]): string {
  return `${runtime}.declare('${kind}', { ${names.join(', ')} })`;
}

function declaredNames(statement: ts.Statement): string[] {
  return ts.isImportDeclaration(statement) ? importedNames(statement).locals : lexicalNames(statement);
}

function isConstant({ declarationList }: ts.VariableStatement): boolean {
  return (declarationList.flags & ts.NodeFlags.Const) !== 0;
}
