import ts from 'typescript';
import { boundNames as boundIdentifiers } from '../syntax.ts';

/** A use of a name that is declared at the top level, or not at all. */
export interface Reference {
  node: ts.Identifier;
  name: string;
  inFunction: boolean;
}

interface Scope {
  names: ReadonlySet<string>;
  inFunction: boolean;
  parent?: Scope;
}

/** Visits nodes in source order without recursion, since a long sum is a deep tree. Return false to skip the children. */
export function walk(root: ts.Node, visit: (node: ts.Node) => boolean | void): void {
  const stack = [root];
  for (let node = stack.pop(); node; node = stack.pop()) {
    if (visit(node) === false) continue;
    const children: ts.Node[] = [];
    ts.forEachChild(node, (child) => void children.push(child));
    for (let index = children.length - 1; index >= 0; index--) stack.push(children[index]);
  }
}

/** The references of strict JavaScript that no inner scope resolves. The name in a top-level `var` counts as one. */
export function freeReferences(file: ts.SourceFile): Reference[] {
  const references: Reference[] = [];
  const scopes = new Map<ts.Node, Scope>([[file, { names: new Set(), inFunction: false }]]);
  walk(file, (node) => {
    if (node === file) return;
    // A method's computed name is evaluated outside the method.
    const outer = scopes.get(ts.isComputedPropertyName(node) ? node.parent.parent : node.parent)!;
    if (ts.isIdentifier(node)) {
      if (isUse(node) && !resolves(outer, node.text)) {
        references.push({ node, name: node.text, inFunction: outer.inFunction });
      }
      return;
    }
    const names = declaredBy(node);
    const inFunction = outer.inFunction || isDeferred(node);
    const isSame = names.length === 0 && inFunction === outer.inFunction;
    scopes.set(node, isSame ? outer : { names: new Set(names), inFunction, parent: outer });
  });
  return references;
}

export function boundNames(name: ts.BindingName): string[] {
  return boundIdentifiers(name).map(({ text }) => text);
}

export function namesOfList(list: ts.VariableDeclarationList): string[] {
  return list.declarations.flatMap(({ name }) => boundNames(name));
}

export function isVar(list: ts.VariableDeclarationList): boolean {
  return (list.flags & ts.NodeFlags.BlockScoped) === 0;
}

/** The `var` declarations that are hoisted to `body`. */
export function varLists(body: ts.Node): ts.VariableDeclarationList[] {
  const lists: ts.VariableDeclarationList[] = [];
  walk(body, (node) => {
    if (ts.isVariableDeclarationList(node) && isVar(node)) lists.push(node);
    return !isDeferred(node) && !ts.isExpression(node);
  });
  return lists;
}

/** The expression, declaration or loop that assigns to a name or a pattern; undefined if it is only read. */
export function assignmentOf(target: ts.Node): ts.Node | undefined {
  const { parent } = target;
  if (ts.isBinaryExpression(parent)) {
    const { kind } = parent.operatorToken;
    const assigns = kind >= ts.SyntaxKind.FirstAssignment && kind <= ts.SyntaxKind.LastAssignment;
    // Inside a pattern, `a = 1` is a default.
    return assigns && parent.left === target ? (assignmentOf(parent) ?? parent) : undefined;
  }
  if (ts.isPrefixUnaryExpression(parent) || ts.isPostfixUnaryExpression(parent)) {
    const counts = parent.operator === ts.SyntaxKind.PlusPlusToken || parent.operator === ts.SyntaxKind.MinusMinusToken;
    return counts ? parent : undefined;
  }
  if (ts.isForInStatement(parent) || ts.isForOfStatement(parent)) {
    return parent.initializer === target ? parent : undefined;
  }
  if (ts.isVariableDeclaration(parent)) {
    return parent.name === target ? (assignmentOf(parent.parent) ?? parent) : undefined;
  }
  return isPatternPart(target) ? assignmentOf(parent) : undefined;
}

function isPatternPart(node: ts.Node): boolean {
  const { parent } = node;
  if (ts.isPropertyAssignment(parent)) return parent.initializer === node;
  if (ts.isShorthandPropertyAssignment(parent) || ts.isBindingElement(parent)) return parent.name === node;
  return [
    ts.SyntaxKind.ParenthesizedExpression,
    ts.SyntaxKind.ArrayLiteralExpression,
    ts.SyntaxKind.ObjectLiteralExpression,
    ts.SyntaxKind.SpreadElement,
    ts.SyntaxKind.SpreadAssignment,
    ts.SyntaxKind.ArrayBindingPattern,
    ts.SyntaxKind.ObjectBindingPattern,
  ].includes(parent.kind);
}

function resolves(innermost: Scope, name: string): boolean {
  for (let scope: Scope | undefined = innermost; scope; scope = scope.parent) if (scope.names.has(name)) return true;
  return false;
}

/** Whether the code inside a node is a function of its own. */
export function isDeferred(node: ts.Node): boolean {
  return ts.isFunctionLike(node) || ts.isPropertyDeclaration(node) || ts.isClassStaticBlockDeclaration(node);
}

function declaredBy(node: ts.Node): string[] {
  if (ts.isFunctionLike(node)) {
    const own = ts.isFunctionExpression(node) && node.name ? [node.name.text] : [];
    return [...own, ...node.parameters.flatMap(({ name }) => boundNames(name))];
  }
  if (ts.isClassLike(node)) return node.name ? [node.name.text] : [];
  if (ts.isBlock(node)) {
    const hoisted = isDeferred(node.parent) ? varLists(node).flatMap(namesOfList) : [];
    return [...hoisted, ...node.statements.flatMap(lexicalNames)];
  }
  if (ts.isCaseBlock(node)) return node.clauses.flatMap(({ statements }) => statements.flatMap(lexicalNames));
  if (ts.isCatchClause(node)) return node.variableDeclaration ? boundNames(node.variableDeclaration.name) : [];
  if (ts.isForStatement(node) || ts.isForInStatement(node) || ts.isForOfStatement(node)) {
    const list = node.initializer;
    return list && ts.isVariableDeclarationList(list) && !isVar(list) ? namesOfList(list) : [];
  }
  return [];
}

/** The names that a statement declares in its own block. */
export function lexicalNames(statement: ts.Statement): string[] {
  if (ts.isVariableStatement(statement)) {
    return isVar(statement.declarationList) ? [] : namesOfList(statement.declarationList);
  }
  const isNamed = ts.isFunctionDeclaration(statement) || ts.isClassDeclaration(statement);
  return isNamed && statement.name ? [statement.name.text] : [];
}

function isUse(node: ts.Identifier): boolean {
  const parent = node.parent as ts.Node & { name?: ts.Node; propertyName?: ts.Node; label?: ts.Node };
  if (parent.propertyName === node || parent.label === node) return false;
  if (parent.name !== node || ts.isShorthandPropertyAssignment(parent)) return true;
  if (!ts.isVariableDeclaration(parent) && !ts.isBindingElement(parent)) return false;
  const owner = ts.isBindingElement(parent) ? ts.walkUpBindingElementsAndPatterns(parent) : parent;
  return ts.isVariableDeclarationList(owner.parent) && isVar(owner.parent);
}
