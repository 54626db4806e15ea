import ts from 'typescript';
import { runtime } from './build.ts';

const { factory, SyntaxKind: Kind } = ts;

const arithmetic: Partial<Record<string, string>> = {
  '+': 'add',
  '-': 'subtract',
  '*': 'multiply',
  '/': 'divide',
  '**': 'power',
  '%': 'remainder',
};

const bitwise: Partial<Record<string, ts.BinaryOperator>> = {
  '&': Kind.AmpersandToken,
  '|': Kind.BarToken,
  '^': Kind.CaretToken,
  '<<': Kind.LessThanLessThanToken,
  '>>': Kind.GreaterThanGreaterThanToken,
  '>>>': Kind.GreaterThanGreaterThanGreaterThanToken,
};

export const comparisons = new Set(['<', '<=', '>', '>=', '==', '===', '!=', '!==']);

export function operatorOf(node: ts.BinaryExpression): string {
  return ts.tokenToString(node.operatorToken.kind)!;
}

export function isNumericOperator(operator: string): boolean {
  return operator in arithmetic || operator in bitwise;
}

/** An arithmetic or bitwise operation on operands that are already rewritten. */
export function operate(
  operator: string,
  left: ts.Expression,
  right: ts.Expression,
  site: ts.Expression,
): ts.Expression {
  const token = bitwise[operator];
  if (token === undefined) return runtime(arithmetic[operator]!, left, right, site);
  return factory.createBinaryExpression(runtime('bits', left, site), token, runtime('bits', right, site));
}
