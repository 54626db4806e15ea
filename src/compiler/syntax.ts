import ts from 'typescript';

const { SyntaxKind: Kind } = ts;

export type FunctionWithBody = ts.FunctionLikeDeclaration & { body: ts.ConciseBody };

export function hasBody(node: ts.Node): node is FunctionWithBody {
  return ts.isFunctionLike(node) && 'body' in node && node.body !== undefined;
}

export function isAsync(node: FunctionWithBody): boolean {
  return node.modifiers?.some(({ kind }) => kind === Kind.AsyncKeyword) ?? false;
}

/** Looks through parentheses, and through what is left of `as` and `!`. */
export function unwrap(node: ts.Expression): ts.Expression {
  while (ts.isParenthesizedExpression(node) || node.kind === Kind.PartiallyEmittedExpression) {
    node = (node as ts.ParenthesizedExpression).expression;
  }
  return node;
}

export function isMember(node: ts.Node): node is ts.PropertyAccessExpression | ts.ElementAccessExpression {
  return ts.isPropertyAccessExpression(node) || ts.isElementAccessExpression(node);
}

export function isAssignment(node: ts.Node): node is ts.BinaryExpression {
  if (!ts.isBinaryExpression(node)) return false;
  return node.operatorToken.kind >= Kind.FirstAssignment && node.operatorToken.kind <= Kind.LastAssignment;
}

export function isUpdate(node: ts.Node): node is ts.PrefixUnaryExpression | ts.PostfixUnaryExpression {
  if (!ts.isPrefixUnaryExpression(node) && !ts.isPostfixUnaryExpression(node)) return false;
  return node.operator === Kind.PlusPlusToken || node.operator === Kind.MinusMinusToken;
}

/** Such a value takes its name from what it is assigned to, and so must not be wrapped. */
export function isFunctionValue(node: ts.Expression): boolean {
  const inner = unwrap(node);
  return ts.isFunctionLike(inner) || ts.isClassExpression(inner);
}

/** Whether `root` or anything in it matches, not looking inside nodes for which `skip` holds. */
export function contains(
  root: ts.Node,
  matches: (node: ts.Node) => boolean,
  skip: (node: ts.Node) => boolean = () => false,
): boolean {
  const pending = [root];
  for (let node = pending.pop(); node; node = pending.pop()) {
    if (matches(node)) return true;
    if (!skip(node)) ts.forEachChild(node, (child) => void pending.push(child));
  }
  return false;
}

/** Such an expression cannot move into an arrow function. */
export function yields(node: ts.Node): boolean {
  return contains(node, ts.isYieldExpression, ts.isFunctionLike);
}

/** Whether a body reads what only its own function, or an arrow inside it, can see. */
export function needsOwnFrame(body: ts.Node): boolean {
  return contains(
    body,
    (node) =>
      node.kind === Kind.SuperKeyword ||
      ts.isMetaProperty(node) ||
      (ts.isIdentifier(node) && (node.text === 'arguments' || node.text === 'eval')),
    (node) => ts.isFunctionDeclaration(node) || ts.isFunctionExpression(node),
  );
}

export function boundNames(name: ts.BindingName): ts.Identifier[] {
  if (ts.isIdentifier(name)) return [name];
  return name.elements.flatMap((element) => (ts.isBindingElement(element) ? boundNames(element.name) : []));
}

/** Every variable and parameter declared anywhere inside. */
export function declaredNames(root: ts.Node): Set<string> {
  const names = new Set<string>();
  contains(root, (node) => {
    if (ts.isVariableDeclaration(node) || ts.isParameter(node))
      boundNames(node.name).forEach(({ text }) => names.add(text));
    return false;
  });
  return names;
}

export function statementsOf(node: ts.Statement | ts.ConciseBody): readonly ts.Statement[] {
  if (ts.isBlock(node)) return node.statements;
  return ts.isExpression(node) ? [ts.setTextRange(ts.factory.createReturnStatement(node), node)] : [node];
}

/** A body's directives, such as 'use strict', which must stay first, and the rest of it. */
export function splitDirectives(body: ts.ConciseBody): [ts.Statement[], ts.Statement[]] {
  const statements = statementsOf(body);
  const end = statements.findIndex((node) => !(ts.isExpressionStatement(node) && ts.isStringLiteral(node.expression)));
  return end < 0 ? [[...statements], []] : [statements.slice(0, end), statements.slice(end)];
}

/** Whether evaluating this changes nothing, provided that the functions it calls change nothing. */
export function isPure(root: ts.Node): boolean {
  return !contains(
    root,
    (node) =>
      isAssignment(node) ||
      isUpdate(node) ||
      ts.isFunctionLike(node) ||
      ts.isClassLike(node) ||
      ts.isNewExpression(node) ||
      ts.isDeleteExpression(node) ||
      ts.isYieldExpression(node) ||
      ts.isTaggedTemplateExpression(node) ||
      ts.isIterationStatement(node, false) ||
      ts.isTryStatement(node) ||
      ts.isThrowStatement(node),
  );
}
