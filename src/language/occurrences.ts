import ts from 'typescript';
import type { Occurrence } from '../protocol/language.ts';
import type { OpenCell } from './project.ts';
import { declaredIn } from './scope.ts';
import { identifiersOf, spanOf, spanOfNode } from './syntax.ts';

/** Every use, in cells, of the name at an offset. */
export function occurrencesOf(open: OpenCell, offset: number): { all: Occurrence[]; isOwn: boolean } {
  const { checker, cells, file } = open;
  const origin = identifiersOf(file).find((node) => node.getStart() <= offset && offset <= node.end);
  if (!origin) return { all: [], isOwn: false };
  const name = origin.getText();
  const symbolOf = (node: ts.Identifier): ts.Symbol | undefined =>
    ts.isShorthandPropertyAssignment(node.parent) && node.parent.name === node
      ? checker.getShorthandAssignmentValueSymbol(node.parent)
      : checker.getSymbolAtLocation(node);

  // TypeScript would search only the declaring cell. To the kernel, all declarations of a name are one variable.
  const shared = new Set(cells.flatMap((cell) => declaredIn(cell).get(ts.escapeLeadingUnderscores(name)) ?? []));
  const isShared = (node: ts.Identifier): boolean => node.getText() === name && shared.has(symbolOf(node)!);
  if (!isShared(origin)) {
    const declarations = checker.getSymbolAtLocation(origin)?.declarations ?? [];
    const isOwn = declarations.length > 0 && declarations.every((node) => cells.includes(node.getSourceFile()));
    return { all: otherOccurrences(open, offset), isOwn };
  }
  const all = cells.flatMap((source, cell) =>
    identifiersOf(source)
      .filter(isShared)
      .map((node) => ({ cell, ...spanOfNode(node), prefix: prefixOf(node) })),
  );
  return { all, isOwn: true };
}

/** Of a parameter, a local variable or a property. */
function otherOccurrences({ service, cells, file }: OpenCell, offset: number): Occurrence[] {
  const preferences = { providePrefixAndSuffixTextForRename: true };
  const found = service.findRenameLocations(file.fileName, offset, false, false, preferences) ?? [];
  return found.flatMap(({ fileName, textSpan, prefixText: prefix, suffixText: suffix }) => {
    const cell = cells.findIndex((source) => source.fileName === fileName);
    return cell < 0 ? [] : { cell, ...spanOf(textSpan), prefix, suffix };
  });
}

/** Where one word names both a variable and a property or an export, only the variable changes. */
function prefixOf(node: ts.Identifier): string | undefined {
  const { parent } = node;
  if (ts.isImportSpecifier(parent)) return parent.propertyName ? undefined : `${node.getText()} as `;
  const isField =
    ts.isBindingElement(parent) &&
    ts.isObjectBindingPattern(parent.parent) &&
    !parent.propertyName &&
    !parent.dotDotDotToken;
  const isShorthand = (isField || ts.isShorthandPropertyAssignment(parent)) && parent.name === node;
  return isShorthand ? `${node.getText()}: ` : undefined;
}
