import ts from 'typescript';
import { boundNames, isVar } from './references.ts';

/**
 * What the compiled code no longer shows. TypeScript turns enums and namespaces into `var`s. With a top-level `using`
 * it does the same to every later declaration, and moves the statements from there on into a `try`.
 */
export interface Written {
  /** Names that start empty on every run, though they may be compiled to a bare `var`. */
  fresh: Set<string>;
  hasUsing: boolean;
  endsInExpression: boolean;
}

export function readWritten(text: string): Written {
  const statements = ts.createSourceFile('cell.ts', text, ts.ScriptTarget.Latest).statements.filter(isRun);
  const lists = statements.filter(ts.isVariableStatement).map(({ declarationList }) => declarationList);
  const bare = lists.flatMap((list) => (isVar(list) ? [] : list.declarations.filter((one) => !one.initializer)));
  const filledIn = statements.filter((node) => ts.isEnumDeclaration(node) || ts.isModuleDeclaration(node));
  const last = statements.at(-1);
  return {
    fresh: new Set([...bare.flatMap(({ name }) => boundNames(name)), ...filledIn.map(({ name }) => name.text)]),
    hasUsing: lists.some(({ flags }) => (flags & ts.NodeFlags.Using) !== 0),
    endsInExpression: last !== undefined && ts.isExpressionStatement(last),
  };
}

function isRun(node: ts.Statement): boolean {
  if (ts.isInterfaceDeclaration(node) || ts.isTypeAliasDeclaration(node)) return false;
  if (ts.isExportDeclaration(node) || ts.isEmptyStatement(node)) return false;
  return (
    !ts.canHaveModifiers(node) || !ts.getModifiers(node)?.some(({ kind }) => kind === ts.SyntaxKind.DeclareKeyword)
  );
}
