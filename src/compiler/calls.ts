import ts from 'typescript';
import { arrow, choose, isNullish, runtime, undefinedValue } from './build.ts';
import type { Recording } from './recording.ts';
import { isMember, unwrap, yields } from './syntax.ts';

const { factory, SyntaxKind: Kind } = ts;

type Member = ts.PropertyAccessExpression | ts.ElementAccessExpression;

/** A function and its `this`. The callee is evaluated first, and may assign the temporary that `receiver` reads. */
interface Callee {
  value: ts.Expression;
  receiver: ts.Expression;
}

export function rewriteKey(key: ts.Expression, recording: Recording): ts.Expression {
  return ts.isLiteralExpression(key) ? key : runtime('key', recording.visit(key), recording.site(key));
}

export function rewriteCall(node: ts.CallExpression, recording: Recording): ts.Expression {
  const target = unwrap(node.expression);
  const isSyntax =
    target.kind === Kind.SuperKeyword ||
    target.kind === Kind.ImportKeyword ||
    (ts.isIdentifier(target) && target.text === 'eval') ||
    ts.isOptionalChain(target);
  if (isSyntax) return factory.updateCallExpression(node, node.expression, [], node.arguments.map(recording.visit));
  const call = invoke(node, callee(target, recording), recording);
  const logs = isMember(target) && ts.isIdentifier(target.expression) && target.expression.text === 'console';
  return logs && !yields(node) ? runtime('quietly', arrow(call)) : call;
}

export function rewriteNew(node: ts.NewExpression, recording: Recording): ts.Expression {
  const args = node.arguments?.map((argument) => recording.visit(argument)) ?? [];
  return runtime('construct', recording.site(node), recording.visit(node.expression), arrayOf(args));
}

/** `a?.b.c(d)` as `(t = a) == null ? undefined : t.b.c(d)`, so that its calls can be rewritten like any other. */
export function rewriteChain(node: ts.OptionalChain, recording: Recording): ts.Expression {
  const links: (Member | ts.CallExpression)[] = [];
  let base: ts.Expression = node;
  while (ts.isOptionalChain(base) && !ts.isNonNullExpression(base)) {
    links.unshift(base);
    base = ts.skipPartiallyEmittedExpressions(base.expression);
  }
  const follow = (index: number, current: Callee, checked = false): ts.Expression => {
    const link = links[index];
    if (!link) return current.value;
    if (link.questionDotToken && !checked) {
      const held = recording.temporary();
      const rest = follow(index, { ...current, value: held }, true);
      return choose(isNullish(factory.createAssignment(held, current.value)), undefinedValue(), rest);
    }
    if (!ts.isCallExpression(link)) return follow(index + 1, method(current.value, link, recording));
    return follow(index + 1, { value: invoke(link, current, recording), receiver: undefinedValue() });
  };
  return follow(0, callee(unwrap(base), recording));
}

function callee(target: ts.Expression, recording: Recording): Callee {
  if (!isMember(target) || ts.isOptionalChain(target)) {
    return { value: recording.visit(target), receiver: undefinedValue() };
  }
  if (target.expression.kind !== Kind.SuperKeyword)
    return method(recording.visit(target.expression), target, recording);
  return { value: recording.visit(target), receiver: factory.createThis() };
}

function method(object: ts.Expression, member: Member, recording: Recording): Callee {
  const receiver = recording.temporary();
  const held = factory.createAssignment(receiver, object);
  const value = ts.isPropertyAccessExpression(member)
    ? factory.createPropertyAccessExpression(held, member.name)
    : factory.createElementAccessExpression(held, rewriteKey(member.argumentExpression, recording));
  return { value, receiver };
}

function invoke(node: ts.CallExpression, { value, receiver }: Callee, recording: Recording): ts.Expression {
  // In a chain of calls over several lines, each is placed on its own line.
  const target = unwrap(node.expression);
  const methodName = ts.isPropertyAccessExpression(target) ? target.name : node;
  const place = recording.position(methodName)?.[0] === recording.position(node)?.[0] ? node : methodName;
  return runtime('call', recording.site(place), value, receiver, arrayOf(node.arguments.map(recording.visit)));
}

function arrayOf(elements: ts.Expression[]): ts.Expression {
  return factory.createArrayLiteralExpression(elements);
}
