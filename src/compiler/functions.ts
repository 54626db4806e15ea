import ts from 'typescript';
import { arrow, block, choose, isTracing, run, undefinedValue } from './build.ts';
import { rewriteExpression } from './expressions.ts';
import { Recording, type Unit } from './recording.ts';
import { rewriteStatement, rewriteStatements } from './statements.ts';
import {
  boundNames,
  contains,
  declaredNames,
  type FunctionWithBody,
  hasBody,
  isAsync,
  isFunctionValue,
  isPure,
  needsOwnFrame,
  splitDirectives,
} from './syntax.ts';

const { factory } = ts;

/**
 * Gives each function a recording copy of its body, which runs in place of the user's own while a trace is made.
 * The copy is a function apart, so V8 compiles the original as if it were alone. Functions nested in a copy only
 * record, which keeps the output quadratic in the depth of nesting; they work on plain values too.
 */
export function addRecordingCopies(source: string): ts.TransformerFactory<ts.SourceFile> {
  return (context) => (root) => {
    const unit: Unit = { context, source, file: ts.getOriginalNode(root) as ts.SourceFile };
    const visit = (node: ts.Node): ts.Node => {
      // A sum of thousands of terms is too deep for recursion, and holds nothing to change.
      const isFlat = ts.isBinaryExpression(node) && !contains(node, (n) => ts.isFunctionLike(n) || ts.isClassLike(n));
      return isFlat ? node : ts.visitEachChild(node, visitChild(node), context);
    };
    const visitChild = (parent: ts.Node) => (child: ts.Node) => {
      if (hasBody(parent) && child === parent.body) return switchingBody(parent, visit(child) as ts.ConciseBody, unit);
      if (!ts.isParameter(child) && !ts.isPropertyDeclaration(child)) return visit(child);
      return mapInitializers(child, context, visit, (value) =>
        choose(isTracing(), recordingValue(value, unit), visit(value) as ts.Expression),
      );
    };
    return visit(root) as ts.SourceFile;
  };
}

/** `{ if (tracing) return run(function (a, b) { copy }, this, a, b); original }` */
function switchingBody(owner: FunctionWithBody, original: ts.ConciseBody, unit: Unit): ts.ConciseBody {
  const asArrow = ts.isArrowFunction(owner) || needsOwnFrame(owner.body);
  if (isAsync(owner) || (asArrow && owner.asteriskToken)) return original;
  const names = owner.parameters.flatMap((parameter) => boundNames(parameter.name));
  const parameters = names.map((name) => factory.createParameterDeclaration(undefined, undefined, name));
  const copy = recordingBody(owner, owner.body, unit);
  const call = asArrow
    ? run(arrow(copy, parameters), undefinedValue(), ...names)
    : run(
        factory.createFunctionExpression(undefined, owner.asteriskToken, undefined, [], parameters, undefined, copy),
        factory.createThis(),
        ...names,
      );

  const [directives, statements] = splitDirectives(original);
  const body = [...directives, factory.createIfStatement(isTracing(), returning(call, owner))];
  return ts.setTextRange(block([...body, ...statements]), original);
}

function returning(call: ts.Expression, owner: FunctionWithBody): ts.Statement {
  if (owner.asteriskToken)
    return factory.createReturnStatement(factory.createYieldExpression(owner.asteriskToken, call));
  const returnsValue = (node: ts.Node): boolean => ts.isReturnStatement(node) && node.expression !== undefined;
  if (!ts.isConstructorDeclaration(owner) || contains(owner.body, returnsValue, ts.isFunctionLike)) {
    return factory.createReturnStatement(call);
  }
  // If a constructor might return a value, V8 has to allocate every one of its objects.
  return block([factory.createExpressionStatement(call), factory.createReturnStatement()]);
}

function recordingBody(owner: ts.Node, body: ts.ConciseBody, unit: Unit, outer?: Recording): ts.Block {
  const recording = new Recording(unit, outer?.locals ?? declaredNames(owner), rewrite, owner);
  const [directives, statements] = splitDirectives(body);
  const rewritten = rewriteStatements(statements, recording);
  const prologue = recording.prologue({ outermost: !outer, pure: isPure(body) });
  return block([...(outer ? directives : []), ...prologue, ...rewritten]);
}

/** Defaults and field initializers run outside any body, so each records in a function of its own. */
function recordingValue(value: ts.Expression, unit: Unit, outer?: Recording): ts.Expression {
  const copy = arrow(recordingBody(value, value, unit, outer));
  return outer ? factory.createCallExpression(copy, [], []) : run(copy);
}

function rewrite(node: ts.Node, recording: Recording): ts.Node {
  const { unit, visit } = recording;
  if (ts.isClassStaticBlockDeclaration(node) || (hasBody(node) && isAsync(node))) return node;
  if (ts.isParameter(node) || ts.isPropertyDeclaration(node)) {
    const visitFunctions = (child: ts.Node): ts.Node => (hasBody(child) ? visit(child) : child);
    return mapInitializers(node, unit.context, visitFunctions, (value) => recordingValue(value, unit, recording));
  }
  if (hasBody(node)) {
    return recording.children(node, (child) =>
      child === node.body ? recordingBody(node, node.body, unit, recording) : visit(child),
    );
  }
  return rewriteStatement(node, [], recording) ?? rewriteExpression(node, recording);
}

/** Replaces the initializers that compute something, in a parameter, its patterns or a class field. */
function mapInitializers(
  node: ts.Node,
  context: ts.TransformationContext,
  visit: (node: ts.Node) => ts.Node,
  replace: (value: ts.Expression) => ts.Expression,
): ts.Node {
  const { initializer } = node as { initializer?: ts.Expression };
  const visitChild = (child: ts.Node): ts.Node => {
    if (child === initializer && computes(initializer)) return replace(initializer);
    const isPattern = ts.isObjectBindingPattern(child) || ts.isArrayBindingPattern(child) || ts.isBindingElement(child);
    return isPattern ? mapInitializers(child, context, visit, replace) : visit(child);
  };
  return ts.visitEachChild(node, visitChild, context);
}

function computes(value: ts.Expression): boolean {
  const isOperation = (node: ts.Node): boolean =>
    ts.isBinaryExpression(node) ||
    ts.isCallExpression(node) ||
    ts.isConditionalExpression(node) ||
    ts.isTypeOfExpression(node) ||
    ts.isPostfixUnaryExpression(node) ||
    (ts.isPrefixUnaryExpression(node) && !ts.isNumericLiteral(node.operand));
  return !isFunctionValue(value) && contains(value, isOperation, ts.isFunctionLike);
}
