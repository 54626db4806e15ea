// TypeScript reports what it cannot prove right. Cells run unchecked, so they are told only of what looks wrong.
import ts from 'typescript';
import type { TypeProblem } from '../protocol/language.ts';
import type { OpenCell } from './project.ts';
import { nodeAround } from './syntax.ts';

type Excuse = (open: OpenCell, problem: TypeProblem) => boolean;

/** By the codes of TypeScript's errors. */
const excuses: [codes: number[], Excuse][] = [
  // A top-level `return`, and assigning to a class or a function: the kernel allows them.
  [[1108, 2629, 2630], () => true],
  [[2304, 2552, 18004], isGlobalAtRunTime],
  [[2367], comparesSetting],
  [[2362, 2363, 2365], mayBeNumbers],
  [[2339, 2551], mayHaveProperty],
  [[2322, 2345, 2769], mayFit],
];

export function mayRunCorrectly(open: OpenCell, problem: TypeProblem): boolean {
  return excuses.some(([codes, excuse]) => codes.includes(problem.code) && excuse(open, problem));
}

/** Node has globals that its declarations lack, such as WebAssembly, and a cell can add more. */
function isGlobalAtRunTime({ cells, file }: OpenCell, { start, end }: TypeProblem): boolean {
  const name = file.text.slice(start, end);
  const assignments = cells.flatMap(({ text }) => [...text.matchAll(/\bglobal(?:This)?\.([\w$]+)\s*[?|]*=(?!=)/g)]);
  return Object.hasOwn(globalThis, name) || assignments.some(([, assigned]) => assigned === name);
}

/** `const size = 3; size === 4` tests a setting that the user edits between runs. A misspelt status is still an error. */
function comparesSetting({ checker, file }: OpenCell, problem: TypeProblem): boolean {
  const node = nodeAround(file, problem);
  if (!ts.isBinaryExpression(node)) return false;
  const [left, right] = [node.left, node.right].map((side) => checker.getTypeAtLocation(side));
  const isSingle = !left.isUnion() && !right.isUnion();
  return isSingle && checker.getBaseTypeOfLiteralType(left) === checker.getBaseTypeOfLiteralType(right);
}

/** A method's columns are numbers or strings, and the variables of a problem of unknown type are numbers or arrays. */
function mayBeNumbers({ checker, file }: OpenCell, problem: TypeProblem): boolean {
  const node = nodeAround(file, problem);
  const operands = problem.code === 2365 && ts.isBinaryExpression(node) ? [node.left, node.right] : [node];
  return operands.every((operand) =>
    alternativesOf(checker.getTypeAtLocation(operand)).some((type) =>
      checker.isTypeAssignableTo(type, checker.getNumberType()),
    ),
  );
}

function mayHaveProperty({ checker, file }: OpenCell, problem: TypeProblem): boolean {
  const { parent } = nodeAround(file, problem);
  if (!parent || !ts.isPropertyAccessExpression(parent)) return false;
  const alternatives = alternativesOf(checker.getTypeAtLocation(parent.expression));
  return alternatives.some((type) => checker.getApparentType(type).getProperty(parent.name.text));
}

/** A plain string may be one of a list of names, as an id in a loop over methods is; and a column may be a number. */
function mayFit(_open: OpenCell, { message }: TypeProblem): boolean {
  // The message's last line gives the root cause, however deep in an argument that lies.
  const wanted = /[Tt]ype 'string' is not assignable to (?:parameter of )?type '(.*)'\.$/.exec(message)?.[1] ?? '';
  if (wanted === 'number')
    return /[Tt]ype '(string \| number|\(string \| number\)\[\])' is not assignable/.test(message);
  return wanted.split(' | ').some((type) => /^("[^"]*"|MethodId|TestProblemName)$/.test(type));
}

function alternativesOf(type: ts.Type): ts.Type[] {
  return type.isUnion() ? type.types : [type];
}
