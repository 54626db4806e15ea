import ts from 'typescript';
import type { Draft } from './draft.ts';

const namingOperators = [
  ts.SyntaxKind.EqualsToken,
  ts.SyntaxKind.QuestionQuestionEqualsToken,
  ts.SyntaxKind.BarBarEqualsToken,
  ts.SyntaxKind.AmpersandAmpersandEqualsToken,
];

/** An anonymous function is named after the variable that it is assigned to, mark and all, unless a key names it first. */
export function keepFunctionName(draft: Draft, variable: ts.Identifier): void {
  const value = assignedValue(variable);
  if (value && isAnonymous(value)) draft.wrap(value, `({ ${variable.text}: `, ` }).${variable.text}`);
}

/** The initializer, default or right side that is given to this very name. */
function assignedValue(node: ts.Identifier): ts.Expression | undefined {
  const { parent } = node;
  if (ts.isBinaryExpression(parent)) {
    return parent.left === node && namingOperators.includes(parent.operatorToken.kind) ? parent.right : undefined;
  }
  if (ts.isShorthandPropertyAssignment(parent)) {
    return parent.name === node ? parent.objectAssignmentInitializer : undefined;
  }
  const declares = ts.isVariableDeclaration(parent) || ts.isBindingElement(parent);
  return declares && parent.name === node ? parent.initializer : undefined;
}

function isAnonymous(node: ts.Expression): boolean {
  if (ts.isParenthesizedExpression(node)) return isAnonymous(node.expression);
  return ts.isArrowFunction(node) || ((ts.isFunctionExpression(node) || ts.isClassExpression(node)) && !node.name);
}
