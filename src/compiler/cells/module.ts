import ts from 'typescript';
import { createDraft, importedNames, linkCall, runtime, stripExport, type Draft } from './draft.ts';
import { assignmentOf, freeReferences, lexicalNames, namesOfList } from './references.ts';
import type { ModuleUnit } from './runtime.ts';

const defaultName = '$karushDefault';

/** The local name behind each export, and the local names that imports set. */
interface Linkage {
  exports: Map<string, string>;
  imports: string[];
}

/**
 * Compiles a file into a function, so that it can be run again when it changes, which Node's own modules cannot.
 * Imports become plain variables that the exporting module keeps up to date.
 *
 * @throws CompileError
 */
export function compileModule(text: string, source: string): ModuleUnit {
  const draft = createDraft(text, { source });
  const { statements } = draft.file;
  const references = freeReferences(draft.file);
  const linkage: Linkage = { exports: new Map(), imports: [] };
  statements.forEach((statement) => rewriteStatement(draft, statement, linkage));

  const exported = new Set(linkage.exports.values());
  for (const { node, name } of references) {
    const assignment = exported.has(name) && assignmentOf(node);
    if (assignment && ts.isExpression(assignment)) draft.wrap(assignment, `${runtime}.changed(`, ')');
  }
  // In a cycle, an importer is linked before these have their values.
  for (const statement of statements) {
    const declares = ts.isExportAssignment(statement) || namesOf(statement).some((name) => exported.has(name));
    if (declares) draft.wrap(statement, '', ` ${runtime}.changed();`);
  }

  const declared = new Set([...statements.flatMap(namesOf), ...linkage.imports]);
  const commonJs =
    linkage.exports.size + linkage.imports.length === 0 &&
    !statements.some((statement) => ts.isImportDeclaration(statement)) &&
    references.some(({ name }) => (name === 'module' || name === 'exports') && !declared.has(name));
  const getters = [...linkage.exports].map(([name, local]) => `[${JSON.stringify(name)}]: () => ${local}`);
  const imports = linkage.imports.map((name) => `let ${name};`).join(' ');
  const head = commonJs
    ? `(require, __filename, __dirname, module, exports = module.exports) => function (${runtime}) {`
    : `(require, __filename, __dirname) => async function (${runtime}) { 'use strict'; ${imports} ` +
      `${runtime}.export({ ${getters.join(', ')} });`;
  return { ...draft.finish(head, '}'), commonJs };
}

function rewriteStatement(draft: Draft, statement: ts.Statement, linkage: Linkage): void {
  const { exported, isDefault } = stripExport(draft, statement);
  if (ts.isImportDeclaration(statement)) {
    const { names, locals } = importedNames(statement);
    draft.hoist(statement, linkCall(statement.moduleSpecifier, names, [], binder(locals, linkage)));
  } else if (ts.isExportDeclaration(statement)) {
    rewriteExportList(draft, statement, linkage);
  } else if (ts.isExportAssignment(statement)) {
    draft.replace(statement.getStart(), statement.expression.getStart(), `const ${defaultName} = `);
    linkage.exports.set('default', defaultName);
  } else if (isDefault) {
    const [name] = lexicalNames(statement);
    if (name === undefined) draft.wrap(statement, `const ${defaultName} = `, `; ${runtime}.changed();`);
    linkage.exports.set('default', name ?? defaultName);
  } else if (exported) {
    for (const name of namesOf(statement)) linkage.exports.set(name, name);
  }
}

function rewriteExportList(draft: Draft, statement: ts.ExportDeclaration, linkage: Linkage): void {
  const { exportClause: clause, moduleSpecifier } = statement;
  if (!clause) return draft.hoist(statement, `await ${runtime}.exportAll(${moduleSpecifier!.getText()});`);
  const pairs = ts.isNamespaceExport(clause)
    ? [['*', clause.name.text]]
    : clause.elements.map(({ propertyName, name }) => [(propertyName ?? name).text, name.text]);
  const names = pairs.map(([name]) => name);
  const locals = moduleSpecifier ? names.map((_, index) => `$karush${statement.pos}_${index}`) : names;
  pairs.forEach(([, name], index) => linkage.exports.set(name, locals[index]));
  draft.hoist(statement, moduleSpecifier ? linkCall(moduleSpecifier, names, names, binder(locals, linkage)) : ';');
}

function binder(locals: string[], linkage: Linkage): string {
  linkage.imports.push(...locals);
  return `($karushValues) => { [${locals.join(', ')}] = $karushValues; }`;
}

function namesOf(statement: ts.Statement): string[] {
  return ts.isVariableStatement(statement) ? namesOfList(statement.declarationList) : lexicalNames(statement);
}
