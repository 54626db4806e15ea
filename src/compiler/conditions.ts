import ts from 'typescript';
import { arrow, runtime } from './build.ts';
import { comparisons, operatorOf } from './operators.ts';
import type { Recording } from './recording.ts';
import { isPure, unwrap } from './syntax.ts';

const { factory, SyntaxKind: Kind } = ts;

/** `compare` is for a result that is tested at once, and `relate` for one that may become a constraint's row. */
export function comparison(
  method: 'compare' | 'relate',
  node: ts.BinaryExpression,
  recording: Recording,
): ts.Expression {
  const operator = factory.createStringLiteral(operatorOf(node));
  const [left, right] = [recording.visit(node.left), recording.visit(node.right)];
  return runtime(method, operator, left, right, recording.site(node.operatorToken));
}

function isNegation(node: ts.Node): node is ts.PrefixUnaryExpression {
  return ts.isPrefixUnaryExpression(node) && node.operator === Kind.ExclamationToken;
}

export function isLogical(node: ts.Node): node is ts.BinaryExpression {
  return ts.isBinaryExpression(node) && ['&&', '||'].includes(operatorOf(node));
}

/** A condition that steers the program, as a plain boolean; a traced one leaves a guard. */
export function test(condition: ts.Expression, recording: Recording): ts.Expression {
  const node = unwrap(condition);
  if (isNegation(node)) return factory.createLogicalNot(test(node.operand, recording));
  if (!isLogical(node)) return runtime('test', selectTest(node, recording), recording.site(node));
  return factory.createBinaryExpression(test(node.left, recording), node.operatorToken, test(node.right, recording));
}

/** A condition that stays symbolic if it is traced, so that both of its branches can be kept. */
export function selectTest(condition: ts.Expression, recording: Recording): ts.Expression {
  const node = unwrap(condition);
  if (ts.isBinaryExpression(node) && comparisons.has(operatorOf(node))) return comparison('compare', node, recording);
  if (isNegation(node)) return runtime('not', selectTest(node.operand, recording), recording.site(node));
  if (!isLogical(node)) return recording.visit(condition);
  if (!isPure(node.right)) return test(node, recording);
  const [left, right] = [selectTest(node.left, recording), selectTest(node.right, recording)];
  return runtime(operatorOf(node) === '&&' ? 'both' : 'either', left, arrow(right), recording.site(node));
}
