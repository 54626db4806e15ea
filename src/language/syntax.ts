import ts from 'typescript';
import type { Span } from '../protocol/language.ts';

/** In no set order, and without recursion, since a long sum is a deep tree. */
export function identifiersOf(file: ts.SourceFile): ts.Identifier[] {
  const found: ts.Identifier[] = [];
  const stack: ts.Node[] = [file];
  for (let node = stack.pop(); node; node = stack.pop()) {
    if (ts.isIdentifier(node)) found.push(node);
    else ts.forEachChild(node, (child) => void stack.push(child));
  }
  return found;
}

/** The innermost node that covers a span. */
export function nodeAround(file: ts.SourceFile, { start, end }: Span): ts.Node {
  const covering = (node: ts.Node): ts.Node | undefined =>
    node.end >= end && node.getStart(file) <= start ? node : undefined;
  let node: ts.Node = file;
  for (let child: ts.Node | undefined = file; child; child = ts.forEachChild(node, covering)) node = child;
  return node;
}

/** Whether a name is looked up as a value while its cell runs, not later in a function. */
export function isReadAtOnce(node: ts.Identifier): boolean {
  const parent = node.parent as ts.Node & { name?: ts.Node; propertyName?: ts.Node; label?: ts.Node };
  if (parent.propertyName === node || parent.label === node) return false;
  if (parent.name === node && !ts.isShorthandPropertyAssignment(parent)) return false;
  const isDeferred = (around: ts.Node): boolean =>
    ts.isFunctionLike(around) || ts.isPropertyDeclaration(around) || ts.isPartOfTypeNode(around);
  return !ts.findAncestor(parent, isDeferred);
}

export function spanOf({ start, length }: ts.TextSpan): Span {
  return { start, end: start + length };
}

export function spanOfNode(node: ts.Node): Span {
  return { start: node.getStart(), end: node.end };
}
