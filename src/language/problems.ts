import ts from 'typescript';
import type { TypeProblem } from '../protocol/language.ts';
import type { OpenCell } from './project.ts';
import { identifiersOf, isReadAtOnce, nodeAround, spanOfNode } from './syntax.ts';

const usedBeforeDeclaration = 2448;
const noOverlap = 2367;
/** "Cannot find name", with and without advice. */
const unknownName = new Set([2304, 2552, 18004]);
/** A top-level `return`, and assigning to a class or a function. */
const allowedByKernel = new Set([1108, 2629, 2630]);

/** A cell's syntax errors or, when it has none, its type errors. */
export function problemsOf(open: OpenCell): TypeProblem[] {
  const { service, file } = open;
  const syntactic = service.getSyntacticDiagnostics(file.fileName);
  if (syntactic.length > 0) return syntactic.map(toProblem);
  const semantic = service.getSemanticDiagnostics(file.fileName).map(toProblem);
  return [...semantic.filter((problem) => !runsCorrectly(open, problem)), ...readsOfLaterCells(open)];
}

function toProblem({ start = 0, length = 0, messageText, code }: ts.Diagnostic): TypeProblem {
  return { start, end: start + length, message: ts.flattenDiagnosticMessageText(messageText, '\n'), code };
}

function runsCorrectly({ checker, cells, file }: OpenCell, problem: TypeProblem): boolean {
  if (unknownName.has(problem.code)) return isGlobalAtRunTime(file.text.slice(problem.start, problem.end), cells);
  if (problem.code !== noOverlap) return allowedByKernel.has(problem.code);
  // `const size = 3; size === 4` tests a setting that the user edits between runs. A misspelt status is still an error.
  const node = nodeAround(file, problem);
  if (!ts.isBinaryExpression(node)) return false;
  const [left, right] = [node.left, node.right].map((side) => checker.getTypeAtLocation(side));
  const isSingle = !left.isUnion() && !right.isUnion();
  return isSingle && checker.getBaseTypeOfLiteralType(left) === checker.getBaseTypeOfLiteralType(right);
}

/** Node has globals that its declarations lack, such as WebAssembly, and a cell can add more. */
function isGlobalAtRunTime(name: string, cells: ts.SourceFile[]): boolean {
  const assignments = cells.flatMap(({ text }) => [...text.matchAll(/\bglobal(?:This)?\.([\w$]+)\s*[?|]*=(?!=)/g)]);
  return Object.hasOwn(globalThis, name) || assignments.some(([, assigned]) => assigned === name);
}

/** These work only by the luck of an earlier run, and fail when the notebook runs from the top. */
function readsOfLaterCells({ checker, cells, file }: OpenCell): TypeProblem[] {
  const later = new Set(cells.slice(cells.indexOf(file) + 1));
  return identifiersOf(file).flatMap((node) => {
    const symbol = checker.resolveName(node.text, node, ts.SymbolFlags.Value, false);
    const home = symbol?.declarations?.[0]?.getSourceFile();
    if (!home || !later.has(home) || !isReadAtOnce(node)) return [];
    const message = `'${node.getText()}' is declared only in a later cell, so it has no value here when the notebook runs from the top.`;
    return { ...spanOfNode(node), message, code: usedBeforeDeclaration };
  });
}
