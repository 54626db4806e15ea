import ts from 'typescript';
import type { TypeProblem } from '../protocol/language.ts';
import { mayRunCorrectly } from './leniency.ts';
import type { OpenCell } from './project.ts';
import { declaredIn } from './scope.ts';
import { identifiersOf, isReadAtOnce, spanOfNode } from './syntax.ts';

const usedBeforeDeclaration = 2448;

/** A cell's syntax errors or, when it has none, its type errors. */
export function problemsOf(open: OpenCell): TypeProblem[] {
  const { service, file } = open;
  const syntactic = service.getSyntacticDiagnostics(file.fileName);
  if (syntactic.length > 0) return syntactic.map(toProblem);
  const semantic = service.getSemanticDiagnostics(file.fileName).map(toProblem);
  return [...semantic.filter((problem) => !mayRunCorrectly(open, problem)), ...readsOfLaterCells(open)];
}

function toProblem({ start = 0, length = 0, messageText, code }: ts.Diagnostic): TypeProblem {
  return { start, end: start + length, message: ts.flattenDiagnosticMessageText(messageText, '\n'), code };
}

/** These work only by the luck of an earlier run, and fail when the notebook runs from the top. */
function readsOfLaterCells({ checker, cells, file }: OpenCell): TypeProblem[] {
  const later = new Set(cells.slice(cells.indexOf(file) + 1));
  const names = new Set([...later].flatMap((cell) => [...declaredIn(cell).keys()]));
  return identifiersOf(file).flatMap((node) => {
    if (!names.has(node.escapedText)) return [];
    const symbol = checker.resolveName(node.text, node, ts.SymbolFlags.Value, false);
    const home = symbol?.declarations?.[0]?.getSourceFile();
    if (!home || !later.has(home) || !isReadAtOnce(node)) return [];
    const message = `'${node.getText()}' is declared only in a later cell, so it has no value here when the notebook runs from the top.`;
    return { ...spanOfNode(node), message, code: usedBeforeDeclaration };
  });
}
