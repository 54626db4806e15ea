import ts from 'typescript';
import { arrow, choose, runtime, sequence } from './build.ts';
import { rewriteKey } from './calls.ts';
import { operate, operatorOf } from './operators.ts';
import type { Recording } from './recording.ts';
import { isAssignment, isFunctionValue, isMember, unwrap, yields } from './syntax.ts';

const { factory, SyntaxKind: Kind } = ts;

/** A variable or property whose object and key are evaluated once, by `setup`. */
export interface Place {
  setup: ts.Expression[];
  value: ts.Expression;
  /** Assigns, and tells the tracer where a traced value may outlive the trace. */
  assign(value: ts.Expression): ts.Expression;
}

export function placeOf(expression: ts.Expression, recording: Recording): Place {
  const target = unwrap(expression);
  const setup: ts.Expression[] = [];
  const hold = (value: ts.Expression): ts.Expression => {
    if (value.kind === Kind.ThisKeyword || value.kind === Kind.SuperKeyword) return value;
    const held = recording.temporary();
    setup.push(factory.createAssignment(held, value));
    return held;
  };
  const place = (value: ts.Expression, wrap: (stored: ts.Expression) => ts.Expression): Place => ({
    setup,
    value,
    assign: (stored) => factory.createAssignment(value, isFunctionValue(stored) ? stored : wrap(stored)),
  });
  if (!isMember(target)) return place(target, (stored) => keep(stored, target, recording));
  const object = hold(recording.visit(target.expression));
  const member = ts.isPropertyAccessExpression(target)
    ? factory.createPropertyAccessExpression(object, target.name)
    : factory.createElementAccessExpression(object, hold(rewriteKey(target.argumentExpression, recording)));
  if (ts.isPropertyAccessExpression(target) && ts.isPrivateIdentifier(target.name)) {
    return place(member, (stored) => keep(stored, member, recording));
  }
  // A new object outlives the trace only by being stored somewhere, and is cleaned from there.
  const isNew = object.kind === Kind.ThisKeyword && ts.isConstructorDeclaration(recording.owner);
  if (isNew) return place(member, (stored) => stored);
  const owner = object.kind === Kind.SuperKeyword ? factory.createThis() : object;
  return place(member, (stored) => runtime('store', owner, stored, recording.site(target)));
}

/** Only code in scope can reach a variable or a private field, so the tracer is handed a function that cleans it. */
function keep(value: ts.Expression, target: ts.Expression, recording: Recording): ts.Expression {
  if (ts.isIdentifier(target) && recording.locals.has(target.text)) return value;
  return runtime('keep', value, arrow(factory.createAssignment(target, runtime('clean', target))));
}

export function rewriteAssignment(node: ts.BinaryExpression, recording: Recording): ts.Expression {
  const target = unwrap(node.left);
  if (ts.isArrayLiteralExpression(target) || ts.isObjectLiteralExpression(target)) {
    const variables: ts.Expression[] = [];
    const assignment = factory.createAssignment(
      rewritePattern(target, recording, variables),
      recording.visit(node.right),
    );
    if (variables.length === 0) return assignment;
    const result = recording.temporary();
    const kept = variables.map((variable) => keep(variable, variable, recording));
    return sequence(factory.createAssignment(result, assignment), ...kept, result);
  }
  const place = placeOf(target, recording);
  return sequence(...place.setup, assignTo(place, node, recording));
}

function assignTo(place: Place, node: ts.BinaryExpression, recording: Recording): ts.Expression {
  const operator = operatorOf(node).slice(0, -1);
  const right = recording.visit(node.right);
  if (operator === '') return place.assign(right);
  if (operator === '??')
    return factory.createBinaryExpression(place.value, Kind.QuestionQuestionToken, place.assign(right));
  const site = recording.site(node.operatorToken);
  if (operator !== '&&' && operator !== '||') return place.assign(operate(operator, place.value, right, site));
  const old = recording.temporary();
  const read = factory.createAssignment(old, place.value);
  if (operator === '||') return choose(runtime('test', read, site), old, place.assign(right));
  if (isFunctionValue(right) || yields(right)) return choose(runtime('test', read, site), place.assign(right), old);
  // `holds &&= x >= 1` gathers a constraint's rows.
  const gathered = place.assign(runtime('and', old, arrow(right), site));
  return choose(factory.createLogicalOr(runtime('isCondition', read), runtime('test', old, site)), gathered, old);
}

export function rewriteUpdate(
  node: ts.PrefixUnaryExpression | ts.PostfixUnaryExpression,
  recording: Recording,
): ts.Expression {
  const place = placeOf(node.operand, recording);
  const method = node.operator === Kind.PlusPlusToken ? 'increment' : 'decrement';
  const site = recording.site(node);
  if (ts.isPrefixUnaryExpression(node))
    return sequence(...place.setup, place.assign(runtime(method, place.value, site)));
  const old = recording.temporary();
  const read = factory.createAssignment(old, runtime('numeric', place.value));
  return sequence(...place.setup, read, place.assign(runtime(method, old, site)), old);
}

/** The left side of a destructuring assignment or of `for (… of …)`. Its variables are added to `variables`. */
export function rewritePattern(
  pattern: ts.Expression,
  recording: Recording,
  variables: ts.Expression[] = [],
): ts.Expression {
  const visit = (node: ts.Node): ts.Node => {
    if (ts.isComputedPropertyName(node)) return recording.visit(node);
    if (ts.isIdentifier(node)) {
      variables.push(node);
      return node;
    }
    if (isMember(node)) {
      const rewritten = recording.visit(node) as typeof node;
      if (node.expression.kind === Kind.SuperKeyword) return rewritten;
      const object = runtime('touch', rewritten.expression, recording.site(node));
      return recording.children(rewritten, (child) => (child === rewritten.expression ? object : child));
    }
    const defaultValue = isAssignment(node)
      ? node.right
      : ts.isShorthandPropertyAssignment(node) && node.objectAssignmentInitializer;
    const key = ts.isPropertyAssignment(node) && node.name;
    return recording.children(node, (child) =>
      child === defaultValue || child === key ? recording.visit(child) : visit(child),
    );
  };
  return visit(pattern) as ts.Expression;
}
