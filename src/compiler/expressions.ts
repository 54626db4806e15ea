import ts from 'typescript';
import { rewriteAssignment, rewriteUpdate } from './assignments.ts';
import { arrow, choose, runtime, sequence } from './build.ts';
import { rewriteCall, rewriteChain, rewriteKey, rewriteNew } from './calls.ts';
import { comparison, selectTest, test } from './conditions.ts';
import { comparisons, isNumericOperator, operate, operatorOf } from './operators.ts';
import type { Recording } from './recording.ts';
import { contains, isAssignment, isMember, isPure, isUpdate, unwrap, yields } from './syntax.ts';

const { factory, SyntaxKind: Kind } = ts;

/** Sends every operation that can tell a traced value from a number through the runtime. */
export function rewriteExpression(node: ts.Node, recording: Recording): ts.Node {
  const { visit } = recording;
  if (ts.isBinaryExpression(node)) return rewriteBinary(node, recording);
  if (isUpdate(node)) return rewriteUpdate(node, recording);
  if (ts.isPrefixUnaryExpression(node)) return rewriteUnary(node, recording);
  if (ts.isConditionalExpression(node)) return rewriteConditional(node, recording);
  if (ts.isTypeOfExpression(node)) return rewriteTypeOf(node, recording);
  if (ts.isDeleteExpression(node)) return factory.updateDeleteExpression(node, reference(node.expression, recording));
  if (ts.isOptionalChain(node)) return rewriteChain(node, recording);
  if (ts.isCallExpression(node)) return rewriteCall(node, recording);
  if (ts.isNewExpression(node)) return rewriteNew(node, recording);
  if (ts.isElementAccessExpression(node)) {
    const object = visit(node.expression);
    return factory.updateElementAccessExpression(node, object, rewriteKey(node.argumentExpression, recording));
  }
  if (ts.isComputedPropertyName(node)) {
    return factory.updateComputedPropertyName(node, rewriteKey(node.expression, recording));
  }
  if (ts.isTemplateSpan(node)) {
    const value = runtime('text', visit(node.expression), recording.site(node.expression));
    return factory.updateTemplateSpan(node, value, node.literal);
  }
  if (ts.isTaggedTemplateExpression(node)) {
    return recording.children(node, (child) => (child === node.tag ? reference(node.tag, recording) : visit(child)));
  }
  return recording.children(node);
}

/** An expression whose outermost step has to stay a reference, for `delete` or for the `this` of a tag. */
function reference(node: ts.Expression, recording: Recording): ts.Expression {
  const inner = unwrap(node);
  return isMember(inner) && ts.isOptionalChain(inner) ? node : recording.visit(node);
}

function rewriteBinary(node: ts.BinaryExpression, recording: Recording): ts.Expression {
  const { visit } = recording;
  const operator = operatorOf(node);
  if (isNumericOperator(operator)) return rewriteArithmetic(node, recording);
  if (comparisons.has(operator)) return comparison('relate', node, recording);
  if (operator === '&&' || operator === '||') return rewriteLogical(node, operator, recording);
  if (operator === 'in' && !ts.isPrivateIdentifier(node.left)) {
    return factory.createBinaryExpression(rewriteKey(node.left, recording), Kind.InKeyword, visit(node.right));
  }
  if (operator === 'instanceof') {
    return factory.createBinaryExpression(runtime('peek', visit(node.left)), Kind.InstanceOfKeyword, visit(node.right));
  }
  return isAssignment(node) ? rewriteAssignment(node, recording) : recording.children(node as ts.Expression);
}

/** Generated models hold sums of thousands of terms, too deep to nest as calls; those go through a temporary. */
function rewriteArithmetic(node: ts.BinaryExpression, recording: Recording): ts.Expression {
  const steps: ts.BinaryExpression[] = [];
  let first: ts.Expression = node;
  for (; ts.isBinaryExpression(first) && isNumericOperator(operatorOf(first)); first = first.left) steps.push(first);
  const apply = (left: ts.Expression, step: ts.BinaryExpression): ts.Expression =>
    operate(operatorOf(step), left, recording.visit(step.right), recording.site(step.operatorToken));
  const start = recording.visit(first);
  if (steps.length <= 32) return steps.reduceRight(apply, start);
  const total = recording.temporary();
  const values = [start, ...steps.reverse().map((step) => apply(total, step))];
  return factory.createParenthesizedExpression(
    factory.createCommaListExpression(values.map((value) => factory.createAssignment(total, value))),
  );
}

function rewriteLogical(node: ts.BinaryExpression, operator: '&&' | '||', recording: Recording): ts.Expression {
  const [left, right] = [recording.visit(node.left), recording.visit(node.right)];
  const site = recording.site(node.operatorToken);
  if (!yields(node.right)) {
    const assigns = contains(node.right, (inner) => isAssignment(inner) || isUpdate(inner), ts.isFunctionLike);
    return runtime(
      operator === '&&' ? 'and' : 'or',
      left,
      arrow(assigns ? sequence(runtime('effect'), right) : right),
      site,
    );
  }
  const held = recording.temporary();
  const outcome = runtime('test', factory.createAssignment(held, left), site);
  return operator === '&&' ? choose(outcome, right, held) : choose(outcome, held, right);
}

function rewriteUnary(node: ts.PrefixUnaryExpression, recording: Recording): ts.Expression {
  if (ts.isNumericLiteral(node.operand)) return node;
  const [operand, site] = [recording.visit(node.operand), recording.site(node)];
  if (node.operator === Kind.TildeToken) return factory.createBitwiseNot(runtime('bits', operand, site));
  const method = node.operator === Kind.MinusToken ? 'negate' : node.operator === Kind.PlusToken ? 'plus' : 'not';
  return runtime(method, operand, site);
}

function rewriteConditional(node: ts.ConditionalExpression, recording: Recording): ts.Expression {
  const [whenTrue, whenFalse] = [recording.visit(node.whenTrue), recording.visit(node.whenFalse)];
  if (!isPure(node.whenTrue) || !isPure(node.whenFalse)) {
    return choose(test(node.condition, recording), whenTrue, whenFalse);
  }
  const condition = selectTest(node.condition, recording);
  return runtime('select', condition, arrow(whenTrue), arrow(whenFalse), recording.site(node));
}

function rewriteTypeOf(node: ts.TypeOfExpression, recording: Recording): ts.Expression {
  const peeked = factory.createTypeOfExpression(runtime('peek', recording.visit(node.expression)));
  if (!ts.isIdentifier(unwrap(node.expression))) return peeked;
  // The name may not be declared, which only `typeof` itself can bear.
  const type = recording.temporary();
  const first = factory.createAssignment(type, node);
  return choose(factory.createStrictEquality(first, factory.createStringLiteral('object')), peeked, type);
}
