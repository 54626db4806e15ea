import ts from 'typescript';

const { factory, SyntaxKind: Kind } = ts;

export const name = (text: string): ts.Identifier => factory.createIdentifier(text);
export const undefinedValue = (): ts.Expression => factory.createVoidZero();

/** The global that holds the tracer's runtime while it runs, and is undefined or absent at any other time. */
export const handle = (): ts.Expression => name('__karush');

/** `typeof` lets compiled code run where there is no runtime at all. */
export function isTracing(): ts.Expression {
  return factory.createStrictInequality(
    factory.createTypeOfExpression(handle()),
    factory.createStringLiteral('undefined'),
  );
}

/** Calls a recording copy, with a `this` and arguments. */
export function run(...args: ts.Expression[]): ts.Expression {
  return factory.createCallExpression(factory.createPropertyAccessExpression(handle(), 'run'), [], args);
}

/** What a recording copy calls the runtime, and the first of its own sites. */
export const runtimeName = '__k';
export const sitesName = '__s';

/** A call of one of the functions in src/autodiff/tracer/runtime.ts. */
export function runtime(method: string, ...args: ts.Expression[]): ts.Expression {
  return factory.createCallExpression(factory.createPropertyAccessExpression(name(runtimeName), method), [], args);
}

export function arrow(body: ts.ConciseBody, parameters: ts.ParameterDeclaration[] = []): ts.ArrowFunction {
  return factory.createArrowFunction(undefined, undefined, parameters, undefined, undefined, body);
}

export function block(statements: readonly ts.Statement[]): ts.Block {
  return factory.createBlock(statements, true);
}

export function declare(flags: ts.NodeFlags, variables: [string, ts.Expression?][]): ts.Statement {
  const list = variables.map(([text, value]) => factory.createVariableDeclaration(text, undefined, undefined, value));
  return factory.createVariableStatement(undefined, factory.createVariableDeclarationList(list, flags));
}

export function choose(condition: ts.Expression, whenTrue: ts.Expression, whenFalse: ts.Expression): ts.Expression {
  return factory.createConditionalExpression(condition, undefined, whenTrue, undefined, whenFalse);
}

export function sequence(...expressions: ts.Expression[]): ts.Expression {
  return factory.createParenthesizedExpression(expressions.reduce((left, right) => factory.createComma(left, right)));
}

export function isNullish(value: ts.Expression): ts.Expression {
  return factory.createBinaryExpression(value, Kind.EqualsEqualsToken, factory.createNull());
}
